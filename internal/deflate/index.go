package deflate

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// The index finds matches as zlib does: it links each position to the last one
// whose first three bytes have the same hash, and a search walks those links.
//
// Most of that walk is spent on candidates that share three bytes and no more.
// So a second chain links positions by a longer key. With a key of 4 it is the
// chain that other encoders use. With a key of 3 it is only a faster way to the
// same result: it links by shortcutKey bytes, and the rank of each position in
// the first chain says whether the plain walk would have come that far.

const (
	// ring is the size of the tables that are indexed by the low bits of a
	// position. It holds the window, and as much again for looking ahead.
	ring = 1 << 16

	// batch is how many positions are inserted at once, where none are skipped.
	batch = 1 << 10

	// overhang is how far past a position a search reads.
	overhang = maxMatch + 14

	shortcutKey   = 5
	shortcutDepth = 32 // a shorter walk is not worth a second chain
)

// links has the distance from each position to the one before it in its chain,
// or math.MaxUint16 if that is further.
type links [ring]uint16

type index struct {
	profile
	shortcut bool

	// The text is window and then plain, and positions count from its start.
	window, plain []byte
	end           int

	copied   int                   // positions before this are in text
	inserted int                   // and before this, in the chains or skipped
	text     [ring + overhang]byte // its start is repeated at its end

	// A head is base plus the last position with that hash. Raising base puts
	// them all out of reach, which spares clearing them for each run.
	base, top           uint32
	shortHead, longHead [1 << 16]uint32
	short, long         links
	rank                [ring]uint16
}

// reset forgets all candidates. The next ones will be from pos on.
func (x *index) reset(p profile, window, plain []byte, pos int) {
	x.profile, x.window, x.plain, x.end = p, window, plain, len(window)+len(plain)
	x.shortcut = p.key == 3 && p.depth >= shortcutDepth && !p.skips()
	x.copied, x.inserted = pos, pos
	if x.top > math.MaxUint32-2*MaxPlain {
		clear(x.shortHead[:])
		clear(x.longHead[:])
		x.top = 0
	}
	x.base = x.top + ring
	x.top = x.base + uint32(x.end)
}

// load returns the 8 bytes at a position.
func (x *index) load(at uint16) uint64 { return binary.LittleEndian.Uint64(x.text[at:]) }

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
	from, to := max(x.inserted, pos-WindowSize), pos+1
	if !x.skips() {
		to = min(pos+batch, x.end)
	}
	if to+overhang > x.copied {
		x.copied = max(x.copied, pos-WindowSize)
		x.copyText(min(pos+batch, x.end) + overhang)
	}
	x.inserted = to

	shift, mask := uint(x.hashBits+2)/3&7, uint32(1)<<(x.hashBits&31)-1
	for p := from; p < to; p++ {
		at, here := uint16(p), x.base+uint32(p)
		b := x.text[at:][:3]
		head := &x.shortHead[uint16(((uint32(b[0])<<shift^uint32(b[1]))<<shift^uint32(b[2]))&mask)]
		back := uint16(min(here-*head, math.MaxUint16))
		x.short[at], x.rank[at], *head = back, x.rank[at-back]+1, here
	}
	if x.key == 4 || x.shortcut {
		factor := uint64(0x1E35A7BD) << 32
		if x.shortcut {
			factor = 0x9E3779B185 << (64 - 8*shortcutKey) & math.MaxUint64
		}
		for p := from; p < to; p++ {
			at, here := uint16(p), x.base+uint32(p)
			head := &x.longHead[x.load(at)*factor>>48]
			x.long[at], *head = uint16(min(here-*head, math.MaxUint16)), here
		}
	}
}

// pass tells that the token at pos is t.
func (x *index) pass(pos int, t token) {
	if t.length() > x.insert {
		x.prepare(pos)
		x.inserted = pos + t.length()
	}
}

// common returns for how many bytes two positions agree, up to limit.
func (x *index) common(a, b uint16, limit int) int {
	for n := 0; n < limit; n += 8 {
		if differ := x.load(a+uint16(n)) ^ x.load(b+uint16(n)); differ != 0 {
			return min(n+bits.TrailingZeros64(differ)/8, limit)
		}
	}
	return limit
}

