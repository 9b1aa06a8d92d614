// Package disk moves entries between archives and the file system: it walks
// and orders the files to pack, replaces an archive atomically and under a
// lock, and unpacks entries without leaving the folder it was given.
package disk

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"strings"
)

// A Reporter hears how a job is going. Failures that end the job are returned
// instead.
type Reporter interface {
	// Entry names an entry that was packed, unpacked, checked or removed.
	Entry(name string)
	// Expect announces how many bytes of content the job will handle.
	Expect(size int64)
	// Advance counts n more bytes of content. Any goroutine may call it.
	Advance(n int64)
	// Notice tells of something that costs the user nothing.
	Notice(message string)
	// Skip tells of something that was left out, or left as it was.
	Skip(err error)
	// Damage tells what recovery data makes of some damage: if it is not mended,
	// Fail will tell what it costs. Any goroutine may call it.
	Damage(err error)
	// Fail tells of an error after which the job goes on.
	Fail(err error)
}

// Totals sums up a finished job.
type Totals struct {
	Entries int   // entries handled
	Content int64 // bytes of content in them
	Packed  int64 // size of the archive written
	Updated bool  // it also has entries from before

	Encrypted bool // the archive written is

	Unchanged int  // sources left out because the archive has them
	Removed   int  // entries dropped because they are gone from the disk
	Untouched bool // there was nothing to do, so the archive was not written
}

// Named returns err as a message about the file or entry called name, without
// the system call and path that package os puts in front of a cause.
func Named(name string, err error) error {
	if err == nil {
		return nil
	}
	return &namedError{cmp.Or(Escape(name), `""`), cause(err)}
}

// A namedError is a failure that says which file it is about.
type namedError struct {
	name string
	err  error
}

func (e *namedError) Error() string {
	return e.name + ": " + strings.ReplaceAll(e.err.Error(), "\n", "\n"+e.name+": ")
}

func (e *namedError) Unwrap() error { return e.err }

// blame is Named, unless err already names a file.
func blame(name string, err error) error {
	if _, ok := errors.AsType[*namedError](err); ok {
		return err
	}
	return Named(name, err)
}

// cause strips the wrappers of package os, if they are outermost.
func cause(err error) error {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) && pathErr.Error() == err.Error() {
		return cause(pathErr.Err)
	}
	var linkErr *os.LinkError
	if errors.As(err, &linkErr) && linkErr.Error() == err.Error() {
		return cause(linkErr.Err)
	}
	return err
}
