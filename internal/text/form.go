package text

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/fault"
)

// A Form says what Normalise did to a text. Its value is stored in archives.
type Form uint8

const (
	swappedEnds Form = 1 << iota // CRLF and LF changed places
	wide                         // it was UTF-16
	bigEndian                    // with the high byte first
	oddByte                      // and one byte was left over, which comes last as it is
	forms
)

// MaxNormal returns the longest normal form of size bytes.
func MaxNormal(size int) int { return size + size/2 }

// Normalise turns UTF-16 into UTF-8, and where most lines end in CRLF, swaps
// those with the ones that end in LF. It returns src itself if neither applies.
func Normalise(src []byte, e Encoding) (normal []byte, enc Encoding, f Form) {
	if e >= UTF16LE {
		f = wide | Form(len(src)&1)*oddByte
		if e == UTF16BE {
			f |= bigEndian
		}
		src, e = narrow(src, f.byteOrder()), UTF8
	}
	if bytes.IndexByte(src, '\r') >= 0 && 2*(bytes.Count(src, []byte("\r\n"))-bytes.Count(src, []byte("\r\r\n"))) > bytes.Count(src, []byte("\n")) {
		src, f = swapEnds(make([]byte, 0, len(src)), src), f|swappedEnds
	}
	return src, e, f
}

var errForm = fault.Corrupt("the text does not fit its form")

// Check returns an error unless Normalise can give f. A form with a bit that has
// no meaning yet is unsupported.
func (f Form) Check() error {
	if f >= forms {
		return fmt.Errorf("%w: text form %d needs a newer tarc", fault.ErrUnsupported, f)
	}
	if f&wide == 0 && f&^swappedEnds != 0 {
		return errForm
	}
	return nil
}

// Restore undoes Normalise into dst, which has the original size and does not
// overlap normal.
func (f Form) Restore(dst, normal []byte) error {
	if err := f.Check(); err != nil {
		return err
	}
	out := dst[:0:len(dst)]
	switch {
	case f&wide != 0:
		if f&swappedEnds != 0 {
			normal = swapEnds(make([]byte, 0, len(normal)+len(normal)/16), normal)
		}
		odd := int(f / oddByte)
		if len(normal) < odd {
			return errForm
		}
		var ok bool
		if out, ok = widen(out, normal[:len(normal)-odd], f.byteOrder()); !ok {
			return errForm
		}
		out = append(out, normal[len(normal)-odd:]...)
	case f == swappedEnds:
		out = swapEnds(out, normal)
	default:
		out = append(out, normal...)
	}
	if len(out) != len(dst) {
		return errForm
	}
	return nil
}

// swapEnds appends src with a CR put before each LF that has none, and taken
// from each that has exactly one. It is its own inverse.
func swapEnds(dst, src []byte) []byte {
	for {
		line, rest, found := bytes.Cut(src, []byte("\n"))
		if !found {
			return append(dst, line...)
		}
		switch n := len(line); {
		case n == 0 || line[n-1] != '\r':
			dst = append(append(dst, line...), '\r')
		case n == 1 || line[n-2] != '\r':
			dst = append(dst, line[:n-1]...)
		default:
			dst = append(dst, line...)
		}
		dst, src = append(dst, '\n'), rest
	}
}

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

func (f Form) byteOrder() byteOrder {
	if f&bigEndian != 0 {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// narrow turns UTF-16 into UTF-8. A surrogate without its partner takes three
// bytes as if it were a character, and an odd last byte stays as it is.
func narrow(src []byte, order byteOrder) []byte {
	dst := make([]byte, 0, len(src)*3/4)
	for ; len(src) >= 2; src = src[2:] {
		r := rune(order.Uint16(src))
		if utf16.IsSurrogate(r) && len(src) >= 4 {
			if pair := utf16.DecodeRune(r, rune(order.Uint16(src[2:]))); pair != utf8.RuneError {
				r, src = pair, src[2:]
			}
		}
		if utf16.IsSurrogate(r) {
			dst = append(dst, 0xED, 0x80|byte(r>>6&0x3F), 0x80|byte(r&0x3F))
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return append(dst, src...)
}

// widen undoes narrow, and reports whether src was well formed.
func widen(dst, src []byte, order byteOrder) ([]byte, bool) {
	for len(src) > 0 {
		r, size := utf8.DecodeRune(src)
		if r == utf8.RuneError && size == 1 {
			if len(src) < 3 || src[0] != 0xED || src[1]&0xE0 != 0xA0 || src[2]&0xC0 != 0x80 {
				return nil, false
			}
			r, size = 0xD000|rune(src[1]&0x3F)<<6|rune(src[2]&0x3F), 3
		}
		if r > 0xFFFF {
			var high rune
			high, r = utf16.EncodeRune(r)
			dst = order.AppendUint16(dst, uint16(high))
		}
		dst, src = order.AppendUint16(dst, uint16(r)), src[size:]
	}
	return dst, true
}
