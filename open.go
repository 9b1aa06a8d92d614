package tarc

import (
	"context"
	"errors"
	"io/fs"
	"os"
)

// A ReadCloser is a [Reader] of a file, and must be closed.
type ReadCloser struct {
	*Reader
	file *os.File
}

var errNotRegular = errors.New("it is not a regular file")

// OpenReader opens the archive in the named file, as [NewReader] would. So for a
// damaged archive it returns an error and also a ReadCloser, which must be
// closed. Its error is an [*io/fs.PathError]. For a pipe, use [NewStream].
func OpenReader(ctx context.Context, name string, o ReadOptions) (*ReadCloser, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	var r *Reader
	info, err := file.Stat()
	switch {
	case err != nil:
	case !info.Mode().IsRegular():
		err = &fs.PathError{Op: "open", Path: name, Err: errNotRegular}
	default:
		if r, err = NewReader(ctx, file, info.Size(), o); err != nil {
			err = &fs.PathError{Op: "open", Path: name, Err: err}
		}
	}
	if r == nil {
		_ = file.Close() // it was only read
		return nil, err
	}
	return &ReadCloser{r, file}, err
}

// Close closes the file. Content cannot be read from it after that.
func (r *ReadCloser) Close() error { return r.file.Close() }
