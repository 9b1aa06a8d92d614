package unwrap

import (
	"bytes"
	"encoding/binary"
)

var gzipMagic = []byte{0x1F, 0x8B, 8}

// maxGzipHeader leaves room for the largest extra field, a name and a comment.
const maxGzipHeader = 128 << 10

// readGzip opens the next member (RFC 1952). Checksums stay as they are, so a
// wrong one does no harm.
func (s *source) readGzip(rest []byte, last bool) bool {
	if !bytes.HasPrefix(rest, gzipMagic) {
		return s.seek(rest, gzipMagic)
	}
	n := gzipHeader(rest[:min(len(rest), maxGzipHeader)])
	if !last && (n < 0 && len(rest) < maxGzipHeader || n >= 0 && len(rest) < n+peekSize) {
		return false
	}
	s.skip(max(n, len(gzipMagic)))
	if n >= 0 && s.openDeflate(rest[n:], 0) {
		s.top().format = gzipRest
	} else if s.top().format == gzipFile {
		s.top().format = other // few files have a second member, and it takes a search to find
	}
	return true
}

// gzipHeader returns the length of the header that starts b, or -1 if b ends in it.
func gzipHeader(b []byte) int {
	const (
		fixedSize                            = 10
		hasCheck, hasExtra, hasName, hasNote = 2, 4, 8, 16
	)
	if len(b) < fixedSize+2 {
		return -1
	}
	flags, n := b[3], fixedSize
	if flags&hasExtra != 0 {
		n += 2 + int(binary.LittleEndian.Uint16(b[n:]))
	}
	for _, field := range []byte{hasName, hasNote} {
		if flags&field != 0 {
			length := bytes.IndexByte(b[min(n, len(b)):], 0)
			if length < 0 {
				return -1
			}
			n += length + 1
		}
	}
	if flags&hasCheck != 0 {
		n += 2
	}
	if n > len(b) {
		return -1
	}
	return n
}

const zlibHeader = 2

// isZlib reports whether b starts as a zlib stream (RFC 1950) without a preset dictionary.
func isZlib(b []byte) bool {
	return len(b) > zlibHeader && b[0]&0x8F == 8 && b[1]&0x20 == 0 && binary.BigEndian.Uint16(b)%31 == 0
}

// readZlib opens a file that is one zlib stream, as git's objects are.
func (s *source) readZlib(rest []byte, last bool) bool {
	if len(rest) < zlibHeader+peekSize && !last {
		return false
	}
	s.top().format = other
	s.skip(zlibHeader)
	s.openDeflate(rest[zlibHeader:], 0)
	return true
}
