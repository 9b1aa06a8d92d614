package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// privateMode is that of a file which is still being written.
const privateMode = 0o600

// setAccess gives the new version the owner, ACL and mode of the old one, or
// the mode of any new file in its folder. If only the mode is refused, the file
// stays private, and that is a warning.
func (r *replacement) setAccess() error {
	old, err := os.Stat(r.target)
	var mode fs.FileMode
	switch {
	case errors.Is(err, fs.ErrNotExist):
		dir, _ := filepath.Split(r.target)
		mode = newFileMode(dir+".") &^ r.forbidden
	case err != nil:
		return err
	default:
		if mode, err = r.inherit(old); err != nil {
			return err
		}
	}
	now, err := r.Stat()
	if err != nil || now.Mode() == mode { // a needless chmod can rewrite an NFS ACL
		return err
	}
	if err = r.Chmod(mode); !refused(err) {
		return err
	}
	// On a file system without modes, such as FAT, a new file is as it must be.
	if old != nil || now.Mode() == privateMode {
		r.report.Skip(Named(r.path, notSet("mode", err)))
	}
	return nil
}

// inherit passes on what it can of old, and returns the mode that goes with that.
func (r *replacement) inherit(old fs.FileInfo) (fs.FileMode, error) {
	mode, sameGroup := old.Mode(), true
	if uid, gid, ok := ownerOf(old); ok && r.Chown(uid, gid) != nil {
		mode &^= fs.ModeSetuid | fs.ModeSetgid
		sameGroup = r.Chown(-1, gid) == nil
	}
	hasACL, err := copyACL(r.File, r.target, sameGroup)
	if err != nil {
		return 0, fmt.Errorf("cannot keep its ACL: %w", cause(err))
	}
	if !sameGroup && !hasACL {
		mode = mode&^0o070 | mode&0o007<<3 // another group gets no more than anybody
	}
	return mode, nil
}

// refused reports whether err says that the file system or the user cannot set
// an attribute, rather than that the disk has failed.
func refused(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, fs.ErrPermission)
}

func notSet(attribute string, err error) error {
	return fmt.Errorf("cannot set its %s: %w", attribute, cause(err))
}
