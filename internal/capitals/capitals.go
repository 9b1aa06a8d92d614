// Package capitals holds the rules of capital conversion, which package capconv
// describes and makes public. They are here so that the packages below it can
// use them too.
package capitals

import (
	"cmp"
	"slices"
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/text"
)

// A Flag says which letters of a piece were capitals.
type Flag uint8

// The flags.
const (
	None Flag = iota
	First
	All
)

// A Pair is the codes of a small letter and its capital.
type Pair struct{ Lower, Upper rune }

// ConvertPairs copies pairs between this package's type and that of capconv.
func ConvertPairs[To, From ~struct{ Lower, Upper rune }](pairs []From) []To {
	converted := make([]To, len(pairs))
	for i, p := range pairs {
		converted[i] = To(p)
	}
	return converted
}

// A Charset reads and writes the characters of an encoding that agrees with
// ASCII. Where one is asked for, nil means UTF-8.
type Charset interface {
	// Char returns the code and length of the first character of src.
	Char(src []byte) (c rune, size int)
	// AppendChar appends the character with the code c.
	AppendChar(dst []byte, c rune) []byte
	// Case returns the two forms of c, which are both c if it has no case.
	Case(c rune) (lower, upper rune)
}

func orUTF8(c Charset) Charset {
	if c == nil {
		return text.UTF8
	}
	return c
}

// A Converter takes the capitals out of words.
type Converter struct {
	charset Charset
	used    map[rune]rune
}

// NewConverter returns a Converter for words in a charset.
func NewConverter(c Charset) *Converter { return &Converter{orUTF8(c), map[rune]rune{}} }

// Cut appends the first piece of word to dst, in small letters. It returns the
// piece's flag and the rest of the word.
func (c *Converter) Cut(dst, word []byte) (piece []byte, flag Flag, rest []byte) {
	size, flag := c.measure(word)
	if flag == None {
		return append(dst, word[:size]...), None, word[size:]
	}
	for at := 0; at < size; {
		char, n := c.charset.Char(word[at:size])
		lower, _ := c.charset.Case(char)
		if lower != char && char >= utf8.RuneSelf {
			c.used[lower] = char
		}
		dst, at = c.charset.AppendChar(dst, lower), at+n
	}
	return dst, flag, word[size:]
}

// measure returns the length and flag of the first piece of word.
func (c *Converter) measure(word []byte) (size int, flag Flag) {
	capitals, lastCapital, smalls := 0, 0, false
	for size < len(word) {
		char, n := rune(word[size]), 1
		capital, small := char >= 'A' && char <= 'Z', char >= 'a' && char <= 'z'
		if char >= utf8.RuneSelf {
			char, n = c.charset.Char(word[size:])
			lower, upper := c.charset.Case(char)
			capital, small = lower != char, upper != char
		}
		switch {
		case capital && size > 0 && (smalls || capitals == 0):
			return size, Flag(capitals)
		case capital:
			capitals, lastCapital = capitals+1, size
		case small && capitals > 1: // the last capital starts the next piece
			return lastCapital, Flag(min(capitals-1, int(All)))
		case small:
			smalls = true
		}
		size += n
	}
	return size, Flag(min(capitals, int(All)))
}

// Pairs returns the letters beyond ASCII that have been converted so far, by
// ascending small letter.
func (c *Converter) Pairs() []Pair {
	pairs := make([]Pair, 0, len(c.used))
	for lower, upper := range c.used {
		pairs = append(pairs, Pair{lower, upper})
	}
	slices.SortFunc(pairs, func(a, b Pair) int { return cmp.Compare(a.Lower, b.Lower) })
	return pairs
}

// A Restorer puts capitals back. It is safe for concurrent use.
type Restorer struct {
	charset Charset
	upper   map[rune]rune
}

// NewRestorer returns a Restorer that knows the ASCII letters and these pairs.
func NewRestorer(c Charset, pairs []Pair) *Restorer {
	r := &Restorer{orUTF8(c), make(map[rune]rune, len(pairs))}
	for _, p := range pairs {
		r.upper[p.Lower] = p.Upper
	}
	return r
}

// Append appends a piece to dst, with the capitals that its flag calls for.
func (r *Restorer) Append(dst, piece []byte, flag Flag) []byte {
	for more := flag != None; more && len(piece) > 0; more = flag == All {
		char, n := rune(piece[0]), 1
		switch {
		case char >= 'a' && char <= 'z':
			dst = append(dst, byte(char)-'a'+'A')
		case char < utf8.RuneSelf:
			dst = append(dst, byte(char))
		default:
			char, n = r.charset.Char(piece)
			if upper, ok := r.upper[char]; ok {
				char = upper
			}
			dst = r.charset.AppendChar(dst, char)
		}
		piece = piece[n:]
	}
	return append(dst, piece...)
}

// Cased reports whether the flag All would change a piece.
func (r *Restorer) Cased(piece []byte) bool {
	for len(piece) > 0 {
		char, n := rune(piece[0]), 1
		if char >= 'a' && char <= 'z' {
			return true
		}
		if char >= utf8.RuneSelf {
			char, n = r.charset.Char(piece)
			if _, ok := r.upper[char]; ok {
				return true
			}
		}
		piece = piece[n:]
	}
	return false
}
