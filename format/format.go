// Package format reads and writes the tarc container: the signature, the
// checksummed frames, the records that describe entries, and the index. It
// knows no codec: methods and payloads are opaque bytes. Most programs want
// package tarc instead. spec/FORMAT.md defines every byte.
package format

import (
	"bytes"
	"errors"
	"fmt"
)

// Version is the format version that this package reads and writes.
const Version = 1

// The limits of the format. A reader refuses an archive that declares more.
const (
	MaxBlockSize  = 256 << 20 // bytes of content in a block
	MaxNameLength = 32 << 10  // bytes in a name or the target of a link
	MaxRecords    = 1 << 16   // records in a chunk
	MaxNameBytes  = 8 << 20   // bytes in all the names and targets of a chunk

	maxHead    = 16 << 20 // bytes in a frame's head, and in a table once inflated
	maxMethod  = 255
	maxPayload = 4*MaxBlockSize + payloadSlack
	// payloadSlack is what a payload may have beyond four times its content.
	payloadSlack = 64 << 10
)

const (
	magic     = "\x89TRC"
	signature = magic + string(rune(Version))
)

// ErrNotArchive reports input that is not a tarc archive at all.
var ErrNotArchive = errors.New("not a tarc archive")

// foreign lists the first bytes of formats that are mistaken for this one.
var foreign = []struct{ start, name string }{
	{"\x1f\x8b", "gzip"},
	{"PK\x03\x04", "zip"},
	{"PK\x05\x06", "zip"},
	{"\xfd7zXZ\x00", "xz"},
	{"\x28\xb5\x2f\xfd", "zstd"},
	{"BZh", "bzip2"},
	{"BZ3v1", "bzip3"},
	{"7z\xbc\xaf\x27\x1c", "7z"},
	{"Rar!\x1a\x07", "rar"},
	{"\x04\x22\x4d\x18", "lz4"},
}

// notArchive returns an ErrNotArchive for input that begins with start.
func notArchive(start []byte) error {
	if len(start) == 0 {
		return fmt.Errorf("%w: it is empty", ErrNotArchive)
	}
	for _, f := range foreign {
		if bytes.HasPrefix(start, []byte(f.start)) {
			return fmt.Errorf("%w: it is in %s format", ErrNotArchive, f.name)
		}
	}
	return ErrNotArchive
}
