package disk

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
	"github.com/tarc-project/tarc/cmd/tarc/internal/foreign"
)

// A converter packs the entries of a tar or zip as they come.
//
// An archive says of a file that hard links to it will follow, and a tar does
// not. An archive in a file is therefore written with a symbolic link standing
// in for each hard link, and put right afterwards: see amend. One that goes to
// a pipe cannot be, so there the files are marked ahead.
type converter struct {
	*packer
	origin  source  // the tar or zip
	found   *walker // has the last entry of each name
	members []*member
	last    map[string]*member
	// mayLink is set for a pipe. It says whether a hard link to a name may follow.
	mayLink       func(name string) bool
	marked        map[string]bool
	hasLinks      bool
	hasAttributes bool
}

// A member is an entry that has been written.
type member struct {
	tarc.Header
	given  string  // its name in the tar or zip
	number int     // its place in the archive
	file   *member // of a hard link
}

func (j *Job) newConverter(report Reporter) *converter {
	return &converter{
		packer: j.newPacker(report), origin: source{path: j.From}, found: j.newWalker(nil, report),
		last: map[string]*member{}, marked: map[string]bool{},
	}
}

// convertInto adds the entries of j.From to an archive in a file.
func (j *Job) convertInto(ctx context.Context, u *update, report Reporter) (Totals, error) {
	c := j.newConverter(report)
	err := c.open(ctx, u.out, func(input func() io.Reader, _ bool) error { return c.convert(ctx, u.out, input()) })
	if err == nil && (c.hasLinks || u.old.Reader != nil) {
		err = blame(u.out.name, c.amend(ctx, u))
	}
	return c.totals, err
}

// convertTo writes the entries of j.From as an archive, in one go.
func (j *Job) convertTo(ctx context.Context, out *target, report Reporter) (Totals, error) {
	c := j.newConverter(report)
	err := c.open(ctx, out, func(input func() io.Reader, again bool) error {
		targets := map[string]bool{}
		c.mayLink = func(name string) bool { return targets[name] || !again }
		if again {
			// Whatever is wrong with the input, the second reading tells.
			_ = c.read(input(), func(e *foreign.Entry) error {
				if e.Kind == tarc.HardLink {
					name, _ := entryName(e.Link)
					targets[name] = true
				}
				return ctx.Err()
			})
		}
		return c.convert(ctx, out, input())
	})
	return c.totals, err
}

// open gives use a way to read the tar or zip, and says whether it works again.
func (c *converter) open(ctx context.Context, out *target, use func(input func() io.Reader, again bool) error) error {
	f := os.Stdin
	if c.From != Stdio {
		var err error
		if f, err = openFile(c.From, os.O_RDONLY); err != nil {
			return Named(c.From, err)
		}
		defer closeInput(f)
	}
	info, err := f.Stat()
	if err == nil && info.IsDir() {
		err = errFolder
	}
	if err != nil {
		return Named(c.origin.label(), err)
	}
	keys, name := envelope.KeysIn(ctx), c.origin.label()
	tell := func(form envelope.Form) {
		if form != envelope.Plain && out.seal == nil {
			c.report.Notice(Escape(name) + ": it is encrypted, but " + Escape(out.name) + " will not be; --passphrase would do that")
		}
	}
	start, err := f.Seek(0, io.SeekCurrent)
	if err != nil || !info.Mode().IsRegular() {
		stored := bufio.NewReader(f)
		form := envelope.Peek(stored)
		content, err := keys.OpenStream(Escape(name), stored)
		if err != nil {
			return Named(name, err)
		}
		tell(form)
		return use(func() io.Reader { return content }, false)
	}
	content := io.NewSectionReader(f, start, info.Size()-start)
	sealed, err := keys.Open(Escape(name), content)
	if sealed != nil {
		defer sealed.Close()
		tell(envelope.FormOf(content))
		content, err = sealed.Content(), sealed.Damage
	}
	if err != nil {
		return Named(name, err)
	}
	return use(func() io.Reader { return io.NewSectionReader(content, 0, content.Size()) }, true)
}

func (c *converter) read(input io.Reader, visit func(*foreign.Entry) error) error {
	return foreign.Read(input, cmp.Or(c.Read.MaxMemory, tarc.DefaultMaxMemory), visit)
}

