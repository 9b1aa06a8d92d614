package online

import (
	"bytes"
	"math/bits"

	"github.com/tarc-project/tarc/internal/wordrank"
)

// The best threshold turns on the rarest tokens alone. A word seen twice nearly
// always pays for its place, since it is then spelled once. A word seen once is
// spelled once either way: the dictionary saves the letters that it shares with
// its alphabetical neighbour, and charges for saying which of those words it is.
// Numbers differ, as they resemble the number before them in the text, which a
// compressor sees only if they stay in the text's order.

const (
	numberThreshold = 5  // where most rare tokens have digits
	fewSingles      = 64 // with under one single word in this many tokens, the choice is not worth a sort
	singleCharge    = 4  // bits for the shared length, and for what the compressor would have found anyway
)

// Threshold predicts the minimum count that will make the text smallest once a
// compressor has packed its codewords and lists.
func (c *Census) Threshold() int {
	var singles []uint32
	rare, numbers := 0, 0
	for id := range uint32(c.Len()) {
		if c.Count(id) >= numberThreshold || !c.eligible(id) {
			continue
		}
		if rare++; bytes.ContainsAny(c.Bytes(id), "0123456789") {
			numbers++
		}
		if c.Count(id) == 1 {
			singles = append(singles, id)
		}
	}
	switch {
	case 2*numbers > rare:
		return numberThreshold
	case len(singles)*fewSingles > len(c.Tokens) && c.singlesPay(singles):
		return 1
	case c.converted: // a codeword for its prefix gives a rare word most of the gain already
		return 3
	}
	return 2
}

func (c *Census) singlesPay(singles []uint32) bool {
	c.ranked().Sort(singles, wordrank.Prefix)
	var shared int64
	var previous []byte
	for _, id := range singles {
		word := c.Bytes(id)
		shared += int64(sharedPrefix(word, previous))
		previous = word
	}
	const bitsPerByte = 4
	return shared*bitsPerByte > int64(len(singles))*int64(bits.Len(uint(len(singles)))+singleCharge)
}
