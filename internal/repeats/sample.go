package repeats

import (
	"github.com/cespare/xxhash/v2"
)

// Spacing is how far apart to take samples: a full block has some hundreds.
const Spacing = 64 << 10

const (
	sampleStep = 256 // from one place that a Sampler indexes to the next
	// A sample has one chance, which a later place with the same key would spoil.
	// So a key is of two stretches, this far apart: structured text repeats one
	// often, and both seldom.
	stretchSize, stretchGap = 64, 448
	// maxTries bounds the work for a sample in text of many short repeats.
	maxTries = 8
)

// A Sampler tells of single places whether they lie in a repeat, to estimate
// their share at a fraction of the cost of finding them. It indexes few places, and
// looks up all from the one in question until it must have met such a place. The
// zero value is ready for use.
type Sampler struct {
	table
	keys [sampleStep]uint64
}

// Repeats reports whether a repeat is at a place, or starts soon after it. From
// one call to the next the places must ascend, and data may have grown.
func (s *Sampler) Repeats(data []byte, at int) bool {
	if at < MinSize || at+sampleStep+stretchGap+stretchSize > len(data) {
		return false
	}
	s.reserve(6 * len(data) / sampleStep)
	for s.indexed <= at-MinSize {
		first := s.indexed / sampleStep
		keys := s.hash(data[s.indexed:], min(len(s.keys), (at-MinSize)/sampleStep-first+1), sampleStep)
		for i, key := range keys {
			s.put(key, first+i)
		}
		s.indexed += len(keys) * sampleStep
	}
	tries := 0
	for i, key := range s.hash(data[at:], sampleStep, 1) {
		if step, ok := s.get(key); ok {
			if extend(data[:min(len(data), at+i+MinSize)], at+i, at+i-step*sampleStep, at+i-MinSize).Size() >= MinSize {
				return true
			}
			if tries++; tries == maxTries {
				break
			}
		}
	}
	return false
}

// hash returns the keys at n places that are step bytes apart. Nearly all of the
// time is waiting for memory, so each kind of access has a tight loop of its own,
// in which the waits overlap. The first only fetches the data.
func (s *Sampler) hash(data []byte, n, step int) []uint64 {
	keys := s.keys[:n]
	for i := range keys {
		b := data[i*step:][:stretchGap+stretchSize]
		keys[i] = uint64(b[0] ^ b[stretchSize-1] ^ b[stretchGap] ^ b[len(b)-1])
	}
	for i := range keys {
		b := data[i*step:][:stretchGap+stretchSize]
		keys[i] = xxhash.Sum64(b[:stretchSize]) + 3*xxhash.Sum64(b[stretchGap:])
	}
	return keys
}
