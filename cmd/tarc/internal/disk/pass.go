package disk

import (
	"errors"
	"io"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/internal/fault"
)

// A pass goes once through the selected entries of an archive.
type pass struct {
	archive   *Archive
	selection *Selection
	report    Reporter
	stream    *tarc.Stream
	// strict ends the pass at the first damage, which is otherwise reported and passed by.
	strict bool
	// relink, if set, hears that hard links to a name no longer mean the file
	// that they did: in joined archives a name can come again, selected or not.
	relink func(target string)
	// sawFolder, if set, hears of each folder in a pipe, selected or not.
	sawFolder func(name string)

	// For an archive that is no pipe.
	rest []*tarc.Entry // those that the stream has not reached
	keep choice
}

// A choice says which of a Reader's entries are wanted.
type choice = func(*tarc.Entry) bool

// start begins a pass, having checked what can be known ahead: that the
// patterns match, and that dictionaries and memory are at hand. Each of
// narrow may leave out some of the selected entries, unless this is a pipe.
func (a *Archive) start(patterns []string, report Reporter, narrow ...func([]*tarc.Entry, choice) choice) (*pass, error) {
	return a.startWith(Select(patterns), report, narrow...)
}

func (a *Archive) startWith(s *Selection, report Reporter, narrow ...func([]*tarc.Entry, choice) choice) (*pass, error) {
	p := &pass{archive: a, selection: s, report: report, stream: a.pipe}
	if a.pipe != nil {
		return p, nil
	}
	keep, err := a.choose(p.selection)
	if err != nil {
		return nil, err
	}
	for _, change := range narrow {
		keep = change(a.Reader.Entries, keep)
	}
	if err := a.Reader.Ready(keep); err != nil {
		return nil, Named(a.Name, err)
	}
	var total int64
	for _, e := range a.Reader.Entries {
		if e.Kind == tarc.File && keep(e) {
			total += e.Size
		}
	}
	report.Expect(total)
	p.rest, p.keep = a.Reader.Entries, keep
	if a.takesAll(p.selection) && len(narrow) == 0 {
		keep = nil
	}
	p.stream = a.Reader.Stream(keep)
	return p, nil
}

// next moves to the next selected entry.
func (p *pass) next() (*tarc.Header, error) {
	for {
		h, err := p.stream.Next()
		switch {
		case err != nil:
			return nil, err
		case p.relink == nil:
		case p.archive.pipe == nil:
			p.catchUp()
		case h.Linked:
			p.relink(h.Name)
		case h.Kind == tarc.HardLink && h.Size == 0:
			// Its file is either empty or lost, which only reading tells.
			if _, err := p.stream.Skip(); err != nil {
				p.relink(h.Link)
			}
		}
		if p.archive.pipe != nil && p.sawFolder != nil && h.Kind == tarc.Folder {
			p.sawFolder(h.Name)
		}
		if p.archive.pipe != nil && !p.archive.takes(p.selection, h) {
			continue
		}
		if name, ok := p.archive.stripped(h.Name); ok {
			return renamed(h, name), nil
		}
	}
}

// renamed returns h under another name. Hard links go on knowing a file by its
// old one, since two files may now share the new.
func renamed(h *tarc.Header, name string) *tarc.Header {
	if name == h.Name {
		return h
	}
	other := *h
	if other.Name = name; h.Linked {
		other.Link = h.Name
	}
	return &other
}

// catchUp tells relink of the Reader's entries, as far as the stream has come.
func (p *pass) catchUp() {
	for reached := false; !reached; p.rest = p.rest[1:] {
		e := p.rest[0]
		if e.Linked {
			p.relink(e.Name)
		} else if e.Kind == tarc.HardLink && e.File() == e {
			p.relink(e.Link) // its file is lost
		}
		reached = p.keep(e)
	}
}

func (p *pass) close() {
	if p.archive.pipe == nil {
		closeInput(p.stream)
	}
}

// each calls visit for each selected entry, until it returns an error. Errors
// from the content name the archive and the entry.
func (p *pass) each(visit func(h *tarc.Header, content io.Reader) error) (Totals, error) {
	var totals Totals
	for {
		h, err := p.next()
		_, isDamage := errors.AsType[*tarc.DamageError](err)
		switch {
		case err == io.EOF: //nolint:errorlint // damage may wrap it
			return totals, Named(p.archive.Name, p.selection.Err())
		case isDamage && !p.strict:
			p.report.Fail(Named(p.archive.Name, err))
			continue
		case err != nil:
			return totals, Named(p.archive.Name, err)
		}
		content := &entryReader{pass: p, header: h}
		switch err := visit(h, content); {
		case err == nil:
			totals.Entries++
			totals.Content += content.read
			p.report.Entry(h.Name)
		case errors.Is(err, errPassed):
		case err == content.err && !p.strict && isLocal(err): //nolint:errorlint // the very same error
			p.report.Fail(err)
		default:
			return totals, err
		}
	}
}

// errPassed is how a visitor says that it has reported why it left an entry.
var errPassed = errors.New("entry passed by")

// isLocal reports whether err leaves hope for the entries that follow.
func isLocal(err error) bool {
	return errors.Is(err, tarc.ErrCorrupt) || errors.Is(err, tarc.ErrTruncated) || errors.Is(err, fault.ErrUnkept)
}

// An entryReader reads the current entry of a pass.
type entryReader struct {
	*pass
	header *tarc.Header
	read   int64
	err    error
}

func (r *entryReader) Read(p []byte) (int, error) {
	n, err := r.stream.Read(p)
	if r.header.Kind == tarc.File {
		r.read += int64(n)
		r.report.Advance(int64(n))
	}
	if err != nil && err != io.EOF { //nolint:errorlint // a Reader ends with io.EOF itself
		r.err = Named(r.archive.Name, Named(r.header.Name, err))
		return n, r.err
	}
	return n, err
}
