package unwrap

import (
	"bytes"
	"encoding/binary"
	"math"
)

var zipMagic = []byte("PK\x03\x04")

// Where things are in the local header of a member of a zip file.
const (
	zipFlags       = 6
	zipMethod      = 8
	zipPackedSize  = 18
	zipNameLength  = 26
	zipExtraLength = 28
	zipHeader      = 30

	zipEncrypted           = 1 // a flag
	zipStored, zipDeflated = 0, 8
)

// readZip opens the next member. It goes by local headers, since the directory
// comes last.
func (s *source) readZip(rest []byte, last bool) bool {
	if !bytes.HasPrefix(rest, zipMagic) {
		return s.seek(rest, zipMagic)
	}
	if len(rest) < zipHeader {
		return false
	}
	field := func(at int) int { return int(binary.LittleEndian.Uint16(rest[at:])) }
	n := zipHeader + field(zipNameLength) + field(zipExtraLength)
	if len(rest) < n || len(rest) < n+peekSize && !last {
		return false
	}
	// The size is 0 if it follows the member, and all ones if it takes 64 bits.
	size := int64(binary.LittleEndian.Uint32(rest[zipPackedSize:]))
	if size == math.MaxUint32 {
		size = 0
	}
	s.skip(n)
	switch method, readable := field(zipMethod), field(zipFlags)&zipEncrypted == 0; {
	case readable && method == zipDeflated:
		s.openDeflate(rest[n:], s.pos+size)
	case readable && method == zipStored:
		s.enter(size, size)
	default:
		s.pos += size
	}
	return true
}