func (c *converter) convert(ctx context.Context, out *target, input io.Reader) error {
	options := c.Options
	options.Progress = c.report.Advance
	options.Threads = fitThreads(options.Threads, c.Read.MaxMemory, []load{c.load([]*source{&c.origin})}, c.report)
	err := writeArchive(ctx, out, options, func(w *tarc.Writer) error {
		c.writer = w
		err := c.read(input, c.take)
		if errors.Is(err, foreign.ErrTrailing) {
			c.report.Skip(Named(c.origin.label(), err))
			return nil
		}
		return blame(c.origin.label(), err)
	})
	c.totals.Packed, c.totals.Encrypted = out.written, out.seal != nil
	return err
}

// take writes an entry, or tells why it does not.
func (c *converter) take(e *foreign.Entry) error {
	m := &member{Header: e.Header, given: path.Clean(e.Name), number: len(c.members)}
	m.Name, m.ModTime = c.found.nameFor(e.Name), c.clamp(e.ModTime)
	if c.Reproducible {
		m.Owner = nil
	}
	isFolder := m.Kind == tarc.Folder
	if m.Name == "" && isFolder || c.Exclude.match(m.Name, isFolder) {
		return nil
	}
	if err := cmp.Or(e.Unfit, c.resolve(m)); err != nil {
		c.report.Skip(Named(c.origin.label(), skipped(e.Name, err)))
		return nil
	}
	if m.file != nil && m.file == c.last[m.Name] {
		return nil // tar's way with a file that it was given twice
	}
	if err := c.admit(m); err != nil {
		return err
	}
	if e.HasAttributes && !c.hasAttributes {
		c.hasAttributes = true
		c.report.Notice(Escape(c.origin.label()) + ": extended attributes and ACLs are not stored")
	}
	return c.write(m, e.Content)
}

// resolve finds the file of a hard link. It returns why m cannot be stored, if so.
func (c *converter) resolve(m *member) error {
	switch {
	case m.Name == "":
		return errors.New("it has no name")
	case m.Kind == tarc.Symlink && m.Link == "":
		return errors.New("it is a link to nothing")
	case m.Kind != tarc.HardLink:
		return nil
	}
	name, _ := entryName(m.Link)
	switch target := c.last[name]; {
	case target == nil || target.Kind == tarc.Folder:
		return fmt.Errorf("it is a hard link to %s, which is not among the files", Escape(m.Link))
	case target.Kind == tarc.Symlink:
		m.Kind, m.Link = tarc.Symlink, target.Link
	default:
		m.file = cmp.Or(target.file, target)
		m.Link = m.file.Name
	}
	return nil
}

// admit records m, unless its name is one that a walk would refuse too.
func (c *converter) admit(m *member) error {
	if other := c.last[m.Name]; other != nil && other.given != m.given {
		return fmt.Errorf("%s and %s would both be stored as %s", Escape(other.given), Escape(m.given), Escape(m.Name))
	}
	if other := c.found.fileAbove(m.Name); other != nil {
		return fmt.Errorf("%s would be stored below %s, which is not a folder", Escape(m.given), Escape(other.path))
	}
	c.found.record(&source{name: m.Name, path: m.given, info: m.FileInfo()})
	c.last[m.Name], c.members = m, append(c.members, m)
	return nil
}

func (c *converter) write(m *member, content io.Reader) error {
	if m.Kind == tarc.File && c.mayLink != nil && c.mayLink(m.Name) && !c.marked[m.Name] {
		m.Linked, c.marked[m.Name] = true, true
	}
	h := m.Header
	switch {
	case m.file == nil:
	case c.mayLink == nil:
		h.Kind, c.hasLinks = tarc.Symlink, true
	case !m.file.Linked:
		return fmt.Errorf("%s is a hard link to a name that comes twice; write the archive to a file", Escape(m.given))
	}
	if err := c.writer.WriteHeader(&h); err != nil {
		return err
	}
	if m.Kind == tarc.File {
		n, err := copyThrough(c.writer, namedReader{namedReader{content, m.given}, c.origin.label()}, c.buffer)
		if c.totals.Content += n; err != nil {
			return err
		}
	}
	c.totals.Entries++
	c.report.Entry(m.Name)
	return nil
}
