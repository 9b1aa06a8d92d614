package disk

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"

	"github.com/tarc-project/tarc"
)

// A Change says how the disk differs from an archive under one name.
type Change string

// The kinds of Change.
const (
	same    Change = ""
	Changed Change = "changed"
	Gone    Change = "gone"
	New     Change = "new"
)

// A Difference is a name that has a Change.
type Difference struct {
	Name   string
	Change Change
}

// A differ compares entries with a folder.
type differ struct {
	Inputs
	dir     string
	buffer  []byte
	changes map[string]Change // of every selected entry; the last of a name counts
}

// Diff compares the kind and content of the selected entries with what is in
// dir, and returns the differences by name. It looks for new files in the
// folders that are entries, and at the paths that patterns name.
func (a *Archive) Diff(ctx context.Context, patterns []string, dir string, dereference bool, report Reporter) ([]Difference, error) {
	if _, err := stat(within(dir, ".")); err != nil {
		return nil, Named(dir, err)
	}
	d := &differ{Inputs{Exclude: a.Exclude, Dereference: dereference}, dir, make([]byte, copyBuffer), map[string]Change{}}
	s := Select(patterns)
	roots := d.namedOnDisk(s)
	p, err := a.startWith(s, report)
	if err != nil {
		return nil, err
	}
	defer p.close()
	p.sawFolder = func(name string) { roots = append(roots, name) }
	for _, e := range p.rest {
		if e.Kind == tarc.Folder {
			p.sawFolder(e.Name)
		}
	}
	_, err = p.each(func(h *tarc.Header, content io.Reader) (err error) {
		if err := checkName(h.Name, runtime.GOOS); err != nil {
			report.Fail(Named(a.Name, Named(h.Name, err)))
			return errPassed
		}
		d.changes[h.Name], err = d.compare(h, content)
		if unread, ok := errors.AsType[unreadable](err); ok {
			report.Fail(Named(d.path(h.Name), unread.error))
			return errPassed
		}
		return err
	})
	if err == nil && !a.damaged { // or what is lost would seem new
		err = d.findNew(ctx, a, s, roots, report)
	}
	var differences []Difference
	for _, name := range slices.Sorted(maps.Keys(d.changes)) {
		if change := d.changes[name]; change != same {
			differences = append(differences, Difference{name, change})
		}
	}
	return differences, err
}

func (d *differ) path(name string) string {
	if name == "" {
		name = "."
	}
	return within(d.dir, filepath.FromSlash(name))
}

func (d *differ) describe(name string) (fs.FileInfo, error) {
	if d.Dereference {
		return stat(d.path(name))
	}
	return lstat(d.path(name))
}

// namedOnDisk returns the patterns that are paths on disk. They need match no entry.
func (d *differ) namedOnDisk(s *Selection) (names []string) {
	for _, p := range s.patterns {
		name, _ := entryName(p.given)
		if _, err := d.describe(name); err == nil && p.given != "" {
			p.matched, names = true, append(names, name)
		}
	}
	return names
}

// compare returns an unreadable if it is the disk that fails.
func (d *differ) compare(h *tarc.Header, content io.Reader) (Change, error) {
	info, err := d.describe(h.Name)
	switch {
	case errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR):
		return Gone, nil
	case err != nil:
		return same, unreadable{err}
	case info.Mode().Type() != h.FileInfo().Mode().Type():
		return Changed, nil
	case h.Kind == tarc.Folder:
		return same, nil
	case h.Kind == tarc.Symlink:
		if target, err := readLink(d.path(h.Name)); err != nil {
			return same, unreadable{err}
		} else if filepath.ToSlash(target) != filepath.ToSlash(h.Link) {
			return Changed, nil
		}
		return same, nil
	case h.Size > 0 && info.Size() > 0 && h.Size != info.Size():
		return Changed, nil
	}
	f, _, err := d.open(&source{path: d.path(h.Name)})
	if err != nil {
		return same, unreadable{err}
	}
	defer closeInput(f)
	if equal, err := sameContent(content, f, d.buffer); err != nil || equal {
		return same, err
	}
	return Changed, nil
}

// sameContent compares an entry with a file, whose failure is an unreadable.
func sameContent(content, file io.Reader, buffer []byte) (bool, error) {
	ours, theirs := buffer[:len(buffer)/2], buffer[len(buffer)/2:]
	for {
		n, err := fill(content, ours)
		if err != nil {
			return false, err
		}
		m, err := fill(file, theirs)
		if err != nil {
			return false, unreadable{err}
		}
		if equal := bytes.Equal(ours[:n], theirs[:m]); !equal || n < len(ours) {
			return equal, nil
		}
	}
}

// findNew walks those of roots that are selected or, for a glob, may hold what is.
func (d *differ) findNew(ctx context.Context, a *Archive, s *Selection, roots []string, report Reporter) error {
	w := d.newWalker([]fs.FileInfo{a.info}, failingWalk{withoutNotices{report}})
	defer w.scout.stop()
	slices.Sort(roots)
	for _, name := range roots {
		if name != "" && (checkName(name, runtime.GOOS) != nil || len(s.wild) == 0 && !s.match(name, true)) ||
			isWithin(w.roots, name) || name != "" && d.Exclude.match(name, true) {
			continue
		}
		if _, err := d.describe(name); err != nil {
			continue // its entry has told
		}
		w.roots[name] = true
		if err := w.visit(ctx, child{name: name, path: d.path(name)}); err != nil {
			return err
		}
	}
	known := map[string]bool{} // the folders that only the names of entries tell of
	for name := range d.changes {
		for folder := range folders(name) {
			if known[folder] {
				break
			}
			known[folder] = true
		}
	}
	for _, found := range w.sources {
		if _, isEntry := d.changes[found.name]; !isEntry && !known[found.name] && s.match(found.name, found.isFolder()) {
			d.changes[found.name] = New
		}
	}
	return nil
}

// A failingWalk takes what cannot be read for an error. What no archive could
// hold, such as a socket, is no difference.
type failingWalk struct{ Reporter }

func (r failingWalk) Skip(err error) {
	if _, ok := errors.AsType[unfitError](err); !ok {
		r.Fail(err)
	}
}
