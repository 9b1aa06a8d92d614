// Package text reads text in its own bytes: it detects the encoding, puts line
// ends and UTF-16 into a normal form, and cuts text into tokens. Any bytes are
// accepted, and every step can be undone exactly.
package text

import (
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// An Encoding says how bytes make characters. The values are stored in archives.
type Encoding uint8

// The encodings. Normalise turns the last two into UTF8, so the methods of
// Encoding need not know them.
const (
	UTF8       Encoding = iota
	Western             // Windows-1252 and ISO 8859-1
	Cyrillic            // Windows-1251
	KOI8                // KOI8-R and KOI8-U
	SingleByte          // any other code page: every high byte is a letter without case
	ShiftJIS
	DoubleByte // EUC, GBK and Big5
	UTF16LE
	UTF16BE
)

var encodingNames = [...]string{
	"UTF-8", "Windows-1252", "Windows-1251", "KOI8", "single-byte", "Shift-JIS", "double-byte", "UTF-16LE", "UTF-16BE",
}

func (e Encoding) String() string {
	if int(e) >= len(encodingNames) {
		return "unknown"
	}
	return encodingNames[e]
}

// CharLen returns the length of a well-formed character that starts with the
// given byte. It needs no tables, so decoders may use it.
func (e Encoding) CharLen(first byte) int {
	switch {
	case first < 0x81:
	case e == UTF8 && first >= 0xC2 && first <= 0xF4:
		if first < 0xE0 {
			return 2
		}
		return 3 + int(first>>4&1)
	case e == ShiftJIS && (first <= 0x9F || first >= 0xE0 && first <= 0xFC), e == DoubleByte && first < 0xFF:
		return 2
	}
	return 1
}

// strayByte plus a byte is the code of a byte that is not valid in UTF-8.
const strayByte = 0xDC00

// Char returns the code and length of the first character of src, which is not
// empty. The code is the code point in UTF-8, and otherwise the bytes read as a
// big-endian number. A byte that starts no character is one by itself.
func (e Encoding) Char(src []byte) (c rune, size int) {
	c = rune(src[0])
	switch {
	case c < utf8.RuneSelf:
	case e == UTF8:
		if r, n := utf8.DecodeRune(src); n > 1 {
			return r, n
		}
		c += strayByte
	case e.CharLen(src[0]) == 2 && len(src) > 1 && src[1] >= 0x40 && src[1] != 0x7F:
		return c<<8 | rune(src[1]), 2
	}
	return c, 1
}

// AppendChar undoes Char.
func (e Encoding) AppendChar(dst []byte, c rune) []byte {
	switch {
	case e == UTF8 && c&^0x7F != strayByte+0x80:
		return utf8.AppendRune(dst, c)
	case e != UTF8 && c > 0xFF:
		return append(dst, byte(c>>8), byte(c))
	}
	return append(dst, byte(c))
}

// Case returns the small and capital forms of a letter, of which c is one. Both
// are c unless each maps to the other, so ß, İ, ı and final sigma have no case.
// It reads the Unicode tables, so it is for encoders alone.
func (e Encoding) Case(c rune) (lower, upper rune) {
	if c < utf8.RuneSelf || e == UTF8 {
		return unicodeCase(c)
	}
	if e > KOI8 {
		return c, c
	}
	p := &codePages()[e]
	return rune(p.lower[c&0x7F]), rune(p.upper[c&0x7F])
}

func unicodeCase(c rune) (lower, upper rune) {
	lower, upper = unicode.ToLower(c), unicode.ToUpper(c)
	if c != lower && c != upper || unicode.ToLower(upper) != lower || unicode.ToUpper(lower) != upper {
		return c, c
	}
	return lower, upper
}

// A codePage describes the high bytes of a single-byte encoding.
type codePage struct {
	letter       [128]bool
	lower, upper [128]byte
}

var codePages = sync.OnceValue(func() *[KOI8 + 1]codePage {
	var pages [KOI8 + 1]codePage
	for e, m := range map[Encoding]*charmap.Charmap{Western: charmap.Windows1252, Cyrillic: charmap.Windows1251, KOI8: charmap.KOI8U} {
		p := &pages[e]
		for i := range byte(128) {
			r := m.DecodeByte(128 + i)
			p.letter[i], p.lower[i], p.upper[i] = unicode.IsLetter(r), 128+i, 128+i
			lower, upper := unicodeCase(r)
			l, hasLower := m.EncodeRune(lower)
			u, hasUpper := m.EncodeRune(upper)
			if hasLower && hasUpper && lower != upper {
				p.lower[i], p.upper[i] = l, u
			}
		}
	}
	return &pages
})
