package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/tarc-project/tarc/internal/fault"
)

// A tree is the folder being unpacked into. Everything in it is reached through
// an os.Root, so that no name and no link leads outside.
type tree struct {
	root *os.Root
	// last is the folder used last. Most entries lie beside the one before, and
	// then cost no walk from the root.
	last *folder
}

// A folder is an open folder of a tree.
type folder struct {
	*os.Root
	name   string   // from the root of the tree
	handle *os.File // for calls that os.Root lacks; opened on first use
}

// openTree opens dir, and creates it if it is missing.
func openTree(dir string) (*tree, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	return &tree{root: root}, nil
}

// parent returns the folder that holds the entry called name, which it creates
// if need be, and the entry's name within it. The folder is open until the next
// call.
func (t *tree) parent(name string) (*folder, string, error) {
	dir, base := path.Dir(name), path.Base(name)
	if t.last != nil && t.last.name == dir {
		return t.last, base, nil
	}
	t.forget()
	// The final dot makes the call fail on a FIFO, instead of waiting on it.
	root, err := t.root.OpenRoot(dir + "/.")
	if errors.Is(err, fs.ErrNotExist) {
		if err = t.root.MkdirAll(dir, 0o777); err == nil {
			root, err = t.root.OpenRoot(dir)
		}
	}
	if escapes(err) {
		return nil, "", fmt.Errorf("%w: a link leads out of the folder", fault.ErrUnsafePath)
	}
	if err != nil {
		return nil, "", err
	}
	t.last = &folder{Root: root, name: dir}
	return t.last, base, nil
}

// escapes reports whether err is the refusal of an os.Root to leave its folder,
// which package os does not export. Only the wording of a message rests on it.
func escapes(err error) bool {
	return err != nil && strings.HasSuffix(err.Error(), "path escapes from parent")
}

func (t *tree) forget() {
	if t.last == nil {
		return
	}
	closeInput(t.last)
	if t.last.handle != nil {
		closeInput(t.last.handle)
	}
	t.last = nil
}

func (t *tree) close() {
	t.forget()
	closeInput(t.root)
}

// A draft is a file or link that is made under a temporary name, and gets its
// real one only when it is complete.
type draft struct {
	*temporary
	base string
}

// draft calls create with a fresh name in f.
func (f *folder) draft(create func(base string) error) (draft, error) {
	base := "." + strconv.FormatUint(rand.Uint64(), 36) + temporarySuffix
	t, err := newTemporary(func() error { return create(base) }, func() error { return f.Remove(base) })
	return draft{t, base}, err
}
