package mix

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
)

// The levels that have presets. A lower one is taken for LowLevel.
const (
	LowLevel = 4
	TopLevel = 9
)

// A preset is what a level stands for. The header records all that a decoder
// needs of it.
type preset struct {
	word, gap, letterCase, spelling streamPreset

	matchOrders [2]int // the symbols in the run that finds each match; 0 turns it off
	repeatLimit uint8  // the higher, the more shapes get the cheap flag: see repeatModel
	crowding    int    // how many look-ups share a bucket, at most: fresh memory is slow
	effort      int    // passes over each split of the tree
}

type streamPreset struct {
	profile   int // of the stream's design, from 1: a higher one has more contexts
	tableBits int // at most: a short text gets a smaller table
}

// presets has the usual preset of each level.
var presets = [TopLevel + 1]preset{
	4: {
		word:        streamPreset{profile: 1, tableBits: 16},
		gap:         streamPreset{profile: 1, tableBits: 12},
		letterCase:  streamPreset{profile: 1, tableBits: 13},
		spelling:    streamPreset{profile: 1, tableBits: 15},
		matchOrders: [2]int{0, 6}, repeatLimit: 250, crowding: 12, effort: 1,
	},
	5: {
		word:        streamPreset{profile: 3, tableBits: 19},
		gap:         streamPreset{profile: 2, tableBits: 14},
		letterCase:  streamPreset{profile: 2, tableBits: 15},
		spelling:    streamPreset{profile: 2, tableBits: 17},
		matchOrders: [2]int{15, 4}, repeatLimit: 25, crowding: 12, effort: 2,
	},
	6: {
		word:        streamPreset{profile: 4, tableBits: 20},
		gap:         streamPreset{profile: 2, tableBits: 15},
		letterCase:  streamPreset{profile: 2, tableBits: 16},
		spelling:    streamPreset{profile: 2, tableBits: 19},
		matchOrders: [2]int{15, 4}, repeatLimit: 15, crowding: 6, effort: 3,
	},
	7: {
		word:        streamPreset{profile: 5, tableBits: 21},
		gap:         streamPreset{profile: 2, tableBits: 16},
		letterCase:  streamPreset{profile: 2, tableBits: 17},
		spelling:    streamPreset{profile: 3, tableBits: 20},
		matchOrders: [2]int{15, 3}, repeatLimit: 10, crowding: 6, effort: 4,
	},
	8: {
		word:        streamPreset{profile: 6, tableBits: 22},
		gap:         streamPreset{profile: 3, tableBits: 18},
		letterCase:  streamPreset{profile: 3, tableBits: 18},
		spelling:    streamPreset{profile: 3, tableBits: 20},
		matchOrders: [2]int{15, 3}, repeatLimit: 5, crowding: 4, effort: 6,
	},
	9: {
		word:        streamPreset{profile: 7, tableBits: 23},
		gap:         streamPreset{profile: 3, tableBits: 19},
		letterCase:  streamPreset{profile: 3, tableBits: 19},
		spelling:    streamPreset{profile: 3, tableBits: 20},
		matchOrders: [2]int{15, 3}, repeatLimit: 3, crowding: 4, effort: 10,
	},
}

// Prose has the most decisions for its size, few repeats for the match models to
// find, and little use for the last contexts. So from some length on, a level
// spends its time on it otherwise.
var prosePresets = map[int]struct {
	minTokens int
	*preset
}{
	4: {minTokens: 1 << 15, preset: &preset{
		word:        streamPreset{profile: 1, tableBits: 15},
		gap:         streamPreset{profile: 1, tableBits: 12},
		letterCase:  streamPreset{profile: 1, tableBits: 13},
		spelling:    streamPreset{profile: 1, tableBits: 15},
		matchOrders: [2]int{0, 0}, repeatLimit: 250, crowding: 12, effort: 1,
	}},
	5: {minTokens: 1 << 15, preset: &preset{
		word:        streamPreset{profile: 2, tableBits: 16},
		gap:         streamPreset{profile: 1, tableBits: 12},
		letterCase:  streamPreset{profile: 1, tableBits: 13},
		spelling:    streamPreset{profile: 1, tableBits: 17},
		matchOrders: [2]int{0, 0}, repeatLimit: 120, crowding: 12, effort: 2,
	}},
	8: {minTokens: 1 << 20, preset: &preset{
		word:        streamPreset{profile: 5, tableBits: 22},
		gap:         streamPreset{profile: 2, tableBits: 17},
		letterCase:  streamPreset{profile: 2, tableBits: 18},
		spelling:    streamPreset{profile: 3, tableBits: 20},
		matchOrders: [2]int{15, 3}, repeatLimit: 8, crowding: 4, effort: 8,
	}},
	9: {minTokens: 1 << 20, preset: &preset{
		word:        streamPreset{profile: 6, tableBits: 23},
		gap:         streamPreset{profile: 2, tableBits: 17},
		letterCase:  streamPreset{profile: 2, tableBits: 18},
		spelling:    streamPreset{profile: 3, tableBits: 20},
		matchOrders: [2]int{0, 4}, repeatLimit: 12, crowding: 4, effort: 10,
	}},
}

func presetOf(level int) *preset { return &presets[boundLevel(level)] }

func boundLevel(level int) int { return max(LowLevel, min(TopLevel, level)) }

// choosePreset returns a level's preset for these tokens, as they were parsed. A
// static dictionary has trained weights only for the usual presets.
func choosePreset(level int, tokens []words.Token, static bool) *preset {
	if p, ok := prosePresets[boundLevel(level)]; ok && !static && len(tokens) >= p.minTokens && !words.Repetitive(tokens) {
		return p.preset
	}
	return presetOf(level)
}

// sized returns a header whose tables suit so many tokens and spelled units.
func (p *preset) sized(tokens, units int) *header {
	h := &header{
		windowBits:  max(words.MinWindowBits, min(bits.Len(uint(tokens)), 22)),
		matchOrders: p.matchOrders,
		repeatLimit: p.repeatLimit,
	}
	chosen := [Streams]streamPreset{p.word, p.gap, p.letterCase, p.spelling}
	// About so many subtrees are entered in each stream.
	for s, symbols := range [Streams]int{4 * tokens, tokens / 2, tokens / 2, 2 * units} {
		t := &h.tunings[s]
		t.Design, t.Profile = designs[s], designs[s].Profiles[chosen[s].profile-1]
		buckets := uint64(symbols) * uint64(bits.OnesCount64(t.Mask)) / uint64(p.crowding)
		t.TableBits = max(engine.MinTableBits, min(bits.Len64(buckets), chosen[s].tableBits))
	}
	h.tunings[WordStream].Guesses = h.matchOrders != [2]int{}
	return h
}

// header returns the header for a plan of size bytes of text.
func (p *preset) header(o Options, pl *words.Plan, size int) *header {
	h := p.sized(min(len(pl.Tokens), size/2), min(pl.Dictionary.Size()+pl.Spelled.Size(), size/2))
	h.encoding, h.order, h.minCount = o.Encoding, o.Order, o.MinCount
	return h
}

// Tunings returns each stream's tuning at a level, with a static dictionary and
// for an empty text. Only the tables grow with the text.
func Tunings(level int) [Streams]predict.Tuning { return presetOf(level).sized(0, 0).tunings }
