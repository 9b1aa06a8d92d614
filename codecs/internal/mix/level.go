package mix

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

const (
	lowLevel     = 4
	defaultLevel = 5
	topLevel     = 9
)

// A preset is what a level stands for.
type preset struct {
	contexts    [streams]uint64
	tableBits   [streams]int // at most
	matchOrders [2]int
	effort      int
}

var presets = [topLevel + 1]preset{
	4: {[...]uint64{0b1011, 0x7, 0x7, 0xF}, [...]int{17, 12, 12, 16}, [...]int{0, 0}, 1},
	5: {[...]uint64{0x7F, 0xFF, 0xFF, 0xFF}, [...]int{20, 14, 15, 18}, [...]int{0, 4}, 2},
	6: {[...]uint64{0x7FFF, 0xFF, 0xFF, 0xFFFF}, [...]int{21, 16, 16, 20}, [...]int{12, 3}, 3},
	7: {[...]uint64{0x7FFF, 0xFF, 0xFF, 0xFFFF}, [...]int{22, 16, 16, 20}, [...]int{12, 3}, 4},
	8: {[...]uint64{0x7FFFFF, 0xFFFF, 0xFFFF, 0xFFFF}, [...]int{23, 18, 18, 21}, [...]int{12, 3}, 6},
	9: {[...]uint64{0x3FFFFFFF, 0xFFFF, 0xFFFF, 0xFFFF}, [...]int{23, 19, 19, 21}, [...]int{12, 3}, 8},
}

func presetOf(level int) *preset {
	if level == 0 {
		level = defaultLevel
	}
	return &presets[max(lowLevel, min(topLevel, level))]
}

// sized returns a header whose tables suit so many tokens and spelled bytes.
func (p *preset) sized(tokens, spelled int) *header {
	h := &header{windowBits: max(minWindowBits, min(bits.Len(uint(tokens)), X[21])), matchOrders: p.matchOrders, habitLimit: uint8(X[20])}
	for s, symbols := range [streams]int{2 * tokens, tokens / 2, tokens / 2, spelled} {
		buckets := uint64(symbols) * uint64(bits.OnesCount64(p.contexts[s])) / 2
		h.tunings[s] = tuning{p.contexts[s], max(engine.MinTableBits, min(bits.Len64(buckets), p.tableBits[s])), designs[s].rates, false}
	}
	h.tunings[wordStream].guesses = h.matchOrders != [2]int{}
	return h
}

func (p *preset) header(o Options, pl *plan, _ bool) *header {
	h := p.sized(len(pl.tokens), len(pl.dictionary.text)+len(pl.spelled.text)+pl.spelled.len())
	h.encoding, h.order, h.minCount = o.Encoding, o.Order, o.MinCount
	return h
}

// Memory returns the most bytes that decoding size bytes packed at a level takes.
func Memory(size, level int) int64 {
	size = min(size, maxSize)
	return presetOf(level).sized(size, int(spellingBudget(size))).memory(size)
}
