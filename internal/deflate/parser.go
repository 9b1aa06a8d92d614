package deflate

import "math/bits"

// A guess is what the parser expects at a position.
type guess struct {
	first, second token // the second may be noToken
	situation     int   // sorts guesses by how often they are right
}

// The situations of the rules that look ahead. Those of a plan follow.
const (
	nothingFound = 0
	putOff       = 1 // plus how much longer the later match is, up to 2
	taken        = 4 // plus the length above minMatch, up to 11
	planned      = 16
	situations   = planned + planSituations
)

// Deep searches are slow in text that repeats itself, and right guesses then make
// up for it with long matches. A recipe that refused them all would have such a
// search made for each byte. So each wrong guess casts doubt on some more of the
// text ahead, and while there is much of that, searches are shallow.
const (
	doubtPerMiss = 64
	muchDoubt    = 16 << 10
	shallowDepth = 256
)

// A parser predicts tokens. It is told the true one after each guess, so one
// wrong guess does not spoil the next.
type parser struct {
	index
	pos   int
	doubt int // the position that it reaches

	// A match that an earlier one was put off for, and its position.
	later token
	due   int

	plan plan
}

// start begins to parse at pos, with the window before it as candidates.
func (p *parser) start(settings profile, window, plain []byte, pos int) {
	p.pos, p.doubt, p.later, p.plan.end = max(0, pos-WindowSize), 0, noToken, 0
	p.reset(settings, window, plain, p.pos)
	// Which positions the encoder skipped is not known. Parsing as it did finds
	// most of them.
	for p.skips() && p.pos+maxMatch <= pos {
		p.advance(p.guess().first)
	}
	p.pos = pos
}

// advance moves past the token t.
func (p *parser) advance(t token) {
	if t != literal {
		p.later = noToken
		if t.length() > p.insert {
			p.skipInside(p.pos, t.length())
		}
	}
	p.pos += t.length()
}

// wrong tells that the last guess was.
func (p *parser) wrong() { p.doubt = min(max(p.doubt, p.pos)+doubtPerMiss, p.pos+2*muchDoubt) }

// skip moves past the n bytes of a stored block.
func (p *parser) skip(n int) {
	p.pos += n
	p.later = noToken
}

func (p *parser) guess() guess {
	if p.rule == cheapest {
		return p.followPlan()
	}
	now, depth := p.later, p.depth
	if p.doubt > p.pos+muchDoubt {
		depth = min(depth, shallowDepth)
	}
	switch {
	case now == noToken:
		now = p.find(p.pos, p.shortest-1, depth)
		if now == noToken {
			return guess{literal, noToken, nothingFound}
		}
		if now.length() == p.shortest && now.distance() > p.far {
			return guess{literal, now, nothingFound}
		}
	case p.pos < p.due:
		return guess{literal, noToken, putOff}
	}
	p.later = noToken
	if now.length() < p.lazy {
		if p.later, p.due = p.lookAhead(now, depth); p.later != noToken {
			return guess{literal, now, putOff + min(p.later.length()-now.length(), 2)}
		}
	}
	return guess{now, literal, taken + min(now.length()-minMatch, 11)}
}

// lookAhead returns the match to put now off for, if any, and its position.
func (p *parser) lookAhead(now token, depth int) (token, int) {
	if p.rule == longer {
		if now.length() >= p.good {
			depth /= 4
		}
		return p.find(p.pos+1, now.length(), depth), p.pos + 1
	}
	for ahead := 1; ahead <= p.rule; ahead++ {
		t := p.find(p.pos+ahead, now.length()-1, depth>>ahead)
		if t != noToken && worth(t)-worth(now) > 4*ahead-2 {
			return t, p.pos + ahead
		}
	}
	return noToken, 0
}

// worth is about the number of bits that a match saves.
func worth(t token) int { return 4*t.length() - bits.Len(uint(t.distance())) }
