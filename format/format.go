// Package format reads and writes the tarc container: the signature, the
// checksummed frames, the records that describe entries, and the index. It
// knows no codec: methods and payloads are opaque bytes. Most programs want
// package tarc instead. spec/FORMAT.md defines every byte.
package format

import (
	"errors"
	"fmt"

	"github.com/tarc-project/tarc/internal/frame"
)

// Version is the format version that this package reads and writes.
const Version = frame.Version

// The limits of the format. A reader refuses an archive that declares more.
const (
	MaxBlockSize  = frame.MaxContent // bytes of content in a block
	MaxNameLength = 32 << 10         // bytes in a name or the target of a link
	MaxRecords    = 1 << 16          // records in a chunk
	MaxNameBytes  = 8 << 20          // bytes in all the names and targets of a chunk

	maxHead      = frame.MaxHead // bytes in a frame's head, and in a table once inflated
	maxMethod    = 255
	payloadSlack = frame.PayloadSlack
)

const (
	magic     = frame.Magic
	signature = frame.Signature
)

// ErrNotArchive reports input that is not a tarc archive at all.
var ErrNotArchive = errors.New("not a tarc archive")

// notArchive returns an ErrNotArchive for input that begins with start.
func notArchive(start []byte) error {
	if len(start) == 0 {
		return fmt.Errorf("%w: it is empty", ErrNotArchive)
	}
	if name := frame.Foreign(start); name != "" {
		return fmt.Errorf("%w: it is in %s format", ErrNotArchive, name)
	}
	return ErrNotArchive
}
