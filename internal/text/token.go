package text

import (
	"sync/atomic"
	"unicode"
	"unicode/utf8"
)

// A Kind is what a token is made of.
type Kind uint8

// The kinds of token.
const (
	Word   Kind = iota // letters and their marks
	Number             // ASCII digits
	Space              // spaces, tabs and line ends
	Symbol             // any other one character, or a run of one ASCII character
)

// MaxToken is the most bytes in a token. A longer run is cut.
const MaxToken = 64

var asciiKinds = func() (kinds [utf8.RuneSelf]Kind) {
	for c := range kinds {
		switch {
		case c|0x20 >= 'a' && c|0x20 <= 'z':
			kinds[c] = Word
		case c >= '0' && c <= '9':
			kinds[c] = Number
		case c == ' ' || c == '\t' || c == '\n' || c == '\r':
			kinds[c] = Space
		default:
			kinds[c] = Symbol
		}
	}
	return kinds
}()

// Next returns the length and kind of the first token of src, which is not empty.
func (e Encoding) Next(src []byte) (size int, kind Kind) {
	first, limit := src[0], min(len(src), MaxToken)
	if first >= utf8.RuneSelf || asciiKinds[first] == Word {
		if size = e.letters(src, limit); size > 0 {
			return size, Word
		}
		_, size = e.Char(src)
		return size, Symbol
	}
	kind, size = asciiKinds[first], 1
	for size < limit && (src[size] == first || kind != Symbol && src[size] < utf8.RuneSelf && asciiKinds[src[size]] == kind) {
		size++
	}
	return size, kind
}

// letters returns the bytes of the letters that start src and fit in limit.
func (e Encoding) letters(src []byte, limit int) (n int) {
	for n < limit {
		if src[n] < utf8.RuneSelf {
			if asciiKinds[src[n]] != Word {
				break
			}
			n++
			continue
		}
		c, size := e.Char(src[n:])
		if n+size > limit || !e.isLetter(c) {
			break
		}
		n += size
	}
	return n
}

// isLetter reports whether a character beyond ASCII belongs in a word.
func (e Encoding) isLetter(c rune) bool {
	switch {
	case e == UTF8 && c < 1<<16:
		known := &letterCache[c>>4]
		if known.Load() == 0 {
			known.Store(letterBits(c &^ 15))
		}
		return known.Load()>>(c&15)&1 != 0
	case e == UTF8:
		return joins(c)
	case e <= KOI8:
		return codePages()[e].letter[c&0x7F]
	}
	return e == SingleByte
}

// letterCache has, once asked, a bit for each of 16 characters and bit 16 set.
var letterCache [1 << 12]atomic.Uint32

func letterBits(first rune) uint32 {
	set := uint32(1 << 16)
	for i := range rune(16) {
		if joins(first + i) {
			set |= 1 << i
		}
	}
	return set
}

// joins reports whether r joins its neighbours in a word. In scripts written
// without spaces a run of letters is a phrase, so there each is a token.
func joins(r rune) bool {
	const longVowel, nonJoiner, joiner = 'ー', 0x200C, 0x200D
	if r == longVowel || unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar) {
		return false
	}
	return unicode.IsLetter(r) || unicode.IsMark(r) || r == nonJoiner || r == joiner
}
