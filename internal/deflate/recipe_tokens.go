package deflate

import (
	"context"
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
)

const (
	// After trusted right guesses in a row, only their number is a context. Where
	// the profile is exact, few chances then have to learn that.
	trusted   = 128
	maxStreak = 1<<16 - 1

	// checkEvery is how many bytes are parsed between looks at the context. The
	// slowest text takes some tens of milliseconds for them.
	checkEvery = 4 << 10
)

type tokenModel struct {
	streak int // of right guesses

	sure       [17]chance            // by the size of the streak
	first      [situations][3]chance // and by the streak
	second     [situations]chance
	isLiteral  [situations]chance
	roundabout chance

	listed   [2]chance          // by whether the guess was a literal
	length   [3][3][4][4]chance // see listedLength
	whole    [2]chance          // by whether the nearest candidate is whole
	place    [2][4]number       // by whether it is whole, and by the length
	unlisted [2]number          // the length and the distance
}

// A piece is tokens that follow each other in a block.
type piece struct {
	tokens []token
	toEnd  bool // they take all the text that is left, and are fewer than maxPiece

	ctx              context.Context
	misses, lastMiss int // how many guesses were wrong, and the last of them
}

// piece codes c.tokens.
func (r *recipe) piece(f frame, c *piece) error {
	n := len(c.tokens)
	if c.toEnd {
		n = untilEnd
	}
	if n = r.size(f, n); n > maxPiece {
		return fault.Corrupt("a DEFLATE recipe has too many tokens at once")
	}
	toEnd := n == untilEnd
	if toEnd {
		n = maxPiece
	}
	p, tokens, check := &r.parser, c.tokens[:n], 0
	c.misses = 0
	for i, t := range tokens {
		if p.pos >= check {
			if p.pos == p.end && toEnd {
				tokens = tokens[:i]
				break
			}
			if p.pos == p.end {
				return fault.Corrupt("a DEFLATE recipe has more tokens than text")
			}
			if err := c.ctx.Err(); err != nil {
				return err
			}
			check = min(p.pos+checkEvery, p.end)
		}
		g, m := p.guess(), &r.tokens
		odds := &m.sure[bits.Len(uint(m.streak))]
		if m.streak < trusted {
			odds = &m.first[g.situation][digit(m.streak > 0)+digit(m.streak > 15)]
		}
		actual := g.first
		if r.flag(odds, t&^roundabout == g.first) {
			m.streak = min(m.streak+1, maxStreak)
		} else {
			p.wrong()
			m.streak, c.misses, c.lastMiss = 0, c.misses+1, i
			if actual = r.correct(g, t&^roundabout); actual == noToken || !r.reading && actual != t&^roundabout {
				return fault.Corrupt("a DEFLATE recipe has a match that the text does not")
			}
		}
		if actual.length() == maxMatch && r.flag(&m.roundabout, t&roundabout != 0) {
			actual |= roundabout
		}
		tokens[i] = actual
		p.advance(actual)
	}
	c.tokens = tokens
	return nil
}

// correct codes a token that is not the first guess. It returns noToken if what
// it reads is impossible.
func (r *recipe) correct(g guess, t token) token {
	m, p := &r.tokens, &r.parser
	if g.second != noToken && r.flag(&m.second[g.situation], t == g.second) {
		return g.second
	}
	if g.first != literal && g.second != literal && r.flag(&m.isLiteral[g.situation], t == literal) {
		return literal
	}
	list := p.candidates(r.candidates[:0], p.pos)
	r.candidates = list
	at := -1
	if !r.reading {
		at = slices.IndexFunc(list, func(c token) bool { return c.distance() == t.distance() })
	}
	if len(list) > 0 && r.flag(&m.listed[digit(g.first == literal)], at >= 0) {
		return r.listedMatch(list, at, r.listedLength(list, g, t.length()))
	}
	length := minMatch + r.number(&m.unlisted[0], t.length()-minMatch)
	distance := 1 + r.number(&m.unlisted[1], t.distance()-1)
	if !p.repeats(p.pos, length, distance) {
		return noToken
	}
	return match(length, distance)
}

// listedLength codes the length of a match with one of list, from the longest down.
func (r *recipe) listedLength(list []token, g guess, length int) int {
	// 1 where a candidate has just that length, and 2 if no nearer one is longer.
	var ends [maxMatch + 1]uint8
	longest := 0
	for _, c := range list {
		n := c.length()
		ends[n] = max(ends[n], uint8(1+digit(n > longest)))
		longest = max(longest, n)
	}
	for n := longest; n > minMatch; n-- {
		guessed := digit(n == g.first.length() || n == g.second.length()) + digit(n >= g.first.length())
		if r.flag(&r.tokens.length[ends[n]][guessed][min(longest-n, 3)][min(n-minMatch-1, 3)], n == length) {
			return n
		}
	}
	return minMatch
}

// listedMatch codes that a match of the given length is with list[at]. It is
// whole if the candidate is no longer than that.
func (r *recipe) listedMatch(list []token, at, length int) token {
	m := &r.tokens
	nearest := list[slices.IndexFunc(list, func(c token) bool { return c.length() >= length })]
	whole := r.flag(&m.whole[digit(nearest.length() == length)], at >= 0 && list[at].length() == length)
	alike, place := list[:0], 0
	for i, c := range list {
		if c.length() >= length && whole == (c.length() == length) {
			alike = append(alike, c)
			place += digit(i < at)
		}
	}
	if len(alike) > 1 {
		place = r.number(&m.place[digit(whole)][min(length-minMatch, 3)], place)
	}
	if place >= len(alike) {
		return noToken
	}
	return match(length, alike[place].distance())
}
