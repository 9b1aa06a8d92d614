package format

import (
	"errors"
	"io"

	"github.com/tarc-project/tarc/internal/fault"
)

// A readError is a failure of the input that could be mistaken for something
// else: for the input's end, since it wraps io.EOF, or for damage to this
// archive, since the input is itself an entry of a damaged one.
type readError struct{ cause error }

// fromSource returns an error of the input in a form that cannot be mistaken.
func fromSource(err error) error {
	if err != io.EOF && (errors.Is(err, io.EOF) || errors.Is(err, fault.ErrCorrupt) || errors.Is(err, fault.ErrTruncated)) { //nolint:errorlint // a Reader ends with io.EOF itself
		return readError{err}
	}
	return err
}

func isReadError(err error) bool {
	_, ok := errors.AsType[readError](err)
	return ok
}

func (e readError) Error() string { return e.cause.Error() }

// Is stands in for Unwrap, to hide the errors that steer a loop over frames or
// entries, a caller's too.
func (e readError) Is(target error) bool {
	return target != io.EOF && target != errTruncated && target != errPrefix && errors.Is(e.cause, target)
}

// As hides a *DamageError for the same reason: after one, a caller reads on.
func (e readError) As(target any) bool {
	_, isDamage := target.(**DamageError)
	return !isDamage && errors.As(e.cause, target)
}

// A source is a pipe whose errors go through fromSource.
type source struct{ r io.Reader }

func (s source) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	return n, fromSource(err)
}

// A sourceAt is the same for a file.
type sourceAt struct{ r io.ReaderAt }

func (s sourceAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.r.ReadAt(p, offset)
	return n, fromSource(err)
}
