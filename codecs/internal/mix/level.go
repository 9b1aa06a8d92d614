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
	profiles    [streams]int // numbered from 1
	tableBits   [streams]int // at most
	matchOrders [2]int
	habitLimit  uint8
	crowding    int // how many look-ups share a bucket, at most: fresh memory is slow
	effort      int // passes over each split of the tree
}

var presets = [topLevel + 1]preset{
	4: {[...]int{1, 1, 1, 1}, [...]int{16, 12, 13, 15}, [...]int{0, 6}, 250, 12, 1},
	5: {[...]int{3, 2, 2, 2}, [...]int{19, 14, 15, 17}, [...]int{15, 4}, 25, 12, 2},
	6: {[...]int{4, 2, 2, 2}, [...]int{20, 15, 16, 19}, [...]int{15, 4}, 15, 6, 3},
	7: {[...]int{5, 2, 2, 3}, [...]int{21, 16, 17, 20}, [...]int{15, 3}, 10, 6, 4},
	8: {[...]int{6, 3, 3, 3}, [...]int{22, 18, 18, 20}, [...]int{15, 3}, 5, 4, 6},
	9: {[...]int{7, 3, 3, 3}, [...]int{23, 19, 19, 20}, [...]int{15, 3}, 3, 4, 10},
}

// Prose has the most decisions for its size, few repeats for the match models to
// find, and little use for the last contexts. So from some length on, a level
// spends its time on it otherwise.
var prosePresets = map[int]struct {
	tokens int
	*preset
}{
	4: {1 << 15, &preset{[...]int{1, 1, 1, 1}, [...]int{15, 12, 13, 15}, [...]int{0, 0}, 250, 12, 1}},
	5: {1 << 15, &preset{[...]int{2, 1, 1, 1}, [...]int{16, 12, 13, 17}, [...]int{0, 0}, 120, 12, 2}},
	8: {1 << 20, &preset{[...]int{5, 2, 2, 3}, [...]int{22, 17, 18, 20}, [...]int{15, 3}, 8, 4, 8}},
	9: {1 << 20, &preset{[...]int{6, 2, 2, 3}, [...]int{23, 17, 18, 20}, [...]int{0, 4}, 12, 4, 10}},
}

func presetOf(level int) *preset { return &presets[boundLevel(level)] }

func boundLevel(level int) int {
	if level == 0 {
		return defaultLevel
	}
	return max(lowLevel, min(topLevel, level))
}

func choosePreset(level int, tokens []token, static bool) *preset {
	if p, ok := prosePresets[boundLevel(level)]; ok && !static && len(tokens) >= p.tokens && !repetitive(tokens) {
		return p.preset
	}
	return presetOf(level)
}

// repetitive reports whether more than one in 25 of the runs of eight tokens
// came before. It looks at those runs whose hashes are small.
func repetitive(tokens []token) bool {
	const tableBits, sampleBits = 16, 6
	seen := make([]uint32, 1<<tableBits)
	var hash uint32
	sampled, repeated := 0, 0
	for _, t := range tokens {
		hash = hash<<4 + t.symbol()*hashMultiplier
		if mixed := hash * hashMultiplier; mixed>>(32-sampleBits) == 0 {
			slot := &seen[mixed>>(32-sampleBits-tableBits)]
			sampled, repeated, *slot = sampled+1, repeated+truth(*slot == hash), hash
		}
	}
	return sampled == 0 || repeated*25 > sampled
}

// sized returns a header whose tables suit so many tokens and spelled units.
func (p *preset) sized(tokens, units int) *header {
	h := &header{
		windowBits:  max(minWindowBits, min(bits.Len(uint(tokens)), 22)),
		matchOrders: p.matchOrders,
		habitLimit:  p.habitLimit,
	}
	for s, symbols := range [streams]int{4 * tokens, tokens / 2, tokens / 2, 2 * units} {
		t := &h.tunings[s]
		t.profile = designs[s].profiles[p.profiles[s]-1]
		buckets := uint64(symbols) * uint64(bits.OnesCount64(t.contexts)) / uint64(p.crowding)
		t.tableBits = max(engine.MinTableBits, min(bits.Len64(buckets), p.tableBits[s]))
	}
	h.tunings[wordStream].guesses = h.matchOrders != [2]int{}
	return h
}

// header returns the header for a plan of size bytes of text.
func (p *preset) header(o Options, pl *plan, size int) *header {
	h := p.sized(min(len(pl.tokens), size/2), min(len(pl.dictionary.text)+len(pl.spelled.text), size/2))
	h.encoding, h.order, h.minCount = o.Encoding, o.Order, o.MinCount
	return h
}
