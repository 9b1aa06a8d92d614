// Package repeats finds long stretches of data that also lie earlier in it, at
// several gigabytes a second.
//
// It does not look at every byte. It indexes one place in 32, and looks up one
// in 33. The two steps have no common factor, so whatever the distance of a
// repeat, one of any 32 lookups in it meets a place that was indexed.
package repeats

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/tarc-project/tarc/internal/pages"
)

// MinSize is the size of the shortest repeat. Codecs do better on shorter ones
// than a cut would.
const MinSize = 2048

const (
	indexStep  = 32
	lookupStep = indexStep + 1
	round      = indexStep * lookupStep // lookups this far apart meet the same alignment
	// keySize is how far the bytes of a key are spread. Wide keys keep the
	// phrases that every text repeats from hiding the source of a long repeat.
	keySize = 128
)

// A Repeat is a range of the data that also lies Distance bytes back.
type Repeat struct{ Start, End, Distance int }

// Size returns the number of bytes in r.
func (r Repeat) Size() int { return r.End - r.Start }

// A Finder finds the repeats of one piece of data, from front to back. The zero
// value is ready for use.
type Finder struct {
	// Found ascends. No repeat overlaps another, or its own source.
	Found []Repeat

	// A slot holds the latest place with a key, in steps and from 1. Its other
	// bits are more of the key, so that few lookups need to touch the data.
	slots   []uint32
	indexed int // the next place to index
}

// Scan adds the repeats that show between start and end. From one call to the
// next the ranges must ascend, and data may have grown.
func (f *Finder) Scan(data []byte, start, end int) {
	if len(data) < 2*MinSize {
		return
	}
	if steps := len(data) / indexStep; steps > len(f.slots) {
		f.slots, f.indexed = pages.Make[uint32](1<<bits.Len(uint(steps-1))), 0
	}
	end = min(end, len(data)-keySize)
	for at := max(start, f.done(), MinSize); at < end; {
		f.index(data, at-MinSize)
		stop := min(at+round, end)
		for at < stop {
			distance := f.lookup(data, at)
			if distance == 0 {
				at += lookupStep
				continue
			}
			r := f.longest(data, at, distance)
			if r.Size() >= MinSize {
				f.add(data, r)
			}
			// Going on in whole steps keeps the order of the alignments.
			at += (max(r.End, f.done(), at)-at)/lookupStep*lookupStep + lookupStep
		}
	}
}

// done returns where the last repeat ends.
func (f *Finder) done() int {
	if len(f.Found) == 0 {
		return 0
	}
	return f.Found[len(f.Found)-1].End
}

func key(b *[keySize]byte) uint64 {
	const odd1, odd2 = 0x9E3779B185EBCA87, 0xC2B2AE3D27D4EB4F
	load := binary.LittleEndian.Uint64
	high, low := bits.Mul64(load(b[0:])+load(b[80:])*odd1^odd2, load(b[40:])+load(b[120:])*odd2^odd1)
	return high ^ low
}

// index notes the places up to last.
func (f *Finder) index(data []byte, last int) {
	slots, at := f.slots, f.indexed
	mask := uint32(len(slots) - 1)
	for ; at <= last; at += indexStep {
		k := key((*[keySize]byte)(data[at:]))
		slots[uint32(k>>32)&mask] = uint32(k)&^mask | uint32(at/indexStep+1)
	}
	f.indexed = at
}

// lookup returns how far back the key at a place was last indexed, or 0.
func (f *Finder) lookup(data []byte, at int) int {
	k, mask := key((*[keySize]byte)(data[at:])), uint32(len(f.slots)-1)
	if step := f.slots[uint32(k>>32)&mask] ^ uint32(k)&^mask; step-1 < mask {
		return at - int(step-1)*indexStep
	}
	return 0
}

// longest returns the match at a place. Of several versions of a text the first
// to be found is any, so it tries whether another goes on where that one ends.
func (f *Finder) longest(data []byte, at, distance int) Repeat {
	best := f.extend(data, at, distance)
	if best.Size() < MinSize/4 {
		return best
	}
	for other := at + lookupStep; other < min(at+round, best.End, len(data)-keySize); other += lookupStep {
		d := f.lookup(data, other)
		if d == 0 || d == best.Distance || best.End == len(data) || data[best.End] != data[best.End-d] {
			continue
		}
		if r := f.extend(data, other, d); r.Size() > best.Size() {
			best = r
		}
	}
	return best
}

// extend returns as much around a place as also lies distance bytes back.
func (f *Finder) extend(data []byte, at, distance int) Repeat {
	floor := max(f.done(), distance, at-distance)
	start := at - commonSuffix(data[floor:at], data[floor-distance:at-distance])
	end := at + commonPrefix(data[at:at+min(len(data)-at, distance-(at-start))], data[at-distance:])
	return Repeat{start, end, distance}
}

// add notes r. Where the data has a period, r was stopped by its own start, and
// repeats of twice the distance each follow it.
func (f *Finder) add(data []byte, r Repeat) {
	for r.Size() >= MinSize {
		f.Found = append(f.Found, r)
		if r.Size() < r.Distance {
			return
		}
		r = f.extend(data, r.End, 2*r.Distance)
	}
}

// stride is how much is compared at once, before the byte that differs is sought.
const stride = 64

func commonPrefix(a, b []byte) (n int) {
	for n+stride <= len(a) && bytes.Equal(a[n:n+stride], b[n:n+stride]) {
		n += stride
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}

// commonSuffix takes slices of one length.
func commonSuffix(a, b []byte) int {
	i := len(a)
	for i >= stride && bytes.Equal(a[i-stride:i], b[i-stride:i]) {
		i -= stride
	}
	for i > 0 && a[i-1] == b[i-1] {
		i--
	}
	return len(a) - i
}
