package stage

import "github.com/tarc-project/tarc/internal/arith"

// The model that predicts which spaces were line breaks. Each decision looks up
// one weight in each of a few tables. The weights add up to the logarithm of the
// odds, and all of them then move to lessen the error.

const (
	maxColumn = 127 // lines are seldom wrapped wider than this
	maxDrift  = 31  // lines that differ by more than this are unrelated

	// A weight learns fast while it is new, and then at a rate that still
	// follows a change of line width. Rates are in sixteenths.
	firstRate = 24
	lastRate  = 3

	// Most spaces are far from a line's end and are predicted this well, in
	// 65536ths. Learning from them would cost time and gain nothing.
	leastMiss = 16

	maxLogit = 15 << 16 // in 65536ths of a bit
)

// A weight is one context's share of a prediction.
type weight struct{ logit, seen int32 }

type lineModel struct {
	coder *arith.Coder
	kinds int // how many breaks there are to choose from

	column    int // characters since the last line feed
	lastWidth int // column of the last gap that was a break
	lastReach int // where the word after that break would have ended
	lastKind  int

	byReach  [maxColumn + 1]weight
	byColumn [maxColumn + 1][2]weight
	byWidth  [2*maxDrift + 1]weight
	byExcess [2*maxDrift + 1]weight
	bySides  [256][classes]weight

	kindByLast  [maxBreaks][maxBreaks]weight
	kindBySides [256][classes][maxBreaks]weight
	kindByReach [2*maxDrift + 1][maxBreaks]weight
}

// The classes of the byte after a gap.
const (
	classSmall = iota
	classCapital
	classOther
	classes
)

func classOf(b byte) int {
	switch {
	case isSmall(b) || b >= 0x80:
		return classSmall
	case isCapital(b):
		return classCapital
	}
	return classOther
}

// gap codes one gap: 0 for a space, or 1 plus the number of a break. before is
// the byte in front of it; after is the first byte and width the number of
// characters of what follows, up to the next white space.
func (m *lineModel) gap(kind int, before, after byte, width int) int {
	class := classOf(after)
	reach := m.column + 1 + width
	excess := drift(reach, m.lastReach)
	if !m.decide(kind > 0,
		&m.byReach[min(reach, maxColumn)],
		&m.byColumn[min(m.column, maxColumn)][class&1],
		&m.byWidth[drift(m.column, m.lastWidth)],
		&m.byExcess[excess],
		&m.bySides[before][class]) {
		return 0
	}
	k := 0
	for k < m.kinds-1 && !m.decide(kind == k+1,
		&m.kindByLast[m.lastKind][k], &m.kindBySides[before][class][k], &m.kindByReach[excess][k]) {
		k++
	}
	m.lastWidth, m.lastReach, m.lastKind = m.column, reach, k
	return k + 1
}

func drift(now, last int) int { return min(max(now-last, -maxDrift), maxDrift) + maxDrift }

func (m *lineModel) decide(bit bool, weights ...*weight) bool {
	var logit int32
	for _, w := range weights {
		logit += w.logit
	}
	p := chance(logit)
	bit = m.coder.Code(bit, uint32(p))
	miss := -p
	if bit {
		miss += 1 << 16
	}
	if -leastMiss < miss && miss < leastMiss {
		return bit
	}
	for _, w := range weights {
		rate := max(firstRate-w.seen>>2, lastRate)
		w.logit = min(max(w.logit+miss*rate>>4, -maxLogit), maxLogit)
		w.seen = min(w.seen+1, 4*firstRate)
	}
	return bit
}

// chance turns a logarithm of odds into a chance from 1 to 65535 in 65536.
// Powers of two are taken as straight between whole numbers.
func chance(logit int32) int32 {
	a := uint32(min(max(logit, -logit), maxLogit))
	odds := (1<<17 - a&0xFFFF) >> (1 + a>>16)
	p := int32(odds << 15 / ((1<<16 + odds) >> 1))
	if logit > 0 {
		return 1<<16 - p
	}
	return p
}

// pass moves the column over some text.
func (m *lineModel) pass(white []byte) {
	for _, b := range white {
		m.column++
		if b == '\n' {
			m.column = 0
		}
	}
}
