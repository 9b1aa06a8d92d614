package wide

import (
	"github.com/tarc-project/tarc/codecs/internal/lockstep"
)

// A habit is the shape that a word last had, after a word or after some mark,
// and above that a bit for each of the last four times: whether it had the shape
// of the time before. The shape is stored so that zero is a space and no capital.
type habit uint8

func (h habit) shape() shape { return shape(h&15) ^ spaceShape }
func (h habit) kept() uint32 { return uint32(h >> 4) }

// keep notes that the word had its shape again.
func (h *habit) keep() { *h = *h&0x70<<1 | 0x10 | *h&15 }

// change notes that the word had the shape s, which was not expected. Where a
// line was wrapped says nothing about the word, so that counts as a space.
func (h *habit) change(s shape) {
	if s >= lineShape {
		s = spaceShape + shape(caseOf[s&15])
	}
	if s == h.shape() {
		h.keep()
	} else {
		*h = *h&0x70<<1 | habit(s^spaceShape)
	}
}

// The kinds of guess in a shape's walk. The usual shape is graded by its
// forecast, and a match's by the trail of its token.
const (
	refutedShape = forecastGrades // a flag has said that it is wrong
	matchedKinds = refutedShape + 1
	shapeKinds   = matchedKinds + 16
)

// What the better match says of a shape.
const (
	otherWord = iota // nothing
	sameShape        // it has the usual one
	otherShape
	wasRefuted = 2 // is added if it is known to be wrong
)

// codeShapes codes the shapes of the words in a set of lanes. Where the forecast
// is sure of the usual shape, a flag takes the place of a step.
func (m *model) codeShapes(shaped uint32) {
	for left := shaped; left != 0; left &= left - 1 {
		m.foreseeShape(&m.lanes[lockstep.Lowest(left)])
	}
	unusual := uint32(0)
	for left := shaped; left != 0; left &= left - 1 {
		l := &m.lanes[lockstep.Lowest(left)]
		want, sure := shapes[m.text[l.at]&63], l.usual.Logit > m.sureShape
		if sure && m.coder.Flag(want == l.shape, l.usual.Chance) {
			m.usuals.Learn(&l.usual, true)
			l.habit.keep()
			continue
		}
		unusual |= left & -left
		m.adviseShape(l, &m.walkers[lockstep.Lowest(left)], sure)
		m.walkers[lockstep.Lowest(left)].Path = lockstep.FlatPath(uint32(want))
	}
	if unusual == 0 {
		return
	}
	m.shapes.Step(m.coder, m.walkers, unusual, unusual)
	for left := unusual; left != 0; left &= left - 1 {
		l, s := &m.lanes[lockstep.Lowest(left)], shape(m.walkers[lockstep.Lowest(left)].Symbol)
		m.usuals.Learn(&l.usual, s == l.shape)
		l.habit.change(s)
		l.shape = s
	}
}

// foreseeShape gives the lane's token its usual shape, and forecasts whether that is right.
func (m *model) foreseeShape(l *lane) {
	w, afterMark := &m.words[l.number], bit(l.sinceMark == 0)
	if l.habit = &w.habit; afterMark != 0 || l.number >= m.symbols {
		l.habit = &m.habits[(w.key+l.keys[0]&-afterMark*keyMultiplier)*keyMultiplier>>16]
	}
	l.shape = l.habit.shape()
	usual, kept := uint32(l.shape), l.habit.kept()
	l.verdict = (sameShape + bit(l.guess.shape() != l.shape) + wasRefuted*bit(m.refuted(l))) & -bit(l.guess.number() == l.number)
	ending, over := l.ending(w)
	// A word that is set in its habit needs no cells of its own, which would miss the cache.
	own := -(bit(kept != 15) | afterMark)
	m.usuals.Predict(&l.usual,
		(w.key&own+usual)<<5|l.shapes&15<<1|afterMark,
		l.keys[0]&own<<5|usual&3<<3|uint32(w.traits&isCased)|kept&3,
		((usual<<3|l.verdict)<<4|kept)<<4|over,
		(l.pageWidth>>4<<2|afterMark<<1|uint32(w.traits&isMark))<<8|ending)
}

// adviseShape gives the walker the features of the lane's shape, and two guesses.
func (m *model) adviseShape(l *lane, walker *lockstep.Lane, refuted bool) {
	usual := lockstep.Guess{Path: lockstep.FlatPath(uint32(l.shape)), Kind: grade(&l.usual)}
	if refuted {
		usual.Kind = refutedShape
	}
	matched := lockstep.Guess{Path: lockstep.NoPath}
	if l.verdict != otherWord {
		matched = lockstep.Guess{Path: lockstep.FlatPath(uint32(l.guess.shape())), Kind: matchedKinds + l.guess.trail()}
	}
	if l.verdict > otherShape {
		matched.Kind = refutedShape
	}
	walker.Guesses = [2]lockstep.Guess{usual, matched}
	l.shapeFeatures(&walker.Features, &m.words[l.number])
	walker.Features[usualShape] = uint32(l.shape) | bit(refuted)<<4
	walker.Features[guessedShape] = uint32(matched.Path)&15 | l.verdict<<4
}
