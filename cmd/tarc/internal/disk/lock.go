package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// maxClaims is far more races than a writer will lose in a row. It ends the
// attempts on a file system that never shows the file that was just created.
const maxClaims = 100

var errBusy = errors.New("locked by another process")

// A lock is a temporary file that only this process may write, rename or remove.
type lock struct {
	*os.File
	sign *os.File // see putSign; nil where there is none
}

// Close closes the file, and lets the next writer in.
func (l lock) Close() error {
	defer closeInput(l.sign)
	return l.File.Close()
}

// claim creates and locks the file called name, or returns errBusy.
func claim(name string) (lock, error) {
	for range maxClaims {
		sign := putSign(name)
		f, err := createLocked(name)
		if f != nil {
			return lock{f, sign}, nil
		}
		closeInput(sign)
		if errors.Is(err, fs.ErrExist) {
			err = removeStale(name)
		}
		if err != nil {
			return lock{}, err
		}
	}
	return lock{}, Named(name, errors.New("cannot be locked: another file keeps taking its name"))
}

// createLocked returns neither a file nor an error if another process took the
// file for stale before it was locked.
func createLocked(name string) (*os.File, error) {
	f, err := openLockable(name, true)
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
		return nil, Named(filepath.Dir(name), closedFolder(err))
	} else if err != nil {
		return nil, err
	}
	// Where locks do not work, nobody can take the file for stale either, so to
	// have created it is enough.
	named := false
	if !errors.Is(tryLock(f), errBusy) {
		named, err = stillNamed(f, name)
	}
	if named {
		return f, nil
	}
	closeInput(f)
	return nil, Named(name, err)
}

// closedFolder words the failure to create a temporary file.
func closedFolder(err error) error {
	return fmt.Errorf("cannot create a file in the folder: %w", cause(err))
}

// removeStale removes the file called name if the process that made it is gone.
func removeStale(name string) error {
	f, err := openLockable(name, false)
	if err == nil {
		defer closeInput(f)
		err = removeUnlocked(f, name)
	} else if errors.Is(err, fs.ErrPermission) {
		// It is another user's. Without a sign it is not removed either: its
		// writer may be on a machine whose signs do not show here.
		before, _ := os.Lstat(name)
		if hasSign(name) {
			return errBusy
		}
		if now, gone := os.Lstat(name); gone != nil || !os.SameFile(before, now) || hasSign(name) {
			return nil // its writer has just finished
		}
	}
	switch {
	case err == nil || errors.Is(err, fs.ErrNotExist):
		return nil
	case errors.Is(err, errBusy):
		return err
	}
	return Named(name, fmt.Errorf("%w; remove that file if no other tarc is running", cause(err)))
}

func removeUnlocked(f *os.File, name string) error {
	if err := tryLock(f); err != nil {
		return err
	}
	if named, err := stillNamed(f, name); !named {
		return err
	}
	return os.Remove(name)
}

func stillNamed(f *os.File, name string) (bool, error) {
	opened, err := f.Stat()
	if err != nil {
		return false, err
	}
	named, err := os.Lstat(name)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil && os.SameFile(opened, named), err
}
