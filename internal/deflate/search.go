package deflate

import "math"

const (
	// threeDepth is how many candidates are tried for a match of three bytes,
	// where the key is longer.
	threeDepth = 8

	maxSurvey = 1024

	// surveyBytes ends a survey in text that repeats itself, where comparing
	// with every candidate would be slow.
	surveyBytes = 8 << 10
)

// bounds are those of the search under way. As arguments they would crowd the
// inner loops out of the registers.
type bounds struct {
	floor  int // the first position within reach
	limit  int // the greatest length
	enough int // a length that ends the search
}

// find returns the longest match at pos among depth candidates, and the nearest
// of those, if it is longer than best. A nice one ends the search.
func (x *index) find(pos, best, depth int) token {
	limit := min(maxMatch, x.end-pos)
	if best >= limit {
		return noToken
	}
	x.prepare(pos)
	x.limit, x.enough = limit, min(x.nice, limit)
	if x.key == 4 {
		x.floor = max(pos-x.reach, 0)
		if t := x.walk(&x.long, pos, max(best, 3), depth); t != noToken || best >= 3 {
			return t
		}
		return x.findThree(pos, min(depth, threeDepth))
	}
	x.floor = max(pos-x.reach, 1) // zlib takes position 0 for the end of a chain
	if x.shortcut && limit >= shortcutKey {
		if t, sure := x.walkShortcut(pos, max(best, shortcutKey-1), depth); sure {
			if t != noToken || best >= shortcutKey-1 {
				return t
			}
			x.enough = shortcutKey - 1 // there is none longer
		}
	}
	return x.walk(&x.short, pos, best, depth)
}

// findThree returns the nearest match of three bytes from x.floor on.
func (x *index) findThree(pos, depth int) token {
	x.limit, x.enough = minMatch, minMatch
	return x.walk(&x.short, pos, minMatch-1, depth)
}

// seek follows chain from at to the next candidate that has want at offset, in
// the bits of mask. It returns that and the tries that are left. If there is none
// the position is negative: the complement of the last one, if the tries ran out.
func (x *index) seek(chain *links, at, tries, offset int, want, mask uint32) (int, int) {
	for floor := x.floor; tries > 0; {
		if at -= int(chain[uint16(at)]); at < floor {
			return -1, tries
		}
		if tries--; (uint32(x.load(at+offset))^want)&mask == 0 {
			return at, tries
		}
	}
	return ^at, 0
}

// walk is find on one chain.
func (x *index) walk(chain *links, pos, best, tries int) (found token) {
	// Only a candidate that agrees in the bytes that end at best can be longer.
	offset, mask := max(best, 3)-3, uint32(math.MaxUint32)
	if best < 3 {
		mask >>= 8
	}
	for at := pos; ; {
		if at, tries = x.seek(chain, at, tries, offset, uint32(x.load(pos+offset)), mask); at < 0 {
			return found
		}
		if n := x.common(at, pos, x.limit); n > best {
			if found = match(n, pos-at); n >= x.enough {
				return found
			}
			best, offset, mask = n, n-3, math.MaxUint32
		}
	}
}

// walkShortcut returns what walk would on the short chain, for a best of at least
// shortcutKey-1. All such matches are on the long chain too, among far fewer
// others, and their ranks say whether walk would have come to them. It is not
// sure if colliding hashes use up its tries.
func (x *index) walkShortcut(pos, best, depth int) (found token, sure bool) {
	const spareTries = 4
	tooDeep := func(at int) bool { return int(x.rank[uint16(pos)]-x.rank[uint16(at)]) > depth }
	for at, tries := pos, depth+spareTries; ; {
		if at, tries = x.seek(&x.long, at, tries, best-3, uint32(x.load(pos+best-3)), math.MaxUint32); at < 0 {
			return found, tries > 0 || tooDeep(^at) && x.common(^at, pos, minMatch) == minMatch
		}
		if n := x.common(at, pos, x.limit); n > best {
			if tooDeep(at) {
				return found, true
			}
			if found, best = match(n, pos-at), n; n >= x.enough {
				return found, true
			}
		}
	}
}

// candidates appends the matches at pos that a correction can name by their
// place, nearest first.
func (x *index) candidates(list []token, pos int) []token {
	limit, floor := min(maxMatch, x.end-pos), max(pos-maxReach, 0)
	x.prepare(pos)
	at, total := pos, 0
	for range x.survey {
		if at -= int(x.short[uint16(at)]); at < floor || total >= surveyBytes {
			break
		}
		if n := x.common(at, pos, limit); n >= minMatch {
			list = append(list, match(n, pos-at))
			total += n
		}
	}
	return list
}

// repeats reports whether there is such a match at pos, which is prepared.
func (x *index) repeats(pos, length, distance int) bool {
	return distance <= min(WindowSize, pos) && length <= min(maxMatch, x.end-pos) &&
		x.common(pos, pos-distance, length) == length
}
