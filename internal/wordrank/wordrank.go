// Package wordrank makes an online dictionary from counted words: a threshold
// keeps those worth storing, and an ordering decides which get similar codewords.
// Package online is its public face. The word model and the filter's layouts,
// which count tokens of their own kinds, use it directly.
//
// All of it is the encoder's choice, since the result is stored. Every tie goes
// to the lower number, so the same text gives the same dictionary.
package wordrank

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// An Order is an online.Order, and has the same numbers.
type Order uint8

// The orderings. The caller decides what 0, online.Auto, comes to.
const (
	Freq    Order = iota + 1 // by falling count
	Prefix                   // alphabetically
	Suffix                   // alphabetically, reading each word from its end
	Weight                   // by falling count × length
	Context                  // words that have the same neighbours stand together
)

// Words are counted words, numbered from 0.
type Words struct {
	Counts []uint32
	Text   func(id uint32) []byte
}

// Of returns the words of a vocabulary, as they are now.
func Of(v *text.Vocabulary) Words { return Words{v.Counts, v.Word} }

// A Threshold says which words enter a dictionary.
type Threshold struct {
	MinCount int
	Limit    int                  // the most words
	Eligible func(id uint32) bool // false keeps a word out, whatever its count
	Free     func(id uint32) bool // true lets a rare word in, as it costs nothing to store; may be nil
}

// Select returns the words that pass t, those with the best claim to a short
// codeword first: by weight if that is the order, and otherwise by count.
func (w Words) Select(t Threshold, o Order) (ids []uint32) {
	for i, n := range w.Counts {
		id, frequent := uint32(i), int64(n) >= int64(t.MinCount)
		if (frequent || t.Free != nil) && t.Eligible(id) && (frequent || t.Free(id)) {
			ids = append(ids, id)
		}
	}
	w.sortFalling(ids, o == Weight)
	return ids[:min(len(ids), t.Limit)]
}

// Sort puts words in any order but Context, which needs the text: see Arrange.
func (w Words) Sort(ids []uint32, o Order) {
	if o == Freq || o == Weight {
		w.sortFalling(ids, o == Weight)
	} else {
		w.sortSpelling(ids, o == Suffix)
	}
}

// Arrange puts each tier of words in an order. A tier is the words whose
// codewords have one length, so no word may leave its own. tokens is the text.
func (w Words) Arrange(tiers [][]uint32, o Order, tokens []text.Token) {
	if o != Context {
		for _, ids := range tiers {
			w.Sort(ids, o)
		}
		return
	}
	ranks := w.contextRanks(slices.Concat(tiers...), tokens)
	for _, ids := range tiers {
		slices.SortFunc(ids, func(a, b uint32) int { return cmp.Compare(ranks[a], ranks[b]) })
	}
}

// Tiers cuts ids at each of the rising positions in ends. What is left is the
// last tier. The tiers share the memory of ids.
func Tiers(ids []uint32, ends []int) (tiers [][]uint32) {
	start := 0
	for _, end := range ends {
		end = min(max(end, start), len(ids))
		tiers, start = append(tiers, ids[start:end]), end
	}
	return append(tiers, ids[start:])
}

// sortFalling sorts by count or weight. Either fits 32 bits, being at most the
// bytes of the text, so a word's key and number sort as one integer.
func (w Words) sortFalling(ids []uint32, weighted bool) {
	keys := make([]uint64, len(ids))
	for i, id := range ids {
		claim := w.Counts[id]
		if weighted {
			claim *= uint32(len(w.Text(id)))
		}
		keys[i] = uint64(^claim)<<32 | uint64(id)
	}
	slices.Sort(keys)
	for i, key := range keys {
		ids[i] = uint32(key)
	}
}

// sortSpelling sorts alphabetically, reading from the end if backwards.
func (w Words) sortSpelling(ids []uint32, backwards bool) {
	type keyed struct {
		head uint64 // the first eight bytes settle most comparisons
		word []byte
		id   uint32
	}
	keys := make([]keyed, len(ids))
	for i, id := range ids {
		word := w.Text(id)
		if backwards {
			word = slices.Clone(word)
			slices.Reverse(word)
		}
		var head [8]byte
		copy(head[:], word)
		keys[i] = keyed{binary.BigEndian.Uint64(head[:]), word, id}
	}
	slices.SortFunc(keys, func(a, b keyed) int {
		if a.head != b.head {
			return cmp.Compare(a.head, b.head)
		}
		return cmp.Or(bytes.Compare(a.word, b.word), cmp.Compare(a.id, b.id))
	})
	for i, k := range keys {
		ids[i] = k.id
	}
}

// contextPasses is the effort of the ordering by context; more gains nothing in
// front of a byte compressor.
const contextPasses = 2

// contextRanks returns, by number, each of these words' place in the ordering by
// context. It sorts ids, since the tree wants its symbols in alphabetical order.
func (w Words) contextRanks(ids []uint32, tokens []text.Token) []uint32 {
	w.sortSpelling(ids, false)
	symbols, counts := slices.Repeat([]uint32{math.MaxUint32}, len(w.Counts)), make([]uint32, len(ids))
	for symbol, id := range ids {
		symbols[id], counts[symbol] = uint32(symbol), w.Counts[id]
	}
	if len(ids) < 2 {
		return symbols
	}
	sequence := make([]uint32, len(tokens))
	for i, t := range tokens {
		sequence[i] = symbols[t.ID()]
	}
	for rank, symbol := range wordtree.ByContext(sequence, counts, contextPasses).Order {
		symbols[ids[symbol]] = uint32(rank)
	}
	return symbols
}