// bounds returns the greatest length and distance of a match at pos.
func (x *index) bounds(pos int) (limit, reach int) {
	limit = min(maxMatch, x.end-pos)
	if x.key == 3 {
		pos-- // zlib takes position 0 for the end of a chain
	}
	return limit, min(x.reach, pos)
}

// find returns the longest match at pos among depth candidates, and the nearest
// of those, if it is longer than best. A nice one ends the search.
func (x *index) find(pos, best, depth int) token {
	limit, reach := x.bounds(pos)
	if best >= limit {
		return noToken
	}
	x.prepare(pos)
	s := search{at: uint16(pos), limit: limit, reach: reach, depth: depth, nice: min(x.nice, limit)}
	switch {
	case x.key == 4:
		if t := x.walk(&x.long, &s, max(best, 3)); t != noToken || best >= 3 {
			return t
		}
		s.depth, s.nice, s.limit = min(depth, threeDepth), 3, 3
	case x.shortcut && limit >= shortcutKey:
		t, sure := x.walkShortcut(&s, max(best, shortcutKey-1))
		if sure {
			if t != noToken || best >= shortcutKey-1 {
				return t
			}
			s.nice = shortcutKey - 1 // there is none longer
		}
	}
	return x.walk(&x.short, &s, best)
}

// threeDepth is how many candidates are tried for a match of three bytes, where
// the key is longer.
const threeDepth = 8

// A search is the bounds of one walk.
type search struct {
	at                        uint16
	limit, reach, depth, nice int
}

func (x *index) walk(chain *links, s *search, best int) (found token) {
	// Only a candidate that agrees in the bytes that end at best can be longer.
	skip, mask := uint16(max(best, 3)-3), uint32(math.MaxUint32)
	if best < 3 {
		mask >>= 8
	}
	want := uint32(x.load(s.at + skip))
	at, distance := s.at, 0
	for range s.depth {
		back := chain[at]
		if distance += int(back); distance > s.reach {
			break
		}
		if at -= back; (uint32(x.load(at+skip))^want)&mask != 0 {
			continue
		}
		if n := x.common(at, s.at, s.limit); n > best {
			if found = match(n, distance); n >= s.nice {
				break
			}
			best, skip, mask = n, uint16(n-3), math.MaxUint32
			want = uint32(x.load(s.at + skip))
		}
	}
	return found
}

// walkShortcut returns what walk would on the short chain, for a best of at least
// shortcutKey-1. It gives up where colliding hashes make it the longer way.
func (x *index) walkShortcut(s *search, best int) (found token, sure bool) {
	skip := uint16(best - 3)
	want, first, rank := uint32(x.load(s.at+skip)), uint32(x.load(s.at)), x.rank[s.at]
	at, distance := s.at, 0
	for range 2 * s.depth {
		back := x.long[at]
		if distance += int(back); distance > s.reach {
			return found, true
		}
		at -= back
		if int(rank-x.rank[at]) > s.depth && uint32(x.load(at)) == first {
			return found, true
		}
		if uint32(x.load(at+skip)) != want {
			continue
		}
		if n := x.common(at, s.at, s.limit); n > best {
			if found = match(n, distance); n >= s.nice {
				return found, true
			}
			best, skip = n, uint16(n-3)
			want = uint32(x.load(s.at + skip))
		}
	}
	return noToken, false
}

const (
	maxSurvey = 1024

	// surveyBytes ends a survey in text that repeats itself, where comparing
	// with every candidate would be slow.
	surveyBytes = 8 << 10
)

// candidates appends the matches at pos that a correction can name by their
// place, nearest first.
func (x *index) candidates(list []token, pos int) []token {
	limit, reach := min(maxMatch, x.end-pos), min(WindowSize, pos)
	x.prepare(pos)
	at, distance, total := uint16(pos), 0, 0
	for range x.survey {
		back := x.short[at]
		if distance += int(back); distance > reach || total >= surveyBytes {
			break
		}
		at -= back
		if n := x.common(at, uint16(pos), limit); n >= minMatch {
			list = append(list, match(n, distance))
			total += n
		}
	}
	return list
}

// repeats reports whether t is a match that can stand at pos, which is prepared.
func (x *index) repeats(pos int, t token) bool {
	n, d := t.length(), t.distance()
	return d >= 1 && d <= min(WindowSize, pos) && n >= minMatch && n <= min(maxMatch, x.end-pos) &&
		x.common(uint16(pos), uint16(pos-d), n) == n
}
