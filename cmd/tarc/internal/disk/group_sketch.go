package disk

import (
	"encoding/binary"
	"math"
	"slices"
)

const (
	// features is the length of a sketch: half for the start of a file, and half
	// for its end, since logs grow at one and lists of changes at the other.
	features = 8
	// minShared is how many features two files share if they are versions.
	minShared = 3
	// phraseSize is how many bytes a feature spans. Unrelated texts share few
	// phrases of this length.
	phraseSize = 32
	noFeature  = math.MaxUint32
)

// A sketch stands for the content of a file. The phrases of a sample are hashed
// into bins, and a feature is the least hash in a bin. So two files share a
// feature about as often as they share a phrase.
type sketch [features]uint32

// sketchOf returns the sketch of a sample.
func sketchOf(sample []byte) (s sketch) {
	const half = features / 2
	leastPhrases((*[half]uint32)(s[:]), sample[:len(sample)/2])
	leastPhrases((*[half]uint32)(s[half:]), sample[len(sample)/2:])
	return s
}

func leastPhrases(bins *[features / 2]uint32, text []byte) {
	const odd1, odd2 = 0x9E3779B185EBCA87, 0xC2B2AE3D27D4EB4F
	*bins = [...]uint32{noFeature, noFeature, noFeature, noFeature}
	worst := uint32(noFeature)
	for ; len(text) >= phraseSize; text = text[1:] {
		hash := (binary.LittleEndian.Uint64(text)*odd1 + binary.LittleEndian.Uint64(text[phraseSize-8:]) + 1) * odd2
		if feature := uint32(hash >> 32); feature < worst { // soon rare
			bin := &bins[feature%uint32(len(bins))]
			*bin = min(*bin, feature)
			worst = max(bins[0], bins[1], bins[2], bins[3])
		}
	}
}

func (s *sketch) shared(other *sketch) (n int) {
	for i, feature := range s {
		if feature == other[i] && feature != noFeature {
			n++
		}
	}
	return n
}

// findVersions gives each file that has no parent the earlier one that it is a
// version of, if any. Of the files that share enough with it, that is the one
// with which it shares the rarest feature: a common one is only a licence or the
// template of a page. Beside sorting, it takes time linear in their number.
func findVersions(files []*likeness) {
	holders := make([]uint64, 0, len(files)) // a feature, and the number of a file
	for bin := range features {
		holders = holders[:0]
		for i, f := range files {
			if f.sketch[bin] != noFeature && !f.same {
				holders = append(holders, uint64(f.sketch[bin])<<32|uint64(i))
			}
		}
		slices.Sort(holders)
		for rest := holders; len(rest) > 0; {
			n := 1
			for n < len(rest) && rest[n]>>32 == rest[0]>>32 {
				n++
			}
			for i := 1; i < n; i++ {
				earlier, f := files[uint32(rest[i-1])], files[uint32(rest[i])]
				if (f.parent == nil || n < f.commonness) && f.sketch.shared(&earlier.sketch) >= minShared {
					f.parent, f.commonness = earlier, n
				}
			}
			rest = rest[n:]
		}
	}
}
