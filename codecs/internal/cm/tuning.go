package cm

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

func mask(list ...int) (m uint64) {
	for _, i := range list {
		m |= 1 << i
	}
	return m
}

func (o Options) header(size int) header {
	n := bits.Len(uint(size))
	h := header{tableBits: min(max(n+3, 10), 22), matchBits: min(max(n, minMatchBits), 22), rates: engine.Rates{Mixer: 5, Boost: 20, Residual: 20, Floor: 4}}
	h.contexts = mask(0, 1, 2, 3, 4, 5, 8, 9, 10, 13, 14, 15, 17, 18, 19, 20, 21, 22, 24, 27, 28, 30, 31, 33, 34, 35, 37, 38, 39)
	if o.Profile == Binary {
		h.contexts = mask(0, 1, 2, 3, 4, 7, 8, 19, 20, 21, 24, 25, 26, 35, 38, 39, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 57)
	}
	return h
}

const (
	strideSample   = 256 << 10
	maxFoundStride = 4096
)

// findStride returns the length of src's records, or 0 if it seems to have
// none. It votes for each distance at which a pair of unlike bytes comes again.
func findStride(src []byte) int {
	if len(src) > strideSample {
		src = src[(len(src)-strideSample)/2:][:strideSample]
	}
	last, votes := make([]int32, 1<<16), make([]int, maxFoundStride+1)
	total := 0
	for i := 1; i < len(src); i++ {
		if src[i] == src[i-1] {
			continue
		}
		seen := &last[int(src[i-1])<<8|int(src[i])]
		if d := i - int(*seen); *seen != 0 && d <= maxFoundStride {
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
	if votes[best]*64 < total {
		return 4
	}
	return best
}
