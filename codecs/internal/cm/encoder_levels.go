package cm

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// preferred lists each profile's recipes, the most useful first. A level takes
// as many as it has time for.
var preferred = [...][]int{
	Text: {
		0, 1, 2, 3, 9,
		4, 8, 12, 15, 17, 22, 26, 29,
		10, 13, 14, 18, 19, 20, 24, 27,
		5, 7, 11, 16, 21, 23, 25, 28,
	},
	Binary: {
		0, 1, 2, 3, 20,
		6, 17, 29, 32, 34, 35, 38, 42,
		4, 16, 18, 30, 33, 36, 39, 40,
		7, 8, 27, 31, 37, 41, 43, 44,
	},
	Codewords: {
		0, 1, 2, 3, 4,
		6, 16, 17, 29, 30, 32, 33, 35,
		5, 7, 15, 18, 27, 31,
	},
}

// levels gives each level's number of contexts, which with the match models
// fill whole vectors, and its largest table.
var levels = [10]struct{ contexts, tableBits int }{
	{13, 21}, {5, 18}, {5, 19}, {5, 20}, {13, 20}, {13, 21}, {13, 21}, {13, 21}, {21, 22}, {29, 23},
}

// rates were found by trial on logs, markup, source code and programs.
var rates = engine.Rates{Mixer: 5, Boost: 20, Residual: 20, Floor: 4}

func (o Options) header(size int) header {
	level, list := levels[min(max(o.Level, 0), len(levels)-1)], preferred[o.Profile]
	h := header{rates: rates}
	for _, r := range list[:min(level.contexts, len(list))] {
		h.contexts |= 1 << r
	}
	// A byte makes about one new bucket for every four contexts.
	h.tableBits = min(max(bits.Len64(uint64(size)*uint64(level.contexts)/4), 10), level.tableBits)
	h.matchBits = min(max(bits.Len(uint(size)), minMatchBits), level.tableBits-1)
	return h
}

const (
	strideSample  = 256 << 10
	longestRecord = 4096
	wordStride    = 4 // for data without records: most of it has 32-bit fields
)

// findStride returns the length of src's records. Each pair of unlike bytes
// votes for the distance to where it last came.
func findStride(src []byte) int {
	if len(src) > strideSample {
		src = src[(len(src)-strideSample)/2:][:strideSample]
	}
	last, votes := make([]int32, 1<<16), make([]int, longestRecord+1)
	total := 0
	for i := 1; i < len(src); i++ {
		if src[i] == src[i-1] {
			continue
		}
		seen := &last[int(src[i-1])<<8|int(src[i])]
		if d := i - int(*seen); *seen != 0 && d <= longestRecord {
			votes[d]++
			total++
		}
		*seen = int32(i)
	}
	best := 2
	for d, n := range votes {
		if n > votes[best] {
			best = d
		}
	}
	if votes[best]*64 <= total {
		return wordStride
	}
	return best
}
