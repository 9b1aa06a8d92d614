// Package tarc reads and writes tarc archives, which hold files, folders and
// links, and are made for text.
//
// A [Writer] writes an archive to any io.Writer, and updates one by copying
// from it. A [Reader] opens an archive through an io.ReaderAt, and is an
// [io/fs.FS]. A [Stream] reads entries in order, from a pipe or from a Reader,
// and decodes ahead in parallel.
//
// To compress plain bytes, as with gzip, use [NewCompressor] and
// [NewDecompressor], or [Compress] and [Decompress].
//
// Content is checked before any of it is handed out. Names are not: an archive
// may hold any, so a program that writes entries to disk should do it through
// an [os.Root], as the example Unpack does.
//
// The package links no built-in dictionary. To use those of package
// static/builtin, put them in [Options] and [ReadOptions].
package tarc

import (
	"fmt"
	"math/bits"

	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/static"
)

// Limits and defaults, in bytes.
const (
	DefaultBlockSize = 16 << 20
	MaxBlockSize     = format.MaxBlockSize
	MaxNameLength    = format.MaxNameLength

	// DefaultMaxMemory is 4 GiB, or 1 GiB where addresses have 32 bits.
	DefaultMaxMemory int64 = 1 << (28 + bits.UintSize/16)
)

// The kinds of failure, which [errors.Is] tells apart.
var (
	ErrNotArchive  = format.ErrNotArchive // the input is something else
	ErrCorrupt     = fault.ErrCorrupt     // bytes were changed
	ErrTruncated   = fault.ErrTruncated   // the input ends early
	ErrUnsupported = fault.ErrUnsupported // a later format version, codec or extension
	ErrLimit       = fault.ErrLimit       // over a limit of the format, or over MaxMemory
	ErrDictionary  = fault.ErrDictionary  // a static dictionary is missing
	ErrUnsafePath  = fault.ErrUnsafePath  // a name leads out of its folder
)

// A DamageError reports damage between the contents of entries: in a block's
// list of entries, which are then lost with their names, or in the signature
// or the index. Reading can go on after it.
type DamageError struct {
	Offset int64  // where the damage starts in the input
	After  string // the name of the last entry before it, if there is one
	Err    error  // an ErrCorrupt or ErrTruncated
}

func (e *DamageError) Error() string {
	if e.After == "" {
		return fmt.Sprintf("%v (at byte %d)", e.Err, e.Offset)
	}
	return fmt.Sprintf("%v (at byte %d, after the entry %q)", e.Err, e.Offset, e.After)
}

// Unwrap returns the cause.
func (e *DamageError) Unwrap() error { return e.Err }

// A MemoryError reports that reading would take more than
// [ReadOptions.MaxMemory]. It is an [ErrLimit].
type MemoryError struct{ Need, Limit int64 }

func (e *MemoryError) Error() string {
	// The need is rounded up, so that it is enough when it is made the limit.
	unit, name := int64(1<<20), "MiB"
	if e.Limit < 16*unit {
		unit, name = 1<<10, "KiB"
	}
	return fmt.Sprintf("%v: reading needs %d %s of memory, and %d %s are allowed",
		ErrLimit, (e.Need+unit-1)/unit, name, e.Limit/unit, name)
}

// Unwrap returns ErrLimit.
func (e *MemoryError) Unwrap() error { return ErrLimit }

// A DictionaryError reports that a block needs a static dictionary that is not
// in [ReadOptions.Dictionaries]. It is an [ErrDictionary].
type DictionaryError struct{ ID static.ID }

func (e *DictionaryError) Error() string {
	if e.ID.BuiltIn() {
		return fmt.Sprintf("%v: the built-in dictionary %v", ErrDictionary, e.ID)
	}
	return fmt.Sprintf("%v: the one with the hash %v", ErrDictionary, e.ID)
}

// Unwrap returns ErrDictionary.
func (e *DictionaryError) Unwrap() error { return ErrDictionary }
