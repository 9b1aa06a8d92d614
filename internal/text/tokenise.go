package text

import (
	"math/bits"

	"github.com/tarc-project/tarc/internal/pages"
)

// A Token is a word's number in a Vocabulary, times two, plus one if a single
// space came before it.
type Token uint32

// ID returns the number of the token's word.
func (t Token) ID() uint32 { return uint32(t >> 1) }

// Spaced reports whether a single space came before the token.
func (t Token) Spaced() bool { return t&1 != 0 }

// Tokenise cuts src into tokens as Next does, with their case as it is, and
// counts them. A single space is a token only at the very end.
func Tokenise(src []byte, e Encoding) ([]Token, *Vocabulary) {
	tokens, v, _ := TokeniseUpTo(src, e, len(src))
	return tokens, v
}

// TokeniseUpTo is Tokenise, but gives up beyond maxWords different words.
func TokeniseUpTo(src []byte, e Encoding, maxWords int) (tokens []Token, v *Vocabulary, ok bool) {
	tokens, v, rest := TokenisePrefix(src, e, maxWords)
	if len(rest) > 0 {
		return nil, nil, false
	}
	return tokens, v, true
}

// TokenisePrefix is Tokenise, but stops before it would have more than maxWords
// different words, and returns the rest of src too.
func TokenisePrefix(src []byte, e Encoding, maxWords int) (tokens []Token, v *Vocabulary, rest []byte) {
	return collect(src, e, e.tokenCuts(src), maxWords)
}

// Runs is TokenisePrefix with tokens joined: adjacent words and numbers make one
// Word or Number, and what lies between those makes one Space or Symbol, of any
// length. Characters of scripts without spaces still stand alone. A single
// space is left out only between two words or numbers.
func Runs(src []byte, e Encoding, maxWords int) (tokens []Token, v *Vocabulary, rest []byte) {
	return collect(src, e, e.runCuts(src), maxWords)
}

// collect numbers and counts the tokens between the cuts. Nearly every token is
// short and lies in its home slot, so the loop has no branch that is hard to
// predict, and the processor overlaps the look-ups.
func collect(src []byte, e Encoding, cuts []cut, maxWords int) (tokens []Token, v *Vocabulary, rest []byte) {
	n := 0
	for _, c := range cuts {
		n += bits.OnesCount64(c.ends)
	}
	// The room to spare costs nothing unless a caller uses it, to rewrite the tokens in place.
	tokens, v = make([]Token, n, n+n/4), NewVocabulary(min(len(src)/32, 1<<15))
	pages.Prepare(tokens)
	start, spaced := 0, int(cuts[0].skips&1)
	n = 0
	for i, c := range cuts {
		for ends := c.ends; ends != 0; ends &= ends - 1 {
			bit := bits.TrailingZeros64(ends)
			from, end := start+spaced, i*64+bit
			id, found := uint32(0), false
			if size := end - from; size <= maxInline && from+maxInline < len(src) {
				k := inlineKey((*[maxInline + 1]byte)(src[from:]), size)
				s := &v.slots[v.home(k)]
				id, found = s.id, s.lo == k.lo && s.hi == k.hi
			}
			if !found {
				if id, found = v.intern(src[from:end], e, maxWords); !found {
					return tokens[:n], v, src[start:]
				}
			}
			v.Counts[id]++
			tokens[n] = Token(id<<1) | Token(spaced)
			n++
			start, spaced = end, int(c.skips>>(bit&63)&1)
		}
	}
	return tokens, v, nil
}

// intern returns the number of a token, adding it if there is room.
func (v *Vocabulary) intern(word []byte, e Encoding, maxWords int) (id uint32, ok bool) {
	k := keyOf(word)
	if s := v.find(k, word); s.hi != 0 || v.Len() >= maxWords {
		return s.id, s.hi != 0
	}
	_, kind := e.Next(word)
	return v.add(k, word, kind, 0), true
}
