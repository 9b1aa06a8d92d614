// Package capconv is the modified capital conversion of Batista and Alexandre.
// It cuts a word into pieces in small letters, each with one of two flags or
// none, so that a dictionary needs each word only once: ABCdef becomes "ab"
// flagged All and "cdef" flagged First.
//
// A letter is converted only if its small and capital forms map to each other,
// so ß, İ, ı and final sigma pass through as they are. A Converter notes the
// pairs that it used, and a Restorer needs nothing else: no Unicode tables.
package capconv

import "github.com/tarc-project/tarc/internal/capitals"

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

// A Converter takes the capitals out of words.
type Converter struct{ rules capitals.Converter }

// NewConverter returns a Converter for words in a charset.
func NewConverter(c Charset) *Converter { return &Converter{*capitals.NewConverter(c)} }

// Cut appends the first piece of word to dst, in small letters. It returns the
// piece's flag and the rest of the word.
func (c *Converter) Cut(dst, word []byte) (piece []byte, flag Flag, rest []byte) {
	piece, f, rest := c.rules.Cut(dst, word)
	return piece, Flag(f), rest
}

// Pairs returns the letters beyond ASCII that have been converted so far, by
// ascending small letter.
func (c *Converter) Pairs() []Pair { return capitals.ConvertPairs[Pair](c.rules.Pairs()) }

// A Restorer puts capitals back. It is safe for concurrent use.
type Restorer struct{ rules capitals.Restorer }

// NewRestorer returns a Restorer that knows the ASCII letters and these pairs.
func NewRestorer(c Charset, pairs []Pair) *Restorer {
	return &Restorer{*capitals.NewRestorer(c, capitals.ConvertPairs[capitals.Pair](pairs))}
}

// Append appends a piece to dst, with the capitals that its flag calls for.
func (r *Restorer) Append(dst, piece []byte, flag Flag) []byte {
	return r.rules.Append(dst, piece, capitals.Flag(flag))
}

// Cased reports whether the flag All would change a piece.
func (r *Restorer) Cased(piece []byte) bool { return r.rules.Cased(piece) }
