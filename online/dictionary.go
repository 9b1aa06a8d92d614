package online

import (
	"slices"

	"github.com/tarc-project/tarc/internal/wordrank"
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
	t := wordrank.Threshold{MinCount: minCount, Limit: limit, Eligible: c.eligible}
	if s != nil {
		t.Free = func(id uint32) bool { return d.known.match(c.Bytes(id)).found }
	}
	d.IDs = c.ranked().Select(t, wordrank.Freq)
	return d
}

func (c *Census) eligible(id uint32) bool {
	return !c.converted || c.IsWord(id) && len(c.Bytes(id)) > 1
}

func (c *Census) ranked() wordrank.Words { return wordrank.Of(c.words) }

// Arrange puts a dictionary fresh from Select in order. Tiers are the rising
// positions at which codewords get longer: the orderings by spelling and by
// context move no word out of its tier. Auto is the order that costs least to
// store, and Arrange returns the ordering that this came to.
func (d *Dictionary) Arrange(o Order, tiers []int) Order {
	words, parts := d.census.ranked(), wordrank.Tiers(d.IDs, tiers)
	switch {
	case o == Freq:
	case o == Weight:
		words.Sort(d.IDs, wordrank.Weight)
	case o == Auto && d.known != nil: // by frequency in the static dictionary
		for _, ids := range parts {
			d.sortKnownFirst(ids)
		}
		return Freq
	default:
		o = max(o, Prefix)
		words.Arrange(parts, wordrank.Order(o), d.census.Tokens)
	}
	return o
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
	d.census.ranked().Sort(unknown, wordrank.Prefix)
	copy(ids[len(keys):], unknown)
}

// Append appends the dictionary as a list, which a ListReader reads.
func (d *Dictionary) Append(dst []byte) []byte {
	w := listWriter{known: d.known}
	for _, id := range d.IDs {
		dst = w.append(dst, d.census.Bytes(id), d.census.IsWord(id))
	}
	return dst
}
