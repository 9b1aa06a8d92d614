package disk

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/tarc-project/tarc"
)

var errFolder = errors.New("this is a folder, not an archive")

// An Archive is open for reading: by its index if it is a regular file, and
// from front to back if it is anything else.
type Archive struct {
	Name   string       // for messages
	Reader *tarc.Reader // nil for a pipe

	pipe    *tarc.Stream // nil for a regular file
	input   *countingReader
	file    *os.File
	size    int64
	damaged bool
}

// Open opens the archive at path, which may be Stdio. Damage that leaves some
// of it readable is told to report.
func Open(ctx context.Context, path string, o tarc.ReadOptions, report Reporter) (*Archive, error) {
	a := &Archive{Name: "standard input", file: os.Stdin}
	if path != Stdio {
		f, err := os.Open(path)
		if err != nil {
			return nil, Named(path, err)
		}
		a.Name, a.file = path, f
	}
	info, err := a.file.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = errFolder
	case info.Mode().IsRegular() && path != Stdio:
		a.size = info.Size()
		if a.Reader, err = tarc.NewReader(ctx, a.file, a.size, o); a.Reader != nil && err != nil {
			report.Fail(Named(path, err))
			a.damaged, err = true, nil
		}
	default:
		a.input = &countingReader{Reader: a.file}
		a.pipe, err = tarc.NewStream(ctx, a.input, o)
	}
	if err != nil {
		closeInput(a.file)
		return nil, Named(a.Name, err)
	}
	return a, nil
}

// Close lets go of the archive.
func (a *Archive) Close() {
	if a.pipe != nil {
		closeInput(a.pipe)
	}
	closeInput(a.file)
}

// Size returns the bytes in the archive; for a pipe, those read so far.
func (a *Archive) Size() int64 {
	if a.input != nil {
		return a.input.read.Load()
	}
	return a.size
}

// choose returns a test for the entries that s selects. A pattern that matches
// nothing is an error at once, unless its entry may have been lost to damage.
func (a *Archive) choose(s *Selection) (func(*tarc.Entry) bool, error) {
	if len(s.patterns) == 0 {
		return func(*tarc.Entry) bool { return true }, nil
	}
	for _, e := range a.Reader.Entries {
		s.Learn(e.Name)
	}
	chosen := map[*tarc.Entry]bool{}
	for _, e := range a.Reader.Entries {
		if s.Match(e.Name) {
			chosen[e] = true
		}
	}
	if err := s.Err(); err != nil && !a.damaged {
		return nil, Named(a.Name, err)
	}
	return func(e *tarc.Entry) bool { return chosen[e] }, nil
}

// A pass goes once through the selected entries of an archive.
type pass struct {
	archive   *Archive
	selection *Selection
	report    Reporter
	stream    *tarc.Stream
	// strict ends the pass at the first damage, which is otherwise reported and passed by.
	strict bool
}

// start begins a pass, having checked what can be known ahead: that the
// patterns match, and that dictionaries and memory are at hand.
func (a *Archive) start(patterns []string, report Reporter) (*pass, error) {
	p := &pass{archive: a, selection: Select(patterns), report: report, stream: a.pipe}
	if a.pipe != nil {
		return p, nil
	}
	keep, err := a.choose(p.selection)
	if err != nil {
		return nil, err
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
	if len(patterns) == 0 {
		keep = nil
	}
	p.stream = a.Reader.Stream(keep)
	return p, nil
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
		h, err := p.stream.Next()
		_, isDamage := errors.AsType[*tarc.DamageError](err)
		switch {
		case err == io.EOF: //nolint:errorlint // damage may wrap it
			return totals, Named(p.archive.Name, p.selection.Err())
		case isDamage && !p.strict:
			p.report.Fail(Named(p.archive.Name, err))
			continue
		case err != nil:
			return totals, Named(p.archive.Name, err)
		case p.archive.pipe != nil && !p.selection.Match(h.Name):
			continue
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
	return errors.Is(err, tarc.ErrCorrupt) || errors.Is(err, tarc.ErrTruncated)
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

// List calls show for each selected entry, and decodes no content.
func (a *Archive) List(patterns []string, report Reporter, show func(*tarc.Header) error) error {
	s := Select(patterns)
	if a.pipe != nil {
		p := &pass{archive: a, selection: s, report: report, stream: a.pipe}
		_, err := p.each(func(h *tarc.Header, _ io.Reader) error {
			size, err := a.pipe.Skip()
			if err != nil {
				report.Fail(Named(a.Name, Named(h.Name, err)))
			}
			whole := *h
			whole.Size = max(size, h.Size)
			return show(&whole)
		})
		return err
	}
	keep, err := a.choose(s)
	if err != nil {
		return err
	}
	for _, e := range a.Reader.Entries {
		if !keep(e) {
			continue
		}
		if err := show(&e.Header); err != nil {
			return err
		}
	}
	return Named(a.Name, s.Err())
}
