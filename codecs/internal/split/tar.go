package split

import (
	"bytes"
	"strconv"
)

// Where things are in a tar header.
const (
	tarRecord   = 512
	tarSize     = 124 // 12 bytes, octal
	tarChecksum = 148 // 8 bytes, octal
	tarType     = 156
	tarMagic    = 257

	maxTarDepth = 3 // tar streams inside tar streams
)

// tar adds the headers and members of any tar stream between start and end,
// and returns where what is left begins. The stream may start or stop anywhere,
// since a block holds only a slice of a large one.
func (c *cutter) tar(start, end, depth int) int {
	framing := Class{Kind: Framing}
	for {
		at, size := findHeader(c.src[start:end])
		if at < 0 {
			return start
		}
		at += start
		c.classify(start, at)
		body := at + tarRecord
		stop := body + int(min(size, int64(end-body)))
		if kind := c.src[at+tarType]; kind != '0' && kind != 0 || stop-body < minPiece {
			c.add(piece{start: at, end: stop, class: framing})
		} else {
			c.add(piece{start: at, end: body, class: framing})
			c.entry(body, stop, depth+1)
		}
		start = end - len(bytes.TrimLeft(c.src[stop:end], "\x00"))
		c.add(piece{start: stop, end: start, class: framing})
	}
}

// findHeader returns the offset of the first tar header in b, or -1, and the
// size of its member.
func findHeader(b []byte) (at int, size int64) {
	for ; at+tarRecord <= len(b); at++ {
		i := bytes.Index(b[at+tarMagic:], []byte("ustar"))
		if at += i; i < 0 || at+tarRecord > len(b) {
			break
		}
		header := b[at : at+tarRecord]
		if after := header[tarMagic+5]; after != 0 && after != ' ' {
			continue
		}
		if want, ok := octal(header[tarChecksum:tarType]); ok && want == headerSum(header) {
			size, _ = octal(header[tarSize : tarSize+12]) // 0 if too large for octal
			return at, size
		}
	}
	return -1, 0
}

// headerSum adds up a header's bytes, with spaces in place of the checksum.
func headerSum(header []byte) (sum int64) {
	for i, b := range header {
		if i >= tarChecksum && i < tarType {
			b = ' '
		}
		sum += int64(b)
	}
	return sum
}

func octal(field []byte) (int64, bool) {
	n, err := strconv.ParseUint(string(bytes.Trim(field, " \x00")), 8, 63)
	return int64(n), err == nil
}
