package disk

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/tarc-project/tarc"
)

// makeFolder is open, but it creates the folder and those above it if need be.
func (r *restorer) makeFolder(name string) (*folder, error) {
	if r.last != nil && r.last.name == name || name == "." || r.folders[name] != nil {
		return r.open(name) // the way there is known to be clear
	}
	r.forget()
	before := r.memory
	defer func() {
		if r.memory > before {
			r.charge(name) // the names of the new folders are parts of it
		}
	}()
	dir := r.top
	for end := -1; end < len(name); {
		base, _, _ := strings.Cut(name[end+1:], "/")
		end += 1 + len(base)
		next, err := r.step(dir, base, name[:end])
		if dir != r.top {
			dir.close()
		}
		if err != nil {
			return nil, err
		}
		dir = next
	}
	r.last = dir
	return dir, nil
}

// step opens the folder that dir calls base, and the tree calls name.
func (r *restorer) step(dir *folder, base, name string) (*folder, error) {
	old, err := dir.Lstat(base)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, err
	case old.IsDir():
		return dir.enter(base)
	case old.Mode().IsRegular() && !r.isOwn(name, old):
		return nil, errNoWay
	case old.Mode().IsRegular():
	default:
		// With --force, to follow a link would replace files that no entry names.
		replace := r.isOwn(name, old) || r.force && old.Mode()&fs.ModeSymlink != 0
		next, err := r.top.enter(name)
		switch {
		case errors.Is(err, tarc.ErrUnsafePath) || errors.Is(err, fs.ErrPermission) || err == nil && !replace:
			return next, err
		case err == nil:
			next.close()
		case !replace:
			return nil, errNoWay
		}
	}
	if err := r.mkdir(dir, base, name, 0o777, old); err != nil {
		return nil, err
	}
	return dir.enter(base)
}

// mkdir makes a folder, in the place of old unless that is nil.
func (r *restorer) mkdir(dir *folder, base, name string, mode fs.FileMode, old fs.FileInfo) error {
	if old != nil {
		if err := r.checkPlace(name, old); err != nil {
			return err
		}
		r.tellOfRepeat(name, old)
		if err := r.remove(dir, base, old); err != nil {
			return err
		}
	}
	made := dir.Mkdir(base, mode)
	info, err := dir.Lstat(base)
	switch {
	case made != nil && err == nil && info.IsDir():
		return nil // another process was quicker
	case errors.Is(made, fs.ErrPermission):
		return closedFolder(made)
	case made != nil:
		return made
	case err == nil:
		r.charge(base) // the rest of name is shared with the folders above
		r.noteOwn(name, info)
	}
	return err
}

// restoreFolder makes a folder that its owner can fill. Its own mode and time
// come at the end, from finishFolders.
func (r *restorer) restoreFolder(dir *folder, base string, h *tarc.Header, old fs.FileInfo) error {
	switch {
	case old != nil && old.IsDir():
		if old.Mode()&ownerAll != ownerAll {
			_ = dir.Chmod(base, old.Mode()|ownerAll) // if it matters, the entries below will tell
		}
		if r.force {
			r.noteOwn(h.Name, old)
		}
	case old == nil || r.force || r.isOwn(h.Name, old):
		if err := r.mkdir(dir, base, h.Name, ownerAll, old); err != nil {
			return err
		}
	default:
		if info, err := r.top.Stat(h.Name); err == nil && info.IsDir() {
			return nil // a link to a folder within the tree serves as that folder
		}
		return errNotFolder
	}
	r.charge(h.Name)
	r.folders[h.Name] = h
	return nil
}

// holdsOnlyOwn reports whether this run has made all that is below a folder.
func (r *restorer) holdsOnlyOwn(dir *folder, base string) bool {
	return dir.eachChild(base, func(inner *folder, base string, info fs.FileInfo) error {
		if !r.isOwn(inner.child(base), info) || info.IsDir() && !r.holdsOnlyOwn(inner, base) {
			return errNotEmpty
		}
		return nil
	}) == nil
}

// remove removes a file or link, or a folder and what this run has made below it.
func (r *restorer) remove(dir *folder, base string, info fs.FileInfo) error {
	if info.IsDir() {
		err := dir.eachChild(base, func(inner *folder, base string, info fs.FileInfo) error {
			if !r.isOwn(inner.child(base), info) {
				return errNotEmpty
			}
			return r.remove(inner, base, info)
		})
		if err != nil {
			return err
		}
	}
	if err := dir.Remove(base); errors.Is(err, fs.ErrExist) {
		return errNotEmpty
	} else if err != nil {
		return err
	}
	r.noteGone(dir.child(base), info)
	return nil
}

// eachChild calls visit for what a folder holds, until it returns an error. A
// folder that forbids reading counts as empty: removing it will tell.
func (f *folder) eachChild(base string, visit func(inner *folder, base string, info fs.FileInfo) error) error {
	inner, err := f.enter(base)
	if errors.Is(err, fs.ErrPermission) {
		return nil
	} else if err != nil {
		return err
	}
	defer inner.close()
	children, err := fs.ReadDir(inner.FS(), ".")
	if err != nil {
		return err
	}
	for _, child := range children {
		info, err := inner.Lstat(child.Name())
		if err == nil {
			err = visit(inner, child.Name(), info)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
