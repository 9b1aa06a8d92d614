package disk

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
	"github.com/tarc-project/tarc/format"
)

// IsArchive reports whether path is a regular file that is an archive or an
// age file, or is named as one: a ruined archive among sound ones should be
// reported as such.
func IsArchive(path string) bool {
	info, err := os.Stat(path)
	if err != nil || path == Stdio || !info.Mode().IsRegular() {
		return false
	}
	if strings.HasSuffix(path, ".tarc") {
		return true
	}
	f, err := openFile(path, os.O_RDONLY)
	if err != nil {
		return false
	}
	defer closeInput(f)
	if envelope.FormOf(f) != envelope.Plain {
		return true
	}
	_, err = format.NewFileScanner(f, info.Size())
	return info.Size() > 0 && (err == nil || errors.Is(err, tarc.ErrUnsupported))
}

// Selector returns a test of whether a pattern selects anything in the archive
// file at path. Its first call reads the list of entries. An archive that cannot
// be read has none.
func Selector(ctx context.Context, path string, o tarc.ReadOptions) func(pattern string) bool {
	entries := sync.OnceValue(func() []*tarc.Entry {
		a, err := Open(ctx, path, o, unheard{})
		if err != nil {
			return nil
		}
		defer a.Close()
		if a.Reader == nil {
			return nil
		}
		return a.Reader.Entries
	})
	return func(pattern string) bool {
		s := Select([]string{pattern})
		return slices.ContainsFunc(entries(), func(e *tarc.Entry) bool { return s.match(e.Name, e.Kind == tarc.Folder) })
	}
}

// unheard is a Reporter for a look ahead, whose troubles the real work will meet again.
type unheard struct{}

func (unheard) Entry(string)  {}
func (unheard) Expect(int64)  {}
func (unheard) Advance(int64) {}
func (unheard) Notice(string) {}
func (unheard) Skip(error)    {}
func (unheard) Damage(error)  {}
func (unheard) Fail(error)    {}
