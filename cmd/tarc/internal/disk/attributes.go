package disk

import (
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/tarc-project/tarc"
)

// ownerAll is the mode that lets a folder be filled.
const ownerAll = 0o700

// restoreFolder makes a folder that its owner can fill. Its own mode and time
// come at the end, from finishFolders.
func (r *restorer) restoreFolder(dir *folder, base string, h *tarc.Header, old fs.FileInfo) error {
	if old != nil && !old.IsDir() {
		if info, err := r.root.Stat(h.Name); err == nil && info.IsDir() {
			return nil // a link to a folder within the tree serves as that folder
		}
		if !r.force {
			return errNotFolder
		}
		if err := dir.Remove(base); err != nil {
			return err
		}
		old = nil
	}
	if old == nil {
		if err := dir.Mkdir(base, ownerAll); err != nil {
			return err
		}
	} else if old.Mode()&ownerAll != ownerAll {
		_ = dir.Chmod(base, old.Mode()|ownerAll) // if it matters, the entries below will tell
	}
	r.folders = append(r.folders, h)
	return nil
}

// finishFolders gives folders their owners, modes and times, each before the
// one above it, which may then forbid entry.
func (r *restorer) finishFolders(failed func(name string, err error)) {
	slices.SortStableFunc(r.folders, func(a, b *tarc.Header) int { return strings.Compare(b.Name, a.Name) })
	for _, h := range r.folders {
		if err := r.finishFolder(h); err != nil {
			failed(h.Name, err)
		}
	}
}

func (r *restorer) finishFolder(h *tarc.Header) error {
	dir, base, err := r.parent(h.Name)
	if err != nil {
		return err
	}
	if info, err := dir.Lstat(base); err != nil || !info.IsDir() {
		return err // a later entry has taken its place
	}
	f, err := dir.OpenFile(base, os.O_RDONLY|noWait, 0)
	if err != nil {
		return err
	}
	defer closeInput(f)
	if err := setMode(f, h); err != nil {
		return err
	}
	return dir.restoreTime(base, h)
}

// setOwner calls chown if the process is root, and reports whether the file
// now has the owner and group that it was packed with.
func setOwner(h *tarc.Header, chown func(uid, gid int) error) bool {
	if h.Owner == nil {
		return false
	}
	uid, gid := int(h.Owner.UID), int(h.Owner.GID)
	if os.Geteuid() == 0 {
		return chown(uid, gid) == nil
	}
	return uid == os.Geteuid() && gid == os.Getegid()
}

// setMode sets the owner and mode of f. A file that does not get its owner back
// loses setuid and setgid, which would lend it the powers of another.
func setMode(f *os.File, h *tarc.Header) error {
	mode := h.Mode
	if !setOwner(h, f.Chown) && h.Kind != tarc.Folder {
		mode &^= fs.ModeSetuid | fs.ModeSetgid
	}
	if err := f.Chmod(mode); err != nil && !unsupported(err) {
		return err
	}
	return nil
}

// restoreTime sets the time of base, if the entry has one.
func (f *folder) restoreTime(base string, h *tarc.Header) error {
	if h.ModTime.IsZero() {
		return nil
	}
	if err := f.setTime(base, h.ModTime); err != nil && !unsupported(err) {
		return err
	}
	return nil
}
