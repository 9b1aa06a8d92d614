package text

import (
	"encoding/binary"
	"math/bits"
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

// A Token is a word's number in a Vocabulary, times two, plus one if a single
// space came before it.
type Token uint32

// ID returns the number of the token's word.
func (t Token) ID() uint32 { return uint32(t >> 1) }

// Spaced reports whether a single space came before the token.
func (t Token) Spaced() bool { return t&1 != 0 }

// Tokenise cuts src into tokens, with their case as it is, and counts them. A
// single space is a token only at the very end.
func Tokenise(src []byte, e Encoding) ([]Token, *Vocabulary) {
	tokens, v, _ := TokeniseUpTo(src, e, len(src))
	return tokens, v
}

// TokeniseUpTo is Tokenise, but gives up beyond maxWords different words.
func TokeniseUpTo(src []byte, e Encoding, maxWords int) (tokens []Token, v *Vocabulary, ok bool) {
	tokens, v = make([]Token, 0, len(src)/4+16), NewVocabulary(min(len(src)/32, 1<<15))
	for at := 0; at < len(src); {
		spaced := 0
		if src[at] == ' ' && at+1 < len(src) && (src[at+1] >= utf8.RuneSelf || asciiKinds[src[at+1]] != Space) {
			spaced = 1
		}
		at += spaced
		size, key := shortWord(src[at:])
		var id uint32
		if size > 0 {
			id = v.add(key, src[at:at+size], Word, 1)
		} else {
			var kind Kind
			size, kind = e.Next(src[at:])
			id = v.Add(src[at:at+size], kind, 1)
		}
		if int(id) >= maxWords {
			return nil, nil, false
		}
		if len(tokens) == cap(tokens) { // grow to what the rest will need at this rate
			need := int64(len(tokens)) * int64(len(src)) / int64(at)
			tokens = append(make([]Token, 0, min(need+need/8+16, int64(len(tokens)+len(src)-at))), tokens...)
		}
		tokens, at = append(tokens, Token(id<<1)|Token(spaced)), at+size
	}
	return tokens, v, true
}

// shortWord returns the length and key of a word of up to seven ASCII letters
// that starts src, looking at eight bytes at once. Otherwise the length is 0.
func shortWord(src []byte) (size int, key uint64) {
	if len(src) < 8 {
		return 0, 0
	}
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	x := binary.LittleEndian.Uint64(src)
	small := x&^tops | 0x20*ones
	letters := (small + (0x80-'a')*ones) &^ (small + (0x7F-'z')*ones) &^ x
	end := bits.TrailingZeros64(^letters & tops) // the top bit of the first other byte
	if end == 64 || x>>end&1 != 0 {
		return 0, 0
	}
	return end >> 3, x&(1<<(end-7)-1) | uint64(end>>3)<<56
}
