//go:build unix

package disk

import (
	"errors"
	"io/fs"
	"os"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// Flags for opening what should be a regular file. If a FIFO or a link has
// taken its place, the open neither waits nor follows.
const (
	noWait   = unix.O_NONBLOCK
	noFollow = unix.O_NOFOLLOW
)

// A fileID tells files apart, whatever names they go by.
type fileID struct{ device, inode uint64 }

func identify(_ string, info fs.FileInfo) fileID {
	st := info.Sys().(*syscall.Stat_t)
	return fileID{uint64(st.Dev), st.Ino} //nolint:unconvert // Dev is narrower on some systems
}

// hasOtherNames reports whether there are hard links to a file.
func hasOtherNames(info fs.FileInfo) bool {
	return info.Sys().(*syscall.Stat_t).Nlink > 1
}

func modeOf(info fs.FileInfo) fs.FileMode { return info.Mode() &^ fs.ModeType }

func ownerOf(info fs.FileInfo) (uid, gid int, ok bool) {
	st, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return 0, 0, false
	}
	return int(st.Uid), int(st.Gid), true
}

// umask can only be read by setting it, so that is done once.
var umask = sync.OnceValue(func() fs.FileMode {
	mask := unix.Umask(0o077)
	unix.Umask(mask)
	return fs.FileMode(mask)
})

// openLockable creates a private file, or opens one that exists, in such a way
// that it can be locked, and renamed or removed while it is open.
func openLockable(name string, create bool) (*os.File, error) {
	if create {
		return os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	}
	f, err := os.OpenFile(name, os.O_RDWR|noWait|noFollow, 0) // NFS locks only what is open for writing
	if errors.Is(err, fs.ErrPermission) {
		return os.OpenFile(name, os.O_RDONLY|noWait|noFollow, 0)
	}
	return f, err
}

// tryLock locks f until it is closed, or returns errBusy.
func tryLock(f *os.File) error {
	err := unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	if errors.Is(err, unix.EWOULDBLOCK) {
		return errBusy
	}
	return err
}

// errNoSync is how a file system without fsync answers it.
const errNoSync = unix.EINVAL

// syncFolder makes a rename in dir durable, where the system allows that.
func syncFolder(dir string) error {
	f, err := os.Open(dir)
	if err == nil {
		defer closeInput(f)
		err = syncFile(f)
	}
	if refused(err) {
		return nil
	}
	return err
}

// linksHaveKinds is false: a link to a folder is like any other.
const linksHaveKinds = false

// renameOver renames a file or link, in place of any other.
func (f *folder) renameOver(from, to string) error { return f.Rename(from, to) }

// setTime sets the modification time of base itself, even if it is a link.
func (f *folder) setTime(base string, t time.Time) (err error) {
	if f.handle == nil {
		if f.handle, err = f.Open("."); err != nil {
			return err
		}
	}
	stamp, err := unix.TimeToTimespec(t)
	if err != nil {
		return err
	}
	times := []unix.Timespec{unix.NsecToTimespec(time.Now().UnixNano()), stamp}
	return unix.UtimesNanoAt(int(f.handle.Fd()), base, times, unix.AT_SYMLINK_NOFOLLOW)
}
