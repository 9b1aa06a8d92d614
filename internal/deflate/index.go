package deflate

import (
	"encoding/binary"
	"math/bits"
)

// The index is like zlib's: it links each position to the last one whose first
// three bytes have the same hash. That is the short chain.
//
// The long chain links positions by more bytes. With a key of 4 it is the chain
// that other encoders search. With a key of 3 it is no part of the format, but a
// shortcut to the results of the short chain: see walkShortcut.

const (
	// ring is the size of the tables that are indexed by the low bits of a
	// position. It holds the window, and as much again for looking ahead.
	ring = 1 << 16
	lap  = ring / 2

	// batch is how many positions are inserted at once, where none are skipped.
	batch = 1 << 10

	// overhang is how far past a position a search reads.
	overhang = maxMatch + 14

	usualHashBits = 15

	shortcutKey   = 5  // with 4 the long chain is too long, and with 6 too often empty
	shortcutDepth = 32 // a shorter walk is not worth a second chain
)

// links has the distance from each position to the one before it in its chain,
// or something above maxReach if that is further.
type links [ring]uint16

// heads has the last position with each hash, counted from the start of the lap
// before this one, or 0 if it is earlier. Wider heads would need no ageing, but
// the tables would outgrow the second cache of many processors.
type heads struct {
	hashBits int
	table    [2 << 16]byte
}

func (h *heads) used() []byte { return h.table[:2<<h.hashBits] }

// swap makes v the head for a hash, and returns how far back the old one is.
func (h *heads) swap(hash, v uint16) uint16 {
	i := 2 * int(hash)
	old := binary.LittleEndian.Uint16(h.table[i : i+2 : i+2])
	binary.LittleEndian.PutUint16(h.table[i:i+2:i+2], v)
	return v - old
}

// age takes a lap from each head, four at a time.
func (h *heads) age() {
	for rest := h.used(); len(rest) >= 8; rest = rest[8:] {
		four := binary.LittleEndian.Uint64(rest)
		recent := four & 0x8000_8000_8000_8000
		binary.LittleEndian.PutUint64(rest, four&(recent-recent>>15))
	}
}

type index struct {
	profile
	bounds
	shortcut bool
	factor   uint64 // hashes the key of the long chain, and is 0 if there is none

	// The text is window and then plain, and positions count from its start.
	window, plain []byte
	end           int

	copied   int // positions before this are in text
	inserted int // and before this, in the chains or skipped
	lapEnd   int

	text                [ring + overhang]byte // its start is repeated at its end
	shortHead, longHead heads
	short, long         links
	rank                [ring]uint16 // one more than that of the last in the short chain
}

// reset forgets all candidates. The next ones will be from pos on.
func (x *index) reset(p profile, window, plain []byte, pos int) {
	x.profile, x.window, x.plain, x.end = p, window, plain, len(window)+len(plain)
	x.shortcut = p.key == 3 && p.depth >= shortcutDepth && !p.skips()
	// The factors are shifted so that only the bytes of the key count.
	switch {
	case p.key == 4:
		x.shortHead.hashBits, x.longHead.hashBits, x.factor = usualHashBits, p.hashBits, 0x1E35A7BD<<32
	case x.shortcut:
		x.shortHead.hashBits, x.longHead.hashBits, x.factor = p.hashBits, usualHashBits, 0x9E3779B185<<(64-8*shortcutKey)
	default:
		x.shortHead.hashBits, x.longHead.hashBits, x.factor = p.hashBits, 0, 0
	}
	x.copied = pos
	x.restart(pos)
}

func (x *index) restart(pos int) {
	clear(x.shortHead.used())
	clear(x.longHead.used())
	x.copied, x.inserted, x.lapEnd = max(x.copied, pos), pos, pos+lap
}

// load returns the 8 bytes at a position.
func (x *index) load(pos int) uint64 {
	i := int(uint16(pos))
	return binary.LittleEndian.Uint64(x.text[i : i+8 : i+8])
}

// common returns for how many bytes two positions agree, up to limit.
func (x *index) common(a, b, limit int) int {
	for n := 0; n < limit; n += 8 {
		if differ := x.load(a+n) ^ x.load(b+n); differ != 0 {
			return min(n+bits.TrailingZeros64(differ)/8, limit)
		}
	}
	return limit
}

// copyText brings the text into the ring up to end. Past its end are zeros.
func (x *index) copyText(end int) {
	for x.copied < end {
		at := x.copied % ring
		part := x.text[at:min(ring, at+end-x.copied)]
		switch n := len(x.window); {
		case x.copied < n:
			part = part[:copy(part, x.window[x.copied:])]
		case x.copied < x.end:
			part = part[:copy(part, x.plain[x.copied-n:])]
		default:
			clear(part)
		}
		if at < overhang {
			copy(x.text[ring+at:], part)
		}
		x.copied += len(part)
	}
}

// prepare inserts the positions up to pos, so that it can be searched.
func (x *index) prepare(pos int) {
	if pos >= x.inserted {
		x.insertThrough(pos)
	}
}

func (x *index) insertThrough(pos int) {
	if x.inserted < pos-WindowSize {
		x.restart(pos - WindowSize)
	}
	end := pos + 1
	if !x.skips() {
		end = min(pos+batch, x.end)
	}
	if end+overhang > x.copied {
		x.copyText(min(pos+batch, x.end) + overhang)
	}
	for x.inserted < end {
		if x.inserted >= x.lapEnd {
			x.shortHead.age()
			x.longHead.age()
			x.lapEnd += lap
		}
		to := min(end, x.lapEnd)
		x.linkShort(x.inserted, to)
		if x.factor != 0 {
			x.linkLong(x.inserted, to)
		}
		x.inserted = to
	}
}

func (x *index) linkShort(from, to int) {
	size := uint(x.shortHead.hashBits)
	shift, mask, toHead := (size+2)/3&7, uint16(1<<(size&31)-1), uint16(-x.lapEnd)
	hash := uint16(x.text[uint16(from)])<<shift ^ uint16(x.text[uint16(from+1)])
	for at := uint16(from); at != uint16(to); at++ {
		hash = (hash<<shift ^ uint16(x.text[int(at)+2])) & mask
		x.short[at] = x.shortHead.swap(hash, at+toHead)
	}
}

func (x *index) linkLong(from, to int) {
	factor, drop, toHead := x.factor, uint(64-x.longHead.hashBits)&63, uint16(-x.lapEnd)
	for at := uint16(from); at != uint16(to); at++ {
		x.long[at] = x.longHead.swap(uint16(x.load(int(at))*factor>>drop), at+toHead)
		x.rank[at] = x.rank[at-x.short[at]] + 1
	}
}

// skipInside keeps the inner positions of a match at pos out of the chains.
func (x *index) skipInside(pos, length int) {
	x.prepare(pos)
	x.inserted = pos + length - x.tail
}
