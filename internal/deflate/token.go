package deflate

import "math/bits"

const (
	minMatch = 3
	maxMatch = 258

	endOfBlock = 256 // the symbol after the literals, and before the lengths

	// The symbols that mean something. A header may give codes to two more of each.
	textSymbols     = 286
	distanceSymbols = 30
)

// A token is a literal or a match: its distance in the upper half, and the
// number of bytes that it stands for in the lower. The text says which literal.
type token uint32

const (
	noToken token = 0
	literal token = 1

	// roundabout marks a length of 258 that is written as symbol 284 plus 31,
	// although it has a symbol of its own.
	roundabout token = 1 << 15
)

func match(length, distance int) token { return token(distance)<<16 | token(length) }

func (t token) length() int   { return int(t & 511) }
func (t token) distance() int { return int(t >> 16) }

// lengthSymbol returns the symbol of a match's length, and how many of the low
// bits of length-minMatch follow it.
func (t token) lengthSymbol() (symbol int, extra uint) {
	n := uint(t.length() - minMatch)
	if n == maxMatch-minMatch && t&roundabout == 0 {
		return textSymbols - 1, 0
	}
	extra = uint(bits.Len(n|4)) - 3
	return endOfBlock + 1 + int(4*extra+n>>extra), extra
}

// distanceSymbol returns the symbol of a match's distance, and how many of the
// low bits of distance-1 follow it.
func (t token) distanceSymbol() (symbol int, extra uint) {
	n := uint(t.distance() - 1)
	extra = uint(bits.Len(n|2)) - 2
	return int(2*extra + n>>extra), extra
}

// A census counts the symbols of a block.
type census struct {
	text     [textSymbols + 2]uint32
	distance [distanceSymbols + 2]uint32
}

// take counts tokens, which stand for the start of plain, and the block's end.
func (c *census) take(tokens []token, plain []byte) {
	*c = census{}
	c.text[endOfBlock] = 1
	at := 0
	for _, t := range tokens {
		if t == literal {
			c.text[plain[at]]++
		} else {
			length, _ := t.lengthSymbol()
			distance, _ := t.distanceSymbol()
			c.text[length]++
			c.distance[distance]++
		}
		at += t.length()
	}
}
