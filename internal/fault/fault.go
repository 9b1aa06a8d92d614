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

// Corrupt returns an ErrCorrupt that says what is wrong.
func Corrupt(cause string) error {
	return fmt.Errorf("%w: %s", ErrCorrupt, cause)
}
