package disk

import (
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"

	"github.com/tarc-project/tarc"
)

// ownerAll is the mode that lets a folder be filled.
const ownerAll = 0o700

// finishFolders gives folders their owners, modes and times, each before the
// one above it, which may then forbid entry.
func (r *restorer) finishFolders() {
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(r.folders))) {
		if err := r.finishFolder(r.folders[name]); err != nil {
			r.report.Fail(r.named(name, err))
		}
	}
}

func (r *restorer) finishFolder(h *tarc.Header) error {
	dir, err := r.open(path.Dir(h.Name))
	if err != nil {
		return err
	}
	base := path.Base(h.Name)
	if info, err := dir.Lstat(base); err != nil || !info.IsDir() {
		return err // something else has taken its place
	}
	f, err := dir.OpenFile(base, os.O_RDONLY|noWait, 0)
	if err != nil {
		return err
	}
	defer closeInput(f)
	if err := r.setMode(f, h); err != nil {
		return err
	}
	return r.restoreTime(dir, base, h)
}

// setOwner calls chown if the process is root, and reports whether the entry's
// owner and group are those that it gave, or else those of the process.
func (r *restorer) setOwner(h *tarc.Header, chown func(uid, gid int) error) bool {
	if h.Owner == nil {
		return false
	}
	uid, gid := int(h.Owner.UID), int(h.Owner.GID)
	if os.Geteuid() != 0 {
		return uid == os.Geteuid() && gid == os.Getegid()
	}
	// Root in a container may have no other users, and then owns files as any user does.
	err := chown(uid, gid)
	if err != nil {
		r.tellOnce(h.Name, "owners are not restored: "+cause(err).Error())
	}
	return err == nil
}

// setMode sets the owner and mode of f. A file that does not get its owner back
// loses setuid and setgid, which would lend it the powers of another.
func (r *restorer) setMode(f *os.File, h *tarc.Header) error {
	mode, owned := h.Mode, r.setOwner(h, f.Chown)
	if h.Kind != tarc.Folder && mode&(fs.ModeSetuid|fs.ModeSetgid) != 0 {
		mode &^= fs.ModeSetuid | fs.ModeSetgid
		// The folder or the mount may have chosen another group or user.
		if info, err := f.Stat(); owned && err == nil {
			if uid, gid, _ := ownerOf(info); uid == int(h.Owner.UID) {
				mode |= h.Mode & fs.ModeSetuid
				if gid == int(h.Owner.GID) {
					mode |= h.Mode & fs.ModeSetgid
				}
			}
		}
	}
	err := f.Chmod(mode)
	if refused(err) {
		if info, err := f.Stat(); err == nil && info.Mode()&^fs.ModeType == mode {
			return nil
		}
	}
	return r.judge(h, "mode", err)
}

// restoreTime sets the time of base, if the entry has one.
func (r *restorer) restoreTime(dir *folder, base string, h *tarc.Header) error {
	if h.ModTime.IsZero() {
		return nil
	}
	err := dir.setTime(base, h.ModTime)
	if refused(err) {
		if info, err := dir.Lstat(base); err == nil && info.ModTime().Equal(h.ModTime) {
			return nil
		}
	}
	return r.judge(h, "time", err)
}

// judge turns the refusal to set an attribute into a warning, so that the entry
// is unpacked without it.
func (r *restorer) judge(h *tarc.Header, attribute string, err error) error {
	switch {
	case err == nil:
	case refused(err):
		r.report.Skip(r.named(h.Name, notSet(attribute, err)))
	default:
		return notSet(attribute, err)
	}
	return nil
}
