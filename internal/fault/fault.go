// Package fault names the kinds of failure that every layer of tarc reports,
// so that errors.Is tells them apart wherever they arise. Package tarc exports
// them.
package fault

import (
	"errors"
	"fmt"
)

// The kinds of failure.
var (
	ErrCorrupt     = errors.New("corrupt data")
	ErrTruncated   = errors.New("truncated data")
	ErrUnsupported = errors.New("unsupported")
	ErrLimit       = errors.New("over a limit")
	ErrUnsafePath  = errors.New("unsafe path")
	ErrDictionary  = errors.New("dictionary needed")
)

// ErrUnkept says that there was no room to keep a file from a pipe for the
// entries that repeat it. It costs those alone. Package tarc does not export it.
var ErrUnkept = errors.New("keeping the content of a hard link or copy")

// Corrupt returns an ErrCorrupt that says what is wrong.
func Corrupt(cause string) error {
	return fmt.Errorf("%w: %s", ErrCorrupt, cause)
}
