package disk

import (
	"cmp"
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
	lock
	path   string // as the user gave it
	target string
	report Reporter
	temp   *temporary
	// forbidden are permissions that it does not get, if there is no old version.
	forbidden fs.FileMode
}

// replace starts the next version of the file at path, once no other process
// is writing one. If path is a link, it is the file linked to that is replaced.
func replace(ctx context.Context, path string, report Reporter) (*replacement, error) {
	target, err := followLinks(path)
	if err != nil {
		return nil, err
	}
	r := &replacement{path: path, target: target, report: report}
	name := temporaryName(target)
	for told := false; ; told = true {
		r.temp, err = newTemporary(
			func() (err error) { r.lock, err = claim(name); return err },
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

// commit makes the new version durable and puts it in place. Up to then only
// its owner could read it. After an error the old version is still there, so
// what fails once that is gone is only a warning.
func (r *replacement) commit() error {
	if err := r.setAccess(); err != nil {
		return err
	}
	if err := syncFile(r.File); err != nil {
		return err
	}
	if err := r.temp.publish(func() error { return os.Rename(r.Name(), r.target) }); err != nil {
		return fmt.Errorf("cannot be replaced in its folder: %w", cause(err))
	}
	dir, _ := filepath.Split(r.target)
	if err := cmp.Or(syncFolder(dir+"."), r.Close()); err != nil {
		r.report.Skip(Named(r.path, fmt.Errorf("written, but a power failure may undo that: syncing its folder: %w", cause(err))))
	}
	return nil
}

// syncFile makes f durable, unless its file system has no way to.
func syncFile(f *os.File) error {
	if err := f.Sync(); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, errNoSync) {
		return err
	}
	return nil
}

// abort removes the new version, unless it was committed, and lets go of the lock.
func (r *replacement) abort() {
	r.temp.discard()
	_ = r.Close() // its content no longer matters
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
