package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"
)

const (
	temporarySuffix = ".tarc-tmp"
	// maxStem leaves room for the suffix within the usual 255 bytes of a name.
	maxStem = 200
	// maxLinks is how many links Linux follows before it gives up.
	maxLinks = 40
	// lockPoll is short beside an update and long beside a system call.
	lockPoll = 25 * time.Millisecond
)

// A replacement is the next version of a file, written beside it and renamed
// over it when complete.
//
// The temporary file has a fixed name and is itself the lock: whoever created
// it and holds its lock is the only writer. That orders writers even when the
// target does not exist yet, and lets the next one clear up after a kill.
type replacement struct {
	*os.File
	target string
	temp   *temporary
}

// replace starts the next version of the file at path, once no other process
// is writing one. If path is a link, it is the file linked to that is replaced.
func replace(ctx context.Context, path string, report Reporter) (*replacement, error) {
	target, err := followLinks(path)
	if err != nil {
		return nil, err
	}
	r := &replacement{target: target}
	name := temporaryName(target)
	for told := false; ; told = true {
		r.temp, err = newTemporary(
			func() (err error) { r.File, err = claim(name); return err },
			func() error { return os.Remove(name) },
		)
		if err == nil {
			return r, nil
		}
		if !errors.Is(err, errBusy) {
			return nil, err
		}
		if !told {
			report.Notice(Escape(path) + ": waiting for another tarc to finish with it")
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(lockPoll):
		}
	}
}

var errBusy = errors.New("locked by another process")

// claim creates and locks the file called name, or returns errBusy.
func claim(name string) (*os.File, error) {
	for {
		f, err := openLockable(name, true)
		if errors.Is(err, fs.ErrExist) {
			if err := removeStale(name); err != nil {
				return nil, err
			}
			continue
		}
		if err != nil {
			return nil, err
		}
		// Where locks do not work, nobody can take the file for stale either,
		// so to have created it is enough.
		if err := tryLock(f); !errors.Is(err, errBusy) && stillNamed(f, name) {
			return f, nil
		}
		_ = f.Close() // another process took it for stale before it was locked
	}
}

// removeStale removes the file called name if the process that made it is gone.
func removeStale(name string) error {
	f, err := openLockable(name, false)
	if err == nil {
		defer closeInput(f)
		if err = tryLock(f); err == nil && stillNamed(f, name) {
			err = os.Remove(name)
		}
	}
	switch {
	case err == nil || errors.Is(err, fs.ErrNotExist):
		return nil
	case errors.Is(err, errBusy):
		return err
	}
	return fmt.Errorf("%w; remove that file if no other tarc is running", Named(name, err))
}

func stillNamed(f *os.File, name string) bool {
	opened, err := f.Stat()
	if err != nil {
		return false
	}
	named, err := os.Lstat(name)
	return err == nil && os.SameFile(opened, named)
}

func temporaryName(target string) string {
	dir, stem := filepath.Split(target)
	if len(stem) > maxStem {
		stem = fmt.Sprintf("%s%016x", strings.ToValidUTF8(stem[:maxStem], ""), xxhash.Sum64String(stem))
	}
	return dir + "." + stem + temporarySuffix
}

// followLinks returns the path that a chain of links ends at, whether or not
// there is a file there.
func followLinks(path string) (string, error) {
	for range maxLinks {
		if info, err := os.Lstat(path); err != nil || info.Mode()&fs.ModeSymlink == 0 {
			return path, nil
		}
		link, err := os.Readlink(path)
		if err != nil {
			return "", err
		}
		dir, _ := filepath.Split(path)
		path = within(dir, link)
	}
	return "", errors.New("too many levels of symbolic links")
}

// commit makes the new version durable and puts it in place, with the mode and
// owner of the old one. Up to then only its owner could read it.
func (r *replacement) commit() error {
	mode := 0o666 &^ umask()
	if old, err := os.Stat(r.target); err == nil {
		mode = old.Mode()
		if uid, gid, ok := ownerOf(old); ok && r.Chown(uid, gid) != nil && r.Chown(-1, gid) != nil {
			mode = mode&^0o070 | mode&0o007<<3 // another group gets no more than anybody
		}
	}
	if err := r.Chmod(mode); err != nil && !unsupported(err) {
		return err
	}
	if err := r.Sync(); err != nil {
		return err
	}
	if err := r.temp.publish(func() error { return os.Rename(r.Name(), r.target) }); err != nil {
		return err
	}
	dir, _ := filepath.Split(r.target)
	return errors.Join(syncFolder(dir+"."), r.Close())
}

// abort removes the new version, unless it was committed, and lets go of the lock.
func (r *replacement) abort() {
	r.temp.discard()
	_ = r.Close() // its content no longer matters
}

// unsupported reports whether err is how a file system without modes or
// owners, such as FAT, refuses to set them on a file that we just created.
func unsupported(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, fs.ErrPermission)
}

// closeInput closes something that was only read, where failing loses nothing.
func closeInput(c io.Closer) { _ = c.Close() }

// WriteFile puts data at path, all of it or none.
func WriteFile(ctx context.Context, path string, data []byte, report Reporter) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return Named(path, os.WriteFile(path, data, 0o666)) // a device is written to, not replaced
	}
	next, err := replace(ctx, path, report)
	if err != nil {
		return blame(path, err)
	}
	defer next.abort()
	if _, err := next.Write(data); err != nil {
		return Named(path, err)
	}
	return Named(path, next.commit())
}
