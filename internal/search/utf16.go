package search

import (
	"bytes"
	"errors"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A file that starts with a byte-order mark of UTF-16 is searched as the UTF-8
// that it stands for. Only its first piece shows that, so no shortcut may hide
// the start of a piece that could have a mark.

const markSize = 2

var byteOrderMarks = []string{"\xff\xfe", "\xfe\xff"}

// MayBeUTF16 reports whether the first piece of a file starts with a byte-order
// mark of UTF-16, or is the first half of one.
func MayBeUTF16(first []byte) bool {
	n := min(len(first), markSize)
	return n > 0 && slices.ContainsFunc(byteOrderMarks, func(mark string) bool { return mark[:n] == string(first[:n]) })
}

// MayHoldMark reports whether a text made of the table's entries can have a
// byte-order mark of UTF-16. No entry of UTF-8 has either of its bytes.
func (t *Table) MayHoldMark() bool {
	return bytes.IndexByte(t.text, 0xFF) >= 0 && bytes.IndexByte(t.text, 0xFE) >= 0
}

// A utf16Text converts a file to UTF-8, in pieces that may end anywhere. It
// drops the mark, and makes U+FFFD of a lone surrogate or an odd last byte.
type utf16Text struct {
	decoder transform.Transformer
	in, out []byte // in is what has not been converted: between calls, part of a character
}

func newUTF16Text() *utf16Text {
	return &utf16Text{decoder: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()}
}

// convert passes the text of the next piece to use, some of it at a time.
func (u *utf16Text) convert(piece []byte, last bool, use func(text []byte) error) error {
	for more := true; more; more = len(piece) > 0 {
		n := min(len(piece), ReadSize)
		u.in, piece = append(u.in, piece[:n]...), piece[n:]
		room := 3 * len(u.in) // a byte gives three at the most, so the decoder never lacks room
		u.out = slices.Grow(u.out[:0], room)
		written, read, err := u.decoder.Transform(u.out[:room], u.in, last && len(piece) == 0)
		if err != nil && !errors.Is(err, transform.ErrShortSrc) {
			return err
		}
		u.in = append(u.in[:0], u.in[read:]...)
		if err := use(u.out[:written]); err != nil {
			return err
		}
	}
	return nil
}
