package split

import (
	"bytes"
	"encoding/binary"
)

// Long repeats are found through anchors: places, about one in 256, where a
// hash of the 32 bytes before has a certain form. Equal data has equal anchors.
const (
	anchorBits = 8
	anchorSize = 32
)

const minRepeat = 2048 // the models code shorter ones better than a cut would

// A repeat is a range of the block that also lies distance bytes back.
type repeat struct{ start, end, distance int }

// gear holds an arbitrary number for each byte.
var gear = func() (t [256]uint32) {
	x := uint32(1)
	for i := range t {
		x = x*1664525 + 1013904223
		t[i] = (x ^ x>>15) * 0x85EBCA6B
	}
	return t
}()

// A finder finds long repeats in a block.
type finder struct {
	src     []byte
	anchors map[uint32]int // where each was first seen
	found   []repeat       // in ascending order; none overlaps another or its own source
	done    int            // where the last repeat ends
}

// scan looks for anchors by the hash of the latest bytes.
func (f *finder) scan(start, end int) {
	var hash uint32
	src := f.src[:end]
	for i := max(start, f.done); i < len(src); i++ {
		if hash = hash<<1 + gear[src[i]]; hash>>(32-anchorBits) == 0 && i >= anchorSize {
			i = f.anchor(i, hash)
		}
	}
}

// skim is many times faster than scan, and serves where all bytes are equally
// common: its anchors are a certain pair of bytes, about one place in 1024.
func (f *finder) skim(start, end int) {
	const mark = 0xA7
	for i := max(start, f.done, anchorSize); i < end; i++ {
		next := bytes.IndexByte(f.src[i:end], mark)
		if next < 0 {
			return
		}
		if i += next; f.src[i-1]&3 == 0 {
			i = f.anchor(i, binary.LittleEndian.Uint32(f.src[i-4:]))
		}
	}
}

// anchor notes an anchor, or follows the repeat that it shows. It returns the
// last position compared, so that none is compared again.
func (f *finder) anchor(at int, hash uint32) int {
	key := hash ^ binary.LittleEndian.Uint32(f.src[at-anchorSize:])*0x9E3779B1
	first, ok := f.anchors[key]
	if !ok {
		f.anchors[key] = at
	}
	if !ok || at-first < minRepeat {
		return at
	}
	r := grow(f.src, at, at-first, f.done)
	if r.end-r.start >= minRepeat {
		f.found, f.done = append(f.found, r), r.end
	}
	return max(at, r.end-1)
}

// findRepeats returns the long repeats that start in the pieces.
func (c *cutter) findRepeats() []repeat {
	f := finder{src: c.src, anchors: map[uint32]int{}}
	for _, p := range c.pieces {
		switch {
		case p.distance != 0:
		case p.class.Kind == Packed:
			f.skim(p.start, p.end)
		case c.Repeats:
			f.scan(p.start, p.end)
		}
	}
	return f.found
}

// grow extends the match at a position both ways, but not back past floor.
func grow(src []byte, at, distance, floor int) repeat {
	r := repeat{at, at, distance}
	for r.start > max(floor, distance, at-distance) && src[r.start-1] == src[r.start-1-distance] {
		r.start--
	}
	for r.end < len(src) && r.end-r.start < distance && src[r.end] == src[r.end-distance] {
		r.end++
	}
	return r
}

// cutRepeats replaces what is repeated of the pieces with copies. It keeps the
// cuts an even distance from a piece's start, for the sake of UTF-16.
func (c *cutter) cutRepeats() {
	repeats, pieces := c.findRepeats(), c.pieces
	c.pieces = nil
	for _, p := range pieces {
		for len(repeats) > 0 && repeats[0].start < p.end {
			r := repeats[0]
			start, end := max(r.start, p.start), min(r.end, p.end)
			if isUTF16(p.class.Encoding) {
				start, end = start+(start-p.start)&1, end-(end-p.start)&1
			} else if p.class.Kind == Text {
				start, end = trimToLines(c.src, start, end, r.distance)
			}
			if p.distance == 0 && p.class.Kind != Framing && end-start >= minRepeat {
				before := p
				before.end, p.start = start, end
				c.add(before)
				c.add(piece{start: start, end: end, distance: r.distance})
			}
			if r.end > p.end {
				break
			}
			repeats = repeats[1:]
		}
		c.add(p)
	}
}
