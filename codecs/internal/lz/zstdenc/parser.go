package zstdenc

import (
	"math"
	"math/bits"
	"slices"
)

// parseGreedily takes each match that saves bits by a rough count.
func (e *encoder) parseGreedily(start, end int) {
	const literalBits, matchBits = 7, 12 // a match's offset comes on top
	e.sequences = e.sequences[:0]
	offsets, done := e.indexes[0].offsets[:end-start], 0
	for i := 0; i < len(offsets); i++ {
		offset := offsets[i]
		if offset == 0 {
			continue
		}
		from, length := i, e.matchLength(start+i, end, offset)
		for from > done && start+from > int(offset) && e.src[start+from-1] == e.src[start+from-1-int(offset)] {
			from, length = from-1, length+1
		}
		if length >= minMatch && length*literalBits > matchBits+bits.Len32(offset) {
			e.sequences = append(e.sequences, sequence{uint32(from - done), uint32(length), offset})
			done = from + length
			i = done - 1
		}
	}
}

// priceUnit is the price of one bit.
const priceUnit = 16

// longMatch is the length from which a match is taken without weighing it.
const longMatch = 48

// A step is the cheapest way found to reach a position.
type step struct {
	price    uint32
	offset   uint32 // of the latest match
	older    uint32 // the offset before that
	length   uint32 // of the match that ends here, or 0 after a literal
	literals uint32 // since the latest match
}

// A parser prices literals and symbols by their counts in the block before.
type parser struct {
	literalPrices [256]uint32
	symbolPrices  [3][maxSymbols]uint32 // with their extra bits
	steps         []step
}

// log2 returns the logarithm of n in price units, by a parabola between the
// powers of two.
func log2(n uint32) uint32 {
	whole := uint32(bits.Len32(n) - 1)
	part := n << (31 - whole) >> 23 & 0xFF
	return whole*priceUnit + (part+part*(256-part)/768)*priceUnit>>8
}

func setPrices(prices, counts []uint32) {
	total := uint32(len(counts))
	for _, n := range counts {
		total += 2 * n
	}
	for s, n := range counts {
		prices[s] = log2(total) - log2(2*n+1)
	}
}

// learn sets the prices from literals, and from the sequences last prepared.
func (e *encoder) learn(literals []byte) {
	var counts [256]uint32
	for _, b := range literals {
		counts[b]++
	}
	setPrices(e.literalPrices[:], counts[:])
	for field := range e.symbolPrices {
		setPrices(e.symbolPrices[field][:], e.coder.tables[field].counts[:])
	}
	for s, n := range literalsCode.extra {
		e.symbolPrices[literalsField][s] += uint32(n) * priceUnit
	}
	for s, n := range matchCode.extra {
		e.symbolPrices[lengthField][s] += uint32(n) * priceUnit
	}
	for s := range uint32(maxSymbols) {
		e.symbolPrices[offsetField][s] += s * priceUnit
	}
}

// parseByPrice finds the cheapest way through a block. The first has no block
// before it, and is parsed twice to learn from itself.
func (e *encoder) parseByPrice(start, end int) {
	if start == 0 {
		e.steps = make([]step, end+1)
		e.learn(e.src[:end])
		e.walk(start, end)
		e.gather(e.src[:end])
		recent := e.coder.recent
		e.coder.prepare(e.sequences)
		e.coder.recent = recent
	}
	e.learn(e.literals)
	e.walk(start, end)
}

// walk goes forward, offering each position's literal and matches to the steps
// that they reach, and then back along the cheapest.
func (e *encoder) walk(start, end int) {
	steps, block := e.steps[:end-start+1], e.src[start:end]
	for i := range steps {
		steps[i].price = math.MaxUint32
	}
	steps[0] = step{offset: e.coder.recent[0], older: e.coder.recent[1]}
	for i := 0; i < len(block); {
		s := &steps[i]
		if price := s.price + e.literalPrices[block[i]]; price < steps[i+1].price {
			steps[i+1] = step{price, s.offset, s.older, 0, s.literals + 1}
		}
		longest := minMatch - 1
		if s.literals-1 < 3 && int(s.offset) <= start+i && block[i] == e.src[start+i-int(s.offset)] { // soon after a match, it may well go on
			longest = e.offer(steps[i:], start+i, s.offset, longest)
		}
		if s.literals < 3 && int(s.older) <= start+i && block[i] == e.src[start+i-int(s.older)] {
			longest = e.offer(steps[i:], start+i, s.older, longest)
		}
		tried := uint32(0)
		for k := range e.indexes {
			offsets := e.indexes[k].offsets
			offset := offsets[i]
			// After a literal, a match that could have started on it has been offered.
			if offset != 0 && offset != tried && (s.literals == 0 || offsets[i-1] != offset) {
				longest, tried = e.offer(steps[i:], start+i, offset, longest), offset
			}
		}
		if longest >= longMatch {
			i += longest
		} else {
			i++
		}
	}

	e.sequences = e.sequences[:0]
	for i := len(block) - int(steps[len(block)].literals); i > 0; {
		match := steps[i]
		i -= int(match.length)
		e.sequences = append(e.sequences, sequence{steps[i].literals, match.length, match.offset})
		i -= int(steps[i].literals)
	}
	slices.Reverse(e.sequences)
}

// offer offers a match from steps[0], which is position at, in each length
// beyond the longest so far. It returns the new longest.
func (e *encoder) offer(steps []step, at int, offset uint32, longest int) int {
	length := e.matchLength(at, at+len(steps)-1, offset)
	if length <= longest {
		return longest
	}
	s := &steps[0]
	symbol, older := uint32(bits.Len32(offset+3)-1), s.offset
	if offset == s.offset && s.literals > 0 {
		symbol, older = 0, s.older
	} else if offset == s.older {
		symbol = min(s.literals, 1)
	}
	base := s.price + e.symbolPrices[literalsField][literalsCode.symbol(s.literals)] + e.symbolPrices[offsetField][symbol]
	if length >= longMatch {
		longest = length - 1
	}
	for n := longest + 1; n <= length; n++ {
		if price := base + e.symbolPrices[lengthField][matchCode.symbol(uint32(n-minMatch))]; price < steps[n].price {
			steps[n] = step{price, offset, older, uint32(n), 0}
		}
	}
	return length
}
