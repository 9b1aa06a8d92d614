package deflate

import (
	"bytes"

	"github.com/tarc-project/tarc/internal/fault"
)

// The three codes of a dynamic block.
const (
	textCode = iota
	distanceCode
	stepCode
	codeKinds
)

type codeModel struct {
	// A source is the builder that gives a code exactly, or builders if none does.
	source     [codeKinds][builders + 1][builders]chance // by the source before
	lastSource builder

	lengths [2][codeKinds]lengthModel   // by whether there are counts to go by
	last    [codeKinds][maxLeaves]uint8 // the lengths in the header before

	usualCount [codeKinds]chance
	count      [codeKinds]number

	usualStep  [4][2]chance // by the kind of the usual one, and whether it ends a code
	stepKind   [4][3]chance
	fullRepeat [4]chance
	repeat     number
}

// A lengthModel codes a length by how it differs from an expected one.
type lengthModel struct {
	zero  [3][2]chance // by the expected length, and whether the one before is 0
	same  [maxCodeLength + 1][2]chance
	above [maxCodeLength + 1]chance
	by    [2][maxCodeLength - 1]chance
}

var errHeader = fault.Corrupt("a DEFLATE recipe has an impossible block header")

// header codes h. The counts of its block, if known, predict it.
func (r *recipe) header(h *header, counts *census) error {
	var text [textSymbols + 2]uint8
	var distance [distanceSymbols + 2]uint8
	var textCounts, distanceCounts []uint32
	if counts != nil {
		textCounts, distanceCounts = counts.text[:], counts.distance[:]
	}
	if !r.reading {
		copy(text[:], h.text())
		copy(distance[:], h.distance())
	}
	if !r.lengths(textCode, text[:], textCounts, maxCodeLength) ||
		!r.count(textCode, &h.textCount, text[:], minTextCount) ||
		!r.lengths(distanceCode, distance[:], distanceCounts, maxCodeLength) ||
		!r.count(distanceCode, &h.distanceCount, distance[:], minDistanceCount) {
		return errHeader
	}
	copy(h.text(), text[:])
	copy(h.distance(), distance[:])

	var stepCounts [stepSymbols]uint32
	if !r.steps(h, &stepCounts) || !r.lengths(stepCode, h.stepLengths[:], stepCounts[:], maxStepLength) {
		return errHeader
	}
	var ordered [stepSymbols]uint8
	for i, symbol := range stepOrder {
		ordered[i] = h.stepLengths[symbol]
	}
	if !r.count(stepCode, &h.stepCount, ordered[:], minStepCount) {
		return errHeader
	}
	return nil
}

// count codes how many of lengths a header gives. Usually it leaves out the
// zeros at their end.
func (r *recipe) count(kind int, n *int, lengths []uint8, least int) bool {
	usual := max(len(bytes.TrimRight(lengths, "\x00")), least)
	if r.flag(&r.codes.usualCount[kind], *n == usual) {
		*n = usual
	} else {
		*n = usual + 1 + r.number(&r.codes.count[kind], *n-usual-1)
	}
	return *n <= len(lengths)
}

// lengths codes the lengths of one code. Without counts, the last code of its
// kind predicts them.
func (r *recipe) lengths(kind int, lengths []uint8, counts []uint32, limit int) bool {
	m := &r.codes
	expected := m.last[kind][:len(lengths)]
	if counts != nil {
		source := builders
		if !r.reading {
			source = r.findSource(lengths, expected, counts, limit)
		}
		source = builder(r.unary(m.source[kind][m.lastSource][:], int(source)))
		m.lastSource = source
		if r.reading || source == builders {
			r.forest.build(min(source, byOrder), expected, counts, limit)
		}
		if source < builders {
			copy(lengths, expected)
			return true
		}
	}
	lm := &m.lengths[digit(counts != nil)][kind]
	before, wrong := 0, false
	for i, e := range expected {
		n, near := int(lengths[i]), int(e)
		if near == 0 {
			near = before
		}
		if r.flag(&lm.zero[digit(e > 0)+digit(e > 9)][digit(i > 0 && lengths[i-1] == 0)], n == 0) {
			n = 0
		} else {
			if n = r.length(lm, n, near, wrong); n < 1 || n > limit {
				return false
			}
			before, wrong = n, n != near
		}
		lengths[i] = uint8(n)
	}
	copy(expected, lengths)
	return true
}

// findSource returns a builder that gives lengths, if there is one, and leaves
// them in built. It prefers the last source, which is cheaper to name.
func (r *recipe) findSource(lengths, built []uint8, counts []uint32, limit int) builder {
	for i := range builders {
		b := (min(r.codes.lastSource, byOrder) + i) % builders
		if r.forest.build(b, built, counts, limit); bytes.Equal(built, lengths) {
			return b
		}
	}
	return builders
}

// length codes n, which is not 0, by how it differs from near.
func (r *recipe) length(m *lengthModel, n, near int, wrongBefore bool) int {
	switch {
	case r.flag(&m.same[near][digit(wrongBefore)], n == near):
		return near
	case r.flag(&m.above[near], n > near):
		return near + 1 + r.unary(m.by[1][:], n-near-1)
	}
	return near - 1 - r.unary(m.by[0][:], near-n-1)
}

// kind is 0 for a step that is a length, and 1 to 3 for those that repeat.
func (s step) kind() int { return max(int(s.symbol)-repeatLast+1, 0) }

// longestStep returns the step of a kind that stands for most of the lengths from
// all[at] on. Its count is 0 if there is none.
func longestStep(kind int, all []uint8, at int) step {
	if kind == 0 {
		return step{all[at], 1}
	}
	s := step{symbol: uint8(repeatLast + kind - 1)}
	length, ok := s.length(all, at)
	least, extra := s.span()
	n := 0
	for ok && n < least+1<<extra-1 && at+n < len(all) && all[at+n] == length {
		n++
	}
	if n >= least {
		s.count = uint8(n)
	}
	return s
}

// usualStep returns the step that zlib takes, which spells each code by itself.
func usualStep(code []uint8, at int) step {
	for kind := 3; ; kind-- {
		if s := longestStep(kind, code, at); s.count > 0 {
			return s
		}
	}
}

// steps codes how h spells its lengths, and counts the symbols.
func (r *recipe) steps(h *header, counts *[stepSymbols]uint32) bool {
	m, all := &r.codes, h.all()
	if r.reading {
		h.steps = h.steps[:0]
	}
	for i, at := 0, 0; at < len(all); i++ {
		if r.reading {
			h.steps = append(h.steps, step{})
		}
		part, from := h.text(), 0
		if at >= h.textCount {
			part, from = h.distance(), h.textCount
		}
		s, usual := h.steps[i], usualStep(part, at-from)
		if r.flag(&m.usualStep[usual.kind()][digit(at+int(usual.count) == h.textCount)], s == usual) {
			s = usual
		} else {
			kind := r.unary(m.stepKind[usual.kind()][:], s.kind())
			longest, fewer := longestStep(kind, all, at), 0
			if kind > 0 && !r.flag(&m.fullRepeat[kind], s == longest) {
				fewer = 1 + r.number(&m.repeat, int(longest.count)-int(s.count)-1)
			}
			if least, _ := longest.span(); int(longest.count)-fewer < least {
				return false
			}
			s = step{longest.symbol, longest.count - uint8(fewer)}
		}
		h.steps[i] = s
		counts[s.symbol]++
		at += int(s.count)
	}
	return true
}
