// Package repeats finds long stretches of data that also lie earlier in it.
//
// It does not look at every byte. It indexes one place in 40, and looks up one
// in 41. The two steps have no common factor, so whatever the distance of a
// repeat, one of any 40 lookups in it meets a place that was indexed. A later
// place may have taken its slot, so the shortest repeats are sometimes missed.
package repeats

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// MinSize is the size of the shortest repeat. Codecs do better on shorter ones
// than a cut would.
const MinSize = 2048

const (
	indexStep  = 40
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

	table
	anchors map[uint32]int // where Skim first saw each
}

// Scan adds the repeats that show between start and end. From one call to the
// next the ranges must ascend, and data may have grown.
func (f *Finder) Scan(data []byte, start, end int) {
	if len(data) < 2*MinSize {
		return
	}
	f.reserve(len(data) / indexStep)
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
			f.add(data, r)
			// Going on in whole steps keeps the order of the alignments.
			at += (max(r.End, f.done(), at)-at)/lookupStep*lookupStep + lookupStep
		}
	}
}

// Skim is like Scan, but many times faster, for data in which all bytes are
// equally common. Its anchors are a certain pair of bytes, about one place in
// 1024. It sees only the sources that were skimmed too.
func (f *Finder) Skim(data []byte, start, end int) {
	const mark = 0xA7
	if f.anchors == nil {
		f.anchors = map[uint32]int{}
	}
	for at := max(start, f.done(), keySize); at < end; at++ {
		next := bytes.IndexByte(data[at:end], mark)
		if next < 0 {
			return
		}
		if at += next; data[at-1]&3 != 0 {
			continue
		}
		anchor := uint32(key((*[keySize]byte)(data[at-keySize:])))
		if first, ok := f.anchors[anchor]; !ok {
			f.anchors[anchor] = at
		} else if at-first >= MinSize {
			r := extend(data, at, at-first, f.done())
			f.add(data, r)
			at = max(at, r.End-1, f.done()-1)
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
	t := f.table
	for ; t.indexed <= last; t.indexed += indexStep {
		t.put(key((*[keySize]byte)(data[t.indexed:])), t.indexed/indexStep)
	}
	f.indexed = t.indexed
}

// lookup returns how far back the key at a place was last indexed, or 0.
func (f *Finder) lookup(data []byte, at int) int {
	if step, ok := f.get(key((*[keySize]byte)(data[at:]))); ok {
		return at - step*indexStep
	}
	return 0
}

// longest returns the match at a place. Of several versions of a text the first
// to be found is any, so it tries whether another goes on where that one ends.
func (f *Finder) longest(data []byte, at, distance int) Repeat {
	best := extend(data, at, distance, f.done())
	if best.Size() < MinSize/4 {
		return best
	}
	for other := at + lookupStep; other < min(at+round, best.End, len(data)-keySize); other += lookupStep {
		d := f.lookup(data, other)
		if d == 0 || d == best.Distance || best.End == len(data) || data[best.End] != data[best.End-d] {
			continue
		}
		if r := extend(data, other, d, f.done()); r.Size() > best.Size() {
			best = r
		}
	}
	return best
}

// extend returns as much around a place as also lies distance bytes back, but
// nothing before floor.
func extend(data []byte, at, distance, floor int) Repeat {
	floor = max(floor, distance, at-distance)
	start := at - commonSuffix(data[floor:at], data[floor-distance:at-distance])
	end := at + commonPrefix(data[at:at+min(len(data)-at, distance-(at-start))], data[at-distance:])
	return Repeat{start, end, distance}
}

// add notes r if it is long enough. Where the data has a period, r was stopped by
// its own start, and repeats of twice the distance each follow it.
func (f *Finder) add(data []byte, r Repeat) {
	for r.Size() >= MinSize {
		f.Found = append(f.Found, r)
		if r.Size() < r.Distance {
			return
		}
		r = extend(data, r.End, 2*r.Distance, r.End)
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
