package online

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/static"
)

// A Dictionary is a choice of the tokens of a Census, in order.
type Dictionary struct {
	IDs []uint32 // the tokens' numbers in the Census

	census *Census
	known  *matcher // nil without a static dictionary
}

// Select returns the tokens that occur at least minCount times, or that the
// static dictionary has, by falling count and no more than limit of them. After
// capital conversion it takes only words of two bytes or more. s may be nil.
func (c *Census) Select(minCount, limit int, s *static.Dictionary) *Dictionary {
	d := &Dictionary{census: c, known: newMatcher(s)}
	for id := range uint32(c.Len()) {
		if c.eligible(id) && (c.Count(id) >= minCount || d.known.match(c.Bytes(id)).found) {
			d.IDs = append(d.IDs, id)
		}
	}
	sortFalling(d.IDs, c.Count)
	d.IDs = d.IDs[:min(len(d.IDs), limit)]
	return d
}

func (c *Census) eligible(id uint32) bool {
	return !c.converted || c.IsWord(id) && len(c.Bytes(id)) > 1
}

// sortFalling sorts by a weight that fits 32 bits, then by first occurrence.
func sortFalling(ids []uint32, weight func(id uint32) int) {
	keys := make([]uint64, len(ids))
	for i, id := range ids {
		keys[i] = uint64(^uint32(weight(id)))<<32 | uint64(id)
	}
	slices.Sort(keys)
	for i, key := range keys {
		ids[i] = uint32(key)
	}
}

// Arrange puts a dictionary fresh from Select in order. Tiers are the rising
// positions at which codewords get longer: the orderings by spelling and by
// context move no word out of its tier. Auto is the order that costs least to
// store, and Arrange returns the ordering that this came to.
func (d *Dictionary) Arrange(o Order, tiers []int) Order {
	c := d.census
	switch {
	case o == Freq:
	case o == Weight:
		sortFalling(d.IDs, func(id uint32) int { return c.Count(id) * len(c.Bytes(id)) })
	case o == Context:
		ranks := d.contextRanks()
		d.eachTier(tiers, func(ids []uint32) {
			slices.SortFunc(ids, func(a, b uint32) int { return cmp.Compare(ranks[a], ranks[b]) })
		})
	case o == Auto && d.known != nil: // by frequency in the static dictionary
		d.eachTier(tiers, d.sortKnownFirst)
		return Freq
	default:
		d.eachTier(tiers, func(ids []uint32) { c.sortSpelling(ids, o == Suffix) })
		return max(o, Prefix)
	}
	return o
}

func (d *Dictionary) eachTier(tiers []int, sort func(ids []uint32)) {
	start := 0
	for _, end := range tiers {
		end = min(max(end, start), len(d.IDs))
		sort(d.IDs[start:end])
		start = end
	}
	sort(d.IDs[start:])
}

// sortSpelling sorts alphabetically, reading from the end if backwards.
func (c *Census) sortSpelling(ids []uint32, backwards bool) {
	type keyed struct {
		head uint64 // the first eight bytes settle most comparisons
		word []byte
		id   uint32
	}
	keys := make([]keyed, len(ids))
	for i, id := range ids {
		word := c.Bytes(id)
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
		return bytes.Compare(a.word, b.word)
	})
	for i, k := range keys {
		ids[i] = k.id
	}
}

func (d *Dictionary) sortKnownFirst(ids []uint32) {
	var unknown []uint32
	var keys []uint64
	for _, id := range ids {
		if m := d.known.match(d.census.Bytes(id)); m.found {
			keys = append(keys, uint64(m.index)<<32|uint64(id))
		} else {
			unknown = append(unknown, id)
		}
	}
	slices.Sort(keys)
	for i, key := range keys {
		ids[i] = uint32(key)
	}
	d.census.sortSpelling(unknown, false)
	copy(ids[len(keys):], unknown)
}

// contextPasses is the effort of the ordering by context; more gains nothing in
// front of a byte compressor.
const contextPasses = 2

// contextRanks returns each chosen token's place in the ordering by context.
func (d *Dictionary) contextRanks() []uint32 {
	c, sorted := d.census, slices.Clone(d.IDs)
	c.sortSpelling(sorted, false)
	symbols, counts := slices.Repeat([]uint32{math.MaxUint32}, c.Len()), make([]uint32, len(sorted))
	for symbol, id := range sorted {
		symbols[id], counts[symbol] = uint32(symbol), uint32(c.Count(id))
	}
	if len(sorted) < 2 {
		return symbols
	}
	sequence := make([]uint32, len(c.Tokens))
	for i, t := range c.Tokens {
		sequence[i] = symbols[t.ID()]
	}
	for rank, symbol := range wordtree.ByContext(sequence, counts, contextPasses).Order {
		symbols[sorted[symbol]] = uint32(rank)
	}
	return symbols
}

// Append appends the dictionary as a list, which a ListReader reads.
func (d *Dictionary) Append(dst []byte) []byte {
	w := listWriter{known: d.known}
	for _, id := range d.IDs {
		dst = w.append(dst, d.census.Bytes(id), d.census.IsWord(id))
	}
	return dst
}
