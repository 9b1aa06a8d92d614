package deflate

import "math/bits"

const (
	maxCodeLength = 15

	// quickBits is the longest code that one look-up decodes. Longer ones are
	// rare, and a larger table takes longer to fill than a small block to read.
	quickBits = 10
)

// A code is a canonical Huffman code. It may be incomplete.
type code struct {
	lengths [textSymbols + 2]uint8
	words   [textSymbols + 2]uint16 // with the first bit lowest
	counts  [maxCodeLength + 1]uint16
}

// assign gives words to lengths. It fails if there are not enough words.
func (c *code) assign(lengths []uint8) bool {
	clear(c.lengths[copy(c.lengths[:], lengths):])
	clear(c.counts[:])
	for _, n := range lengths {
		c.counts[n]++
	}
	var next [maxCodeLength + 1]int
	word := 0
	for n := 1; n <= maxCodeLength; n++ {
		next[n] = word * 2
		if word = next[n] + int(c.counts[n]); word > 1<<n {
			return false
		}
	}
	for symbol, n := range lengths {
		if n > 0 {
			c.words[symbol] = bits.Reverse16(uint16(next[n])) >> (16 - n)
			next[n]++
		}
	}
	return true
}

// An entry is what a code word means: a base in the upper half, then a kind,
// the length of the word, and in the low byte that length with the extra bits.
// It is 0 for a word that means nothing.
type entry uint32

const (
	isLiteral entry = 1 << (13 + iota)
	isEnd
	isMatch
)

func (e entry) wordBits() uint { return uint(e >> 8 & 15) }
func (e entry) allBits() uint  { return uint(e & 63) }

// value returns the base plus the extra bits, given the bits from the word on.
func (e entry) value(next uint64) int {
	return int(e>>16) + int(next&(1<<e.allBits()-1)>>e.wordBits())
}

// The entries of each alphabet, as if their words had no bits.
var textEntries, distanceEntries = func() (text [textSymbols + 2]entry, distance [distanceSymbols + 2]entry) {
	for b := range endOfBlock {
		text[b] = entry(b)<<16 | isLiteral
	}
	text[endOfBlock] = isEnd
	for length := maxMatch; length >= minMatch; length-- {
		symbol, extra := match(length, 1).lengthSymbol()
		text[symbol] = entry(length)<<16 | isMatch | entry(extra)
	}
	for d := 1; d <= WindowSize; {
		symbol, extra := match(minMatch, d).distanceSymbol()
		distance[symbol] = entry(d)<<16 | isMatch | entry(extra)
		d += 1 << extra
	}
	return text, distance
}()

// A table decodes a code.
type table struct {
	quick  [1 << quickBits]entry  // by the next bits
	sorted [textSymbols + 2]entry // in the order of the words
	counts [maxCodeLength + 1]uint16
}

// build makes the table for lengths, whose symbols mean what alphabet says. It
// fails if they are not those of a code.
func (t *table) build(lengths []uint8, alphabet []entry) bool {
	var c code
	if !c.assign(lengths) {
		return false
	}
	t.counts = c.counts
	var place [maxCodeLength + 1]uint16
	for n := 1; n < maxCodeLength; n++ {
		place[n+1] = place[n] + c.counts[n]
	}
	clear(t.quick[:])
	for symbol, n := range lengths {
		if n == 0 {
			continue
		}
		e := alphabet[symbol]
		if e != 0 {
			e += entry(n)<<8 + entry(n)
		}
		t.sorted[place[n]] = e
		place[n]++
		if n <= quickBits {
			for i := int(c.words[symbol]); i < len(t.quick); i += 1 << n {
				t.quick[i] = e
			}
		}
	}
	return true
}

// find returns the entry of the word that next begins with.
func (t *table) find(next uint64) entry {
	if e := t.quick[next%(1<<quickBits)]; e != 0 {
		return e
	}
	return t.findLong(next)
}

func (t *table) findLong(next uint64) entry {
	rank, place := 0, 0 // rank is that of the bits so far among the words of their length
	for _, count := range t.counts[1:] {
		rank = rank*2 + int(next&1)
		if rank < int(count) {
			return t.sorted[place+rank]
		}
		rank, place, next = rank-int(count), place+int(count), next>>1
	}
	return 0
}
