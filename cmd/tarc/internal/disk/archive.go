package disk

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
)

var errFolder = errors.New("this is a folder, not an archive")

// An Archive is open for reading: by its index if it is a regular file, and
// from front to back if it is anything else.
type Archive struct {
	Name   string       // for messages
	Reader *tarc.Reader // nil for a pipe
	// Exclude leaves entries out of every job, whatever its patterns select.
	Exclude Exclusions
	// Strip is how many leading parts each name loses in unpacking. Patterns and
	// Exclude see the whole name, and an entry that has no more parts is left out.
	Strip int

	pipe    *tarc.Stream // nil for a regular file
	input   *countingReader
	file    *os.File
	info    fs.FileInfo // of file
	isFile  bool        // it can be read in any order
	size    int64
	health  health
	damaged bool
	memory  int64 // the limit

	encrypted bool
	sealed    *envelope.File // set if it is encrypted, and a regular file
}

// Open opens the archive at path, which may be Stdio. Damage that leaves some
// of it readable is told to report, and mended if it has recovery data.
func Open(ctx context.Context, path string, o tarc.ReadOptions, report Reporter) (_ *Archive, err error) {
	a := &Archive{memory: cmp.Or(o.MaxMemory, tarc.DefaultMaxMemory)}
	if err := a.openFile(path); err != nil {
		return nil, err
	}
	if !a.isFile {
		err = a.openPipe(ctx, o, report)
	} else if err = a.readMended(ctx, o, report); a.Reader != nil && err != nil {
		report.Fail(Named(path, err))
		a.damaged, err = true, nil
	}
	if err != nil {
		a.Close()
		return nil, Named(a.Name, err)
	}
	return a, nil
}

// openFile opens the file at path, and reads nothing of it yet.
func (a *Archive) openFile(path string) (err error) {
	if a.Name, a.file = "standard input", os.Stdin; path != Stdio {
		if a.file, err = openFile(path, os.O_RDONLY); err != nil {
			return Named(path, err)
		}
		a.Name = path
	}
	if a.info, err = a.file.Stat(); err == nil && a.info.IsDir() {
		err = errFolder
	}
	if err != nil {
		a.Close()
		return Named(a.Name, err)
	}
	if a.isFile = a.info.Mode().IsRegular() && path != Stdio; a.isFile {
		a.size = a.info.Size()
	}
	return nil
}

// Close lets go of the archive.
func (a *Archive) Close() {
	if a.pipe != nil {
		closeInput(a.pipe)
	}
	a.sealed.Close()
	closeInput(a.file)
}

// Size returns the bytes in the archive; for a pipe, those read so far.
func (a *Archive) Size() int64 {
	if a.input != nil {
		return a.input.read.Load()
	}
	return a.size
}

// takes reports whether s selects h, and it is not excluded. A pattern that
// matches only what is excluded has still matched.
func (a *Archive) takes(s *Selection, h *tarc.Header) bool {
	isFolder := h.Kind == tarc.Folder
	return s.match(h.Name, isFolder) && !a.Exclude.match(h.Name, isFolder)
}

func (a *Archive) takesAll(s *Selection) bool {
	return len(s.patterns) == 0 && len(a.Exclude.globs) == 0
}

// stripped returns what Strip leaves of a name. An unsafe one stays, to be refused.
func (a *Archive) stripped(name string) (rest string, ok bool) {
	if a.Strip == 0 || checkName(name, "") != nil {
		return name, true
	}
	for range a.Strip {
		if _, name, ok = strings.Cut(name, "/"); !ok {
			break
		}
	}
	return name, ok
}

// choose returns a test for the entries that s selects. A pattern that matches
// nothing is an error at once, unless its entry may have been lost to damage.
func (a *Archive) choose(s *Selection) (func(*tarc.Entry) bool, error) {
	if a.takesAll(s) {
		return func(*tarc.Entry) bool { return true }, nil
	}
	for _, e := range a.Reader.Entries {
		s.learn(e.Name, e.Kind == tarc.Folder)
	}
	chosen := map[*tarc.Entry]bool{}
	for _, e := range a.Reader.Entries {
		if a.takes(s, &e.Header) {
			chosen[e] = true
		}
	}
	if err := s.Err(); err != nil && !a.damaged {
		return nil, Named(a.Name, err)
	}
	return func(e *tarc.Entry) bool { return chosen[e] }, nil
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
