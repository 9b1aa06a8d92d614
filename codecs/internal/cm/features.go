package cm

import "github.com/tarc-project/tarc/codecs/internal/engine"

// The features: facts about the bytes so far, from which recipes make contexts.
const (
	_ engine.Feature = iota

	last1 // the latest bytes: one, two and so on
	last2
	last3
	last4
	last6
	last8
	last12
	second // single bytes, counting back
	third
	fourth
	thirdFourth
	highBits  // of the latest four bytes
	classes   // of the latest six
	alignment // the position, modulo 4

	after1 // the two bytes that last followed last1, and so on
	after2
	after3
	afterWord

	word // the letters so far, and the two words before
	word1
	word2
	shape2 // the latest tokens, all numbers being alike
	shape4
	lineShape
	marks       // the latest punctuation
	number      // the digits so far
	numberGuess // from the last number that stood in the same place

	column
	above // the byte in this column of the line or record before, and its neighbours
	aboveNext
	aboveBefore
	above2
	lineStart // the first byte after the indent, in this line and the last
	indent
	field
	fieldAbove

	opener  // the innermost open bracket or quote
	element // the innermost open tag

	guess0 // what the match models expect
	guess1
	guess2
	guessBytes

	fleeting // zero too: it marks a context that is to adapt quickly
)

const hashStep = 0x2F0B4C47

// mixIn adds a value to a running hash.
func mixIn(h, v uint32) uint32 {
	h = (h + v + 1) * hashStep
	return h ^ h>>15
}

func isDigit(c byte) bool  { return c-'0' < 10 }
func isLetter(c byte) bool { return (c|0x20)-'a' < 26 || c >= 0x80 }

// classOf sorts bytes into eight classes.
func classOf(c byte) uint32 {
	switch {
	case c == 0:
		return 0
	case c-'a' < 26:
		return 1
	case c-'A' < 26:
		return 2
	case isDigit(c):
		return 3
	case c == ' ':
		return 4
	case c < ' ':
		return 5
	case c < 0x80:
		return 6
	}
	return 7
}

// A history keeps the features up to date.
type history struct {
	f      engine.Features
	past   []byte // the bytes so far
	stride int
	recent uint64 // the last eight of them, the latest lowest
	older  uint32 // the four before those

	followers [4][1 << 16]uint16 // the bytes that came after each of four contexts
	keys      [4]uint16

	shapes   [4]uint32
	numbers  [1 << 12]int32 // where a number would have started, by what came before
	numberAt int            // the position in that number that lines up with the next byte
	differs  uint32         // 1 once this number has departed from that one

	lines  lines
	markup markup
}

// at returns the byte at position i, or 0 if there is none yet.
func (h *history) at(i int) uint32 { return byteAt(h.past, i) }

func byteAt(b []byte, i int) uint32 {
	if uint(i) < uint(len(b)) {
		return uint32(b[i])
	}
	return 0
}

// advance takes in the last byte of past, which has grown by one.
func (h *history) advance(past []byte) {
	h.past = past
	c, before, f := past[len(past)-1], byte(h.recent), &h.f
	h.bytes(c)
	h.words(c, before)
	h.number(c)
	h.markup.advance(f, c, before)
	if h.stride == 0 {
		h.lines.advance(f, past, before)
	} else {
		h.record()
	}
	for i, key := range [4]uint32{f[last1], f[last2], mixIn(0, f[last3]) >> 16, mixIn(f[word], f[shape2]) >> 16} {
		seen := &h.followers[i][h.keys[i]]
		*seen = *seen<<8 | uint16(c)
		h.keys[i] = uint16(key)
		f[after1+engine.Feature(i)] = uint32(h.followers[i][uint16(key)])
	}
}

func (h *history) bytes(c byte) {
	f := &h.f
	h.older = h.older<<8 | uint32(h.recent>>56)
	h.recent = h.recent<<8 | uint64(c)
	low, high := uint32(h.recent), uint32(h.recent>>32)
	f[last1], f[last2], f[last3], f[last4] = low&0xFF, low&0xFFFF, low&0xFFFFFF, low
	f[last6] = mixIn(mixIn(0, low), high&0xFFFF)
	f[last8] = mixIn(mixIn(0, low), high)
	f[last12] = mixIn(f[last8], h.older)
	f[second], f[third], f[fourth], f[thirdFourth] = low>>8&0xFF, low>>16&0xFF, low>>24, low>>16
	f[highBits] = low & 0xF0F0F0F0
	f[classes] = (f[classes]<<3 | classOf(c)) & (1<<18 - 1)
	f[alignment] = uint32(len(h.past) & 3)
}

func (h *history) words(c, before byte) {
	f, s, v := &h.f, &h.shapes, uint32(c)
	switch {
	case isLetter(c):
		if c < 0x80 {
			v |= 0x20
		}
		f[word] = mixIn(f[word], v)
	case f[word] != 0:
		f[word], f[word1], f[word2] = 0, f[word], f[word1]
	}
	if isDigit(c) {
		v = '0'
	} else if !isLetter(c) && c != ' ' {
		f[marks] = f[marks]<<8 | v
	}
	switch {
	case isDigit(c) && isDigit(before), c == ' ' && before == ' ':
		return
	case isLetter(c) && isLetter(before):
		s[0] = mixIn(s[0], v)
	default:
		*s = [4]uint32{v, s[0], s[1], s[2]}
	}
	f[lineShape] = mixIn(f[lineShape], v)
	f[shape2] = mixIn(mixIn(0, s[0]), s[1])
	f[shape4] = mixIn(mixIn(f[shape2], s[2]), s[3])
}

// number compares a number with the last one that stood in the same place:
// counters and times share their first digits.
func (h *history) number(c byte) {
	f := &h.f
	if isDigit(c) {
		if h.at(h.numberAt) != uint32(c) {
			h.differs = 1
		}
		h.numberAt++
		f[number] = mixIn(f[number], uint32(c))
	} else {
		slot := &h.numbers[mixIn(f[shape4], f[word1])>>20]
		h.numberAt, *slot = int(*slot), int32(len(h.past))
		h.differs, f[number] = 0, 0
	}
	f[numberGuess] = h.at(h.numberAt) | h.differs<<8 | classOf(byte(h.at(h.numberAt+1)))<<9
}

// record looks at the records before this one.
func (h *history) record() {
	f, up := &h.f, len(h.past)-h.stride
	f[column] = uint32(len(h.past) % h.stride)
	f[above], f[aboveNext], f[aboveBefore], f[above2] = h.at(up), h.at(up+1), h.at(up-1), h.at(up-h.stride)
	f[fieldAbove] = (2*f[above] - f[above2]) & 0xFF
}
