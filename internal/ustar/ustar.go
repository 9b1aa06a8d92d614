// Package ustar reads as much of a tar header as it takes to find the content of
// its member, in bytes that may be only a slice of a tar stream, or none at all.
package ustar

import (
	"bytes"
	"encoding/binary"
	"strconv"
)

// Record is the size of a header, and the unit to which members are padded.
const Record = 512

// Where things are in a header.
const (
	sizeAt     = 124 // 12 bytes
	checksumAt = 148 // 8 bytes, octal
	typeAt     = 156
	magicAt    = 257

	// GNU's map of a sparse file goes on in the next record if these are set.
	extendedAt      = 482 // in the header
	stillExtendedAt = 504 // in such a record

	maxLength = 1 << 20 // a longer map is taken to end there

	magic = "ustar"
)

// A Header describes a member.
type Header struct {
	Type byte
	Size int64 // of the content; 0 if the field cannot be read
	// Length is the number of bytes before the content. It is more than there
	// were, if they ended within the map of a sparse file.
	Length int
}

// IsFile reports whether the content is that of a file: plain, contiguous or sparse.
func (h Header) IsFile() bool { return h.Type == '0' || h.Type == 0 || h.Type == '7' || h.Type == 'S' }

// Parse reads the header that starts b, if one does.
func Parse(b []byte) (h Header, ok bool) {
	if len(b) < Record || string(b[magicAt:][:len(magic)]) != magic {
		return h, false
	}
	if after := b[magicAt+len(magic)]; after != 0 && after != ' ' {
		return h, false
	}
	if want, ok := octal(b[checksumAt:typeAt]); !ok || want != sum(b[:Record]) {
		return h, false
	}
	h = Header{Type: b[typeAt], Size: size(b[sizeAt : sizeAt+12]), Length: Record}
	for more := h.Type == 'S' && b[extendedAt] != 0; more; {
		h.Length += Record
		more = h.Length <= min(len(b), maxLength) && b[h.Length-Record+stillExtendedAt] != 0
	}
	return h, true
}

// Find returns the first header in b and its offset, which is -1 if there is none.
func Find(b []byte) (at int, h Header) {
	for ; at+Record <= len(b); at++ {
		i := bytes.Index(b[at+magicAt:], []byte(magic))
		if i < 0 {
			break
		}
		at += i
		if h, ok := Parse(b[at:]); ok {
			return at, h
		}
	}
	return -1, h
}

// sum adds up a header's bytes, with spaces in place of the checksum.
func sum(header []byte) (total int64) {
	for i, b := range header {
		if i >= checksumAt && i < typeAt {
			b = ' '
		}
		total += int64(b)
	}
	return total
}

// size reads a field that is octal or, from 8 GiB on, binary as GNU tar writes it.
func size(field []byte) int64 {
	if string(field[:5]) == "\x80\x00\x00\x00\x00" {
		return int64(binary.BigEndian.Uint64(field[4:]))
	}
	n, _ := octal(field)
	return n
}

func octal(field []byte) (int64, bool) {
	n, err := strconv.ParseUint(string(bytes.Trim(field, " \x00")), 8, 63)
	return int64(n), err == nil
}
