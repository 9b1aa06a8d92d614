// Package online makes a dictionary from the very text that it will code, after
// Batista and Alexandre: a first pass counts the words, a threshold keeps those
// worth storing, and an ordering decides which get similar codewords. A list
// stores the result.
package online

import (
	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/internal/text"
)

// An Encoding says which bytes are letters. Any bytes may be counted in any
// encoding; the wrong one only finds worse words.
type Encoding = text.Encoding

// The encodings.
const (
	UTF8       = text.UTF8
	Western    = text.Western    // Windows-1252 and ISO 8859-1
	Cyrillic   = text.Cyrillic   // Windows-1251
	KOI8       = text.KOI8       // KOI8-R and KOI8-U
	SingleByte = text.SingleByte // any other code page
	ShiftJIS   = text.ShiftJIS
	DoubleByte = text.DoubleByte // EUC, GBK and Big5
)

// A Token is an occurrence of a word. Its ID method gives the word's number in
// the Census, and Spaced tells whether a single space came before it.
type Token = text.Token

// MaxWords is the most different words that a Census counts.
const MaxWords = 1 << 20

// A Census is a text cut into tokens, with the count of each different one.
type Census struct {
	Tokens []Token
	Flags  []capconv.Flag // of each token, if capitals were converted
	Pairs  []capconv.Pair // the letters beyond ASCII that were converted
	Rest   []byte         // the end of a text with too many different words

	words     *text.Vocabulary
	converted bool
}

// wordLimit stops the count where a dictionary can no longer help: even heavily
// inflected prose has far fewer than one new word in 32 bytes, once it is long.
func wordLimit(size int) int { return min(max(size/32, 1<<18), MaxWords) }

// CountRuns counts words as they are written, and the separators between them.
// A token is spaced exactly if it and the one before are both words.
func CountRuns(src []byte, e Encoding) *Census {
	tokens, words, rest := text.Runs(src, e, wordLimit(len(src)))
	return &Census{Tokens: tokens, Rest: rest, words: words}
}

// CountConverted counts words after capital conversion. Numbers, white space
// and other characters are tokens too, but not words.
func CountConverted(src []byte, e Encoding) *Census {
	tokens, written, rest := text.TokenisePrefix(src, e, wordLimit(len(src)))
	c := &Census{Rest: rest, words: text.NewVocabulary(written.Len()), converted: true}

	// Each written word is cut once, into the pieces from starts[id] to starts[id+1].
	var pieces []Token
	var flags []capconv.Flag
	var piece []byte
	starts, total := make([]uint32, 1, written.Len()+1), 0
	converter := capconv.NewConverter(e)
	for id, kind := range written.Kinds {
		for word := written.Word(uint32(id)); len(word) > 0; {
			flag := capconv.None
			if kind == text.Word {
				piece, flag, word = converter.Cut(piece[:0], word)
			} else {
				piece, word = append(piece[:0], word...), nil
			}
			pieces, flags = append(pieces, Token(c.words.Add(piece, kind, written.Counts[id])<<1)), append(flags, flag)
			total += int(written.Counts[id])
		}
		starts = append(starts, uint32(len(pieces)))
	}

	c.Tokens, c.Flags, c.Pairs = make([]Token, 0, total), make([]capconv.Flag, 0, total), converter.Pairs()
	for _, t := range tokens {
		spaced := t & 1
		for i := starts[t.ID()]; i < starts[t.ID()+1]; i++ {
			c.Tokens, c.Flags = append(c.Tokens, pieces[i]|spaced), append(c.Flags, flags[i])
			spaced = 0
		}
	}
	return c
}

// Len returns the number of different tokens, which are numbered from 0.
func (c *Census) Len() int { return c.words.Len() }

// Bytes returns the bytes of a token, which must not be changed.
func (c *Census) Bytes(id uint32) []byte { return c.words.Word(id) }

// Count returns how often a token occurs.
func (c *Census) Count(id uint32) int { return int(c.words.Counts[id]) }

// IsWord reports whether a token is a word rather than a separator.
func (c *Census) IsWord(id uint32) bool {
	kind := c.words.Kinds[id]
	return kind == text.Word || kind == text.Number && !c.converted
}

// Lookup returns the number of the token with the given bytes, if there is one.
func (c *Census) Lookup(token []byte) (id uint32, ok bool) { return c.words.Lookup(token) }
