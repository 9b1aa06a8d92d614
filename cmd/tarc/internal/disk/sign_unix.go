//go:build unix

package disk

import (
	"os"
	"path/filepath"
	"runtime"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sys/unix"
)

// signCommands returns F_OFD_SETLK and F_OFD_GETLK, which package unix names
// only for Linux. The older kind of lock would be lost as soon as the walk of
// the inputs closed the same folder.
func signCommands() (set, get int, ok bool) {
	switch runtime.GOOS {
	case "linux":
		return 37, 36, true
	case "darwin":
		return 90, 92, true
	}
	return 0, 0, false
}

// putSign shows that the temporary file called name has a living writer, until
// the result is closed. Other users cannot open that file to try its lock, so
// the sign is a shared lock on one byte of its folder. It returns nil where the
// system has no such locks.
func putSign(name string) *os.File {
	set, _, _ := signCommands()
	dir, _ := lockSign(name, set, unix.F_RDLCK)
	return dir
}

// hasSign reports whether a process has put a sign for name.
func hasSign(name string) bool {
	_, get, _ := signCommands()
	dir, kind := lockSign(name, get, unix.F_WRLCK)
	closeInput(dir)
	return kind != unix.F_UNLCK
}

// lockSign runs a command on the byte that stands for name. It returns the open
// folder and the kind of lock that the command left or found.
func lockSign(name string, command int, kind int16) (*os.File, int16) {
	if _, _, ok := signCommands(); !ok {
		return nil, unix.F_UNLCK
	}
	parent, base := filepath.Split(name)
	dir, err := os.Open(parent + ".")
	if err != nil {
		return nil, unix.F_UNLCK
	}
	place := unix.Flock_t{Type: kind, Start: int64(xxhash.Sum64String(base) >> 33), Len: 1}
	if unix.FcntlFlock(dir.Fd(), command, &place) != nil {
		closeInput(dir)
		return nil, unix.F_UNLCK
	}
	return dir, place.Type
}
