package disk

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"strings"
	"time"

	"golang.org/x/sys/windows"
)

// Windows has no need of these flags for opening a file.
const (
	noWait   = 0
	noFollow = 0
)

// A fileID tells files apart. Here it is the name without its case.
type fileID string

func identify(name string, _ fs.FileInfo) fileID { return fileID(strings.ToUpper(name)) }

// hasOtherNames is false: each name of a file is packed as a copy.
func hasOtherNames(fs.FileInfo) bool { return false }

func modeOf(info fs.FileInfo) fs.FileMode { return info.Mode().Perm() &^ umask() }

func ownerOf(fs.FileInfo) (uid, gid int, ok bool) { return 0, 0, false }

// umask keeps the modes that Windows reports from being writable by all.
func umask() fs.FileMode { return 0o022 }

// openLockable creates a file, or opens one that exists, in such a way that it
// can be locked, and renamed or removed while it is open.
func openLockable(name string, create bool) (*os.File, error) {
	wide, err := windows.UTF16PtrFromString(name)
	if err != nil {
		return nil, err
	}
	access, disposition := uint32(windows.GENERIC_READ), uint32(windows.OPEN_EXISTING)
	if create {
		access, disposition = windows.GENERIC_READ|windows.GENERIC_WRITE, windows.CREATE_NEW
	}
	const share = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	h, err := windows.CreateFile(wide, access, share, nil, disposition, windows.FILE_ATTRIBUTE_NORMAL, 0)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return os.NewFile(uintptr(h), name), nil
}

// tryLock locks f until it is closed, or returns errBusy. Locks bar readers
// too, so it locks one byte far beyond any content.
func tryLock(f *os.File) error {
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	err := windows.LockFileEx(windows.Handle(f.Fd()), flags, 0, 1, 0, &windows.Overlapped{OffsetHigh: math.MaxInt32})
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return errBusy
	}
	return err
}

// putSign and hasSign do nothing: a temporary file has the ACL of its folder, so
// other users can try its lock.
func putSign(string) *os.File { return nil }
func hasSign(string) bool     { return false }

// errNoSync is how a file system that cannot flush a file answers.
const errNoSync = windows.ERROR_INVALID_FUNCTION

// syncFolder does nothing: Windows cannot sync a folder.
func syncFolder(string) error { return nil }

// linksHaveKinds is true: a link is made either to a file or to a folder.
const linksHaveKinds = true

// renameOver renames a file or link, in place of any other. Windows does not
// replace a read-only file or a link to a folder, but lets them be moved aside.
func (f *folder) renameOver(from, to string) error {
	err := f.Rename(from, to)
	if err == nil {
		return nil
	}
	aside := freshName()
	if old, statErr := f.Lstat(to); statErr != nil || old.IsDir() || f.Rename(to, aside) != nil {
		return err
	}
	if err := f.Rename(from, to); err != nil {
		return errors.Join(err, f.Rename(aside, to))
	}
	return f.Remove(aside)
}

// setTime sets the modification time of base, unless it is a link.
func (f *folder) setTime(base string, t time.Time) error {
	if info, err := f.Lstat(base); err != nil || info.Mode()&fs.ModeSymlink != 0 {
		return err
	}
	return f.Chtimes(base, time.Time{}, t)
}
