package disk

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"syscall"

	"github.com/tarc-project/tarc"
)

// A keptError says why what is on disk was left in the place of an entry.
type keptError string

func (e keptError) Error() string { return "kept: " + string(e) }

const (
	errDiffers   = keptError("it exists with other content; --force replaces it")
	errNotFolder = keptError("it exists and is not a folder; --force replaces it")
	errNotEmpty  = keptError("it is a folder that is not empty")
)

// A restorer puts entries into a tree.
type restorer struct {
	*tree
	force   bool
	buffer  []byte
	folders []*tarc.Header // those that still lack their modes and times
	// placed names the files that this run has put in place, or found to be
	// right. A later entry that leads to one of them has another spelling of its name.
	placed map[fileID]string
	// holders gives, for the target of a hard link, a name that has its content,
	// and holds is the reverse.
	holders, holds map[string]string
}

func newRestorer(t *tree, force bool) *restorer {
	return &restorer{
		tree: t, force: force, buffer: make([]byte, copyBuffer),
		placed: map[fileID]string{}, holders: map[string]string{}, holds: map[string]string{},
	}
}

// restore gives an entry its place. It has its real name only once all of it is there.
func (r *restorer) restore(h *tarc.Header, content io.Reader) error {
	// In joined archives a name can come again, and then means other content.
	delete(r.holders, h.Name)
	if target, ok := r.holds[h.Name]; ok && r.holders[target] == h.Name {
		delete(r.holders, target)
	}
	if err := checkName(h.Name, runtime.GOOS); err != nil {
		return err
	}
	dir, base, err := r.parent(h.Name)
	if errors.Is(err, syscall.ENOTDIR) {
		return keptError("a file stands where its folder should be")
	}
	if err != nil {
		return err
	}
	old, err := dir.Lstat(base)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := r.checkTwin(h.Name, old); err != nil {
		return err
	}
	switch {
	case h.Kind == tarc.Folder:
		return r.restoreFolder(dir, base, h, old)
	case old == nil || r.force:
		err = r.create(dir, base, h, content)
	default:
		err = r.compare(dir, base, h, content, old)
	}
	if err != nil {
		return err
	}
	if h.Kind == tarc.HardLink {
		r.holders[h.Link], r.holds[h.Name] = h.Name, h.Link
	} else if h.Linked {
		r.holders[h.Name] = h.Name
	}
	info, err := dir.Lstat(base)
	if err == nil {
		r.placed[identify(h.Name, info)] = h.Name
	}
	return err
}

// checkTwin refuses to touch old if it is an earlier entry under another name,
// as README is for readme on a file system that ignores case.
func (r *restorer) checkTwin(name string, old fs.FileInfo) error {
	if old == nil {
		return nil
	}
	twin, ok := r.placed[identify(name, old)]
	if !ok || twin == name || hasOtherNames(old) && !strings.EqualFold(twin, name) {
		return nil
	}
	return keptError(fmt.Sprintf("here this is the same name as %s, which was just unpacked", Escape(twin)))
}

// compare returns nil if old already is what the entry holds.
func (r *restorer) compare(dir *folder, base string, h *tarc.Header, content io.Reader, old fs.FileInfo) error {
	if old.Mode().Type() != h.FileInfo().Mode().Type() {
		return errDiffers
	}
	if h.Kind == tarc.Symlink {
		if target, err := dir.Readlink(base); err != nil || target != h.Link {
			return errDiffers
		}
		return nil
	}
	if holder, ok := r.holder(h); ok {
		if info, err := r.root.Lstat(holder); err == nil && os.SameFile(info, old) {
			return nil
		}
	}
	f, err := dir.OpenFile(base, os.O_RDONLY|noWait, 0)
	if err != nil {
		return keptError(fmt.Sprintf("it exists and cannot be compared (%v); --force replaces it", cause(err)))
	}
	defer closeInput(f)
	ours, theirs := r.buffer[:copyBuffer/2], r.buffer[copyBuffer/2:]
	for {
		n, err := fill(content, ours)
		if err != nil {
			return err
		}
		m, err := fill(f, theirs)
		switch {
		case err != nil:
			return err
		case !bytes.Equal(ours[:n], theirs[:m]):
			return errDiffers
		case n < len(ours):
			return nil
		}
	}
}

func (r *restorer) holder(h *tarc.Header) (name string, ok bool) {
	name, ok = r.holders[h.Link]
	return name, ok && h.Kind == tarc.HardLink
}

// create makes a file or a link under a temporary name, and then renames it.
func (r *restorer) create(dir *folder, base string, h *tarc.Header, content io.Reader) error {
	d, err := r.makeDraft(dir, h, content)
	if d.temporary == nil {
		return err
	}
	defer d.discard()
	if err != nil {
		return err
	}
	return d.publish(func() error {
		old, err := dir.Lstat(base)
		switch {
		case err != nil:
		case !r.force: // it has appeared meanwhile
			return errDiffers
		case old.IsDir():
			if err := dir.Remove(base); errors.Is(err, fs.ErrExist) {
				return errNotEmpty
			}
		case h.Kind == tarc.HardLink:
			// To rename a file onto another of its own names does nothing.
			if info, err := dir.Lstat(d.base); err == nil && os.SameFile(info, old) {
				return dir.Remove(d.base)
			}
		}
		return dir.Rename(d.base, base)
	})
}

func (r *restorer) makeDraft(dir *folder, h *tarc.Header, content io.Reader) (draft, error) {
	if h.Kind == tarc.Symlink {
		d, err := dir.draft(func(base string) error { return dir.Symlink(h.Link, base) })
		if err != nil {
			return d, err
		}
		setOwner(h, func(uid, gid int) error { return dir.Lchown(d.base, uid, gid) })
		return d, dir.restoreTime(d.base, h)
	}
	if holder, ok := r.holder(h); ok {
		// Where the file system has no hard links, the name gets a copy.
		if d, err := dir.draft(func(base string) error { return r.root.Link(holder, dir.name+"/"+base) }); err == nil {
			return d, nil
		}
	}
	var f *os.File
	d, err := dir.draft(func(base string) (err error) {
		f, err = dir.OpenFile(base, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		return err
	})
	if err != nil {
		return d, err
	}
	if _, err = copyThrough(f, content, r.buffer); err == nil {
		err = setMode(f, h)
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return d, err
	}
	return d, dir.restoreTime(d.base, h)
}
