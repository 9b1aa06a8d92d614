package disk

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/tarc-project/tarc"
)

// amend writes the converted archive again, with its hard links, and after what
// stays of the old one. Blocks are copied as they are. The second version goes
// behind the first and is then moved to the front, so no other file is needed.
func (c *converter) amend(ctx context.Context, u *update) error {
	first, old := u.out.written, u.old.Reader
	written := Archive{Name: u.out.name, file: u.next.File, size: first}
	defer func() { written.sealed.Close() }()
	if err := written.readList(ctx, c.Read); err != nil {
		return err
	}
	draft := written.Reader
	dropped := c.link(draft.Entries)
	if old != nil {
		c.found.sources = slices.DeleteFunc(c.found.sources, func(s *source) bool { return c.found.byName[s.name] != s })
		if err := c.planUpdate(c.found, old, func(*source) error { return nil }); err != nil {
			return err
		}
		c.totals.Updated = slices.ContainsFunc(old.Entries, c.stays)
	}
	loads := append(repacked(ctx, old, c.goes), repacked(ctx, draft, func(e *tarc.Entry) bool { return dropped[e] })...)
	options := tarc.Options{NoVerify: c.Options.NoVerify, Threads: fitThreads(c.Options.Threads, c.Read.MaxMemory, loads, c.report)}
	err := writeArchive(ctx, u.out, options, func(w *tarc.Writer) error {
		if old != nil {
			if err := w.Copy(old, c.stays); err != nil {
				return err
			}
		}
		return w.Copy(draft, func(e *tarc.Entry) bool { return !dropped[e] })
	})
	if err != nil {
		return err
	}
	c.totals.Packed = u.out.written - first
	if _, err := copyThrough(io.NewOffsetWriter(u.next, 0), io.NewSectionReader(u.next, first, c.totals.Packed), c.buffer); err != nil {
		return err
	}
	return u.next.Truncate(c.totals.Packed)
}

// link turns the stand-ins among entries into hard links, and returns the
// entries that must go. An archive cannot link to two files of one name, so
// where a tar does, only the last entry of each name stays.
func (c *converter) link(entries []*tarc.Entry) (dropped map[*tarc.Entry]bool) {
	dropped = map[*tarc.Entry]bool{}
	if m := c.ambiguousLink(); m != nil {
		c.report.Skip(Named(c.origin.label(), Named(m.Link, errLinkedTwice)))
		for i, m := range c.members {
			dropped[entries[i]] = c.last[m.Name] != m
		}
	}
	for i, m := range c.members {
		if m.file == nil || dropped[entries[i]] {
			continue
		}
		link, file := entries[i], entries[m.file.number]
		if dropped[file] { // the link inherits the content
			file.Name, dropped[file], dropped[link] = link.Name, false, true
		} else {
			link.Kind, link.Link, file.Linked = tarc.HardLink, file.Name, true
		}
	}
	return dropped
}

var errLinkedTwice = errors.New("two files of this name have hard links, so of each name only the last entry is stored")

// ambiguousLink returns a hard link to a name that an earlier one means another file by.
func (c *converter) ambiguousLink() *member {
	files := map[string]*member{}
	for _, m := range c.members {
		if m.file == nil {
			continue
		}
		if other := files[m.Link]; other != nil && other != m.file {
			return m
		}
		files[m.Link] = m.file
	}
	return nil
}
