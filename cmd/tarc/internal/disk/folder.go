package disk

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"syscall"

	"github.com/tarc-project/tarc/internal/fault"
)

// A tree is the folder being unpacked into. Everything in it is reached through
// an os.Root, so that no name and no link leads outside.
type tree struct {
	top *folder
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
	return &tree{top: &folder{Root: root, name: "."}}, nil
}

// open returns the folder called name, which is open until the next call.
func (t *tree) open(name string) (*folder, error) {
	if t.last != nil && t.last.name == name {
		return t.last, nil
	}
	t.forget()
	dir, err := t.top.enter(name)
	if err != nil {
		return nil, err
	}
	t.last = dir
	return dir, nil
}

// enter opens a folder below f.
func (f *folder) enter(name string) (*folder, error) {
	// The final dot makes the call fail on a FIFO, instead of waiting on it.
	root, err := f.OpenRoot(name + "/.")
	if escapes(err) {
		return nil, fmt.Errorf("%w: a link leads out of the folder", fault.ErrUnsafePath)
	} else if err != nil {
		return nil, err
	}
	return &folder{Root: root, name: f.child(name)}, nil
}

// child returns the name in the tree of what f calls base.
func (f *folder) child(base string) string {
	if f.name == "." {
		return base
	}
	return f.name + "/" + base
}

func (f *folder) close() {
	closeInput(f.Root)
	closeInput(f.handle)
}

// escapes reports whether err is the refusal of an os.Root to leave its folder,
// which package os does not export. Only the wording of a message rests on it.
func escapes(err error) bool {
	return err != nil && strings.HasSuffix(err.Error(), "path escapes from parent")
}

func (t *tree) forget() {
	if t.last != nil {
		t.last.close()
		t.last = nil
	}
}

func (t *tree) close() {
	t.forget()
	t.top.close()
}

// A draft is a file or link that is made under a temporary name, and gets its
// real one only when it is complete.
type draft struct {
	*temporary
	base string
}

// draft calls create with a fresh name in f.
func (f *folder) draft(create func(base string) error) (draft, error) {
	base := freshName()
	t, err := newTemporary(func() error { return create(base) }, func() error { return f.Remove(base) })
	if errors.Is(err, syscall.EACCES) {
		err = closedFolder(err)
	}
	return draft{t, base}, err
}

func freshName() string { return "." + strconv.FormatUint(rand.Uint64(), 36) + temporarySuffix }
