package split

import "encoding/binary"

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

// findRepeats returns long repeats in ascending order. None overlaps another or
// its own source.
func findRepeats(src []byte) (found []repeat) {
	if len(src) < 2*minRepeat {
		return nil
	}
	anchors := make(map[uint32]int, len(src)>>anchorBits)
	done := 0 // where the last repeat ends
	var hash uint32
	for i := 0; i < len(src); i++ {
		if hash = hash<<1 + gear[src[i]]; hash>>(32-anchorBits) != 0 || i < anchorSize {
			continue
		}
		key := hash ^ binary.LittleEndian.Uint32(src[i-anchorSize:])*0x9E3779B1
		first, ok := anchors[key]
		if !ok {
			anchors[key] = i
			continue
		}
		if i-first < minRepeat {
			continue
		}
		r := grow(src, i, i-first, done)
		if r.end-r.start >= minRepeat {
			found, done = append(found, r), r.end
		}
		i = max(i, r.end-1) // what was compared is not compared again
	}
	return found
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
	repeats, pieces := findRepeats(c.src), c.pieces
	c.pieces = nil
	for _, p := range pieces {
		for len(repeats) > 0 && repeats[0].start < p.end {
			r := repeats[0]
			start, end := max(r.start, p.start), min(r.end, p.end)
			if isUTF16(p.class.Encoding) {
				start, end = start+(start-p.start)&1, end-(end-p.start)&1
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
