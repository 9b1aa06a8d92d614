package cm

// A feature numbers one fact about the bytes so far. Feature 0 is always zero.
type feature uint8

const (
	_ feature = iota
	last1
	last2
	last3
	last4
	last6
	last8
	last12
	second
	third
	fourth
	thirdFourth
	highBits
	classes
	after1
	after2
	after3
	afterWord
	word
	word1
	word2
	word3
	shape2
	shape4
	lineShape
	marks
	column
	above
	aboveNext
	aboveBefore
	above2
	lineStart
	indent
	field
	fieldAbove
	opener
	element
	numberGuess
	numberSoFar
	alignment
	guess0
	guess1
	guess2
	guessBytes
	fleeting // zero too: it marks a context that is to adapt quickly
	featureCount
)

type features [64]uint32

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
	case c >= 0x80:
		return 7
	case c-'a' < 26:
		return 1
	case c-'A' < 26:
		return 2
	case isDigit(c):
		return 3
	case c == ' ':
		return 4
	case c < ' ':
		return 5 * uint32(min(c, 1))
	}
	return 6
}

// A history keeps the features up to date.
type history struct {
	f      features
	data   []byte
	stride int
	recent uint64 // the last eight bytes, the latest lowest
	older  uint32 // the four before those

	followers [4][1 << 16]uint32 // the bytes that came after each of four contexts
	slots     [4]uint16

	shapes    [4]uint32 // the latest tokens, all numbers being alike
	line      int       // where this line starts
	lineAbove int
	inIndent  bool
	fields    [2][64]int // where each field of this line and the last one starts
	fieldAt   int        // the position in the line above that lines up with the next byte
	openers   [16]uint32
	depth     uint32
	elements  [16]uint32
	nesting   uint32
	tag       int // 0 outside a tag, 1 in its name, 2 after it
	numbers   [1 << 12]int32
	numberAt  int
	differs   uint32
}

// advance takes in the byte before position n.
func (h *history) advance(n int) {
	c := h.data[n-1]
	h.bytes(c)
	h.words(c, n)
	h.markup(c)
	if h.stride == 0 {
		h.lines(c, n)
	} else {
		h.records(n)
	}
	h.f[alignment] = uint32(n & 3)
	f := &h.f
	for i, key := range [4]uint32{f[last1], f[last2], mixIn(0, f[last3]) >> 16, mixIn(f[word], f[shape2]) >> 16} {
		seen := &h.followers[i][h.slots[i]]
		*seen = *seen<<8 | uint32(c)
		h.slots[i] = uint16(key)
		f[after1+feature(i)] = h.followers[i][uint16(key)] & 0xFFFF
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
}

func (h *history) words(c byte, n int) {
	f := &h.f
	before := byte(h.recent >> 8)
	switch {
	case isLetter(c):
		if c < 0x80 {
			c |= 0x20
		}
		f[word] = mixIn(f[word], uint32(c))
	case f[word] != 0:
		f[word], f[word1], f[word2], f[word3] = 0, f[word], f[word1], f[word2]
	}
	if !isLetter(c) && !isDigit(c) && c != ' ' {
		f[marks] = f[marks]<<8 | uint32(c)
	}
	s := &h.shapes
	switch {
	case isDigit(c) && isDigit(before), c == ' ' && before == ' ':
	case isLetter(c) && isLetter(before):
		s[0] = mixIn(s[0], uint32(c))
		f[lineShape] = mixIn(f[lineShape], uint32(c))
	default:
		v := uint32(c)
		if isDigit(c) {
			v = '0'
		}
		*s = [4]uint32{v, s[0], s[1], s[2]}
		f[lineShape] = mixIn(f[lineShape], v)
	}
	f[shape2] = mixIn(mixIn(0, s[0]), s[1])
	f[shape4] = mixIn(mixIn(f[shape2], s[2]), s[3])

	// A number is compared with the last one that stood in the same place.
	if isDigit(c) {
		if h.differs == 0 && h.data[h.numberAt] != c {
			h.differs = 1
		}
		h.numberAt++
		f[numberSoFar] = mixIn(f[numberSoFar], uint32(c))
	} else {
		slot := &h.numbers[mixIn(f[shape4], f[word1])>>20]
		h.numberAt, *slot = int(*slot), int32(n)
		h.differs, f[numberSoFar] = 0, 0
	}
	f[numberGuess] = h.at(h.numberAt, n) | h.differs<<8
	if h.numberAt+1 < n {
		f[numberGuess] |= classOf(h.data[h.numberAt+1]) << 9
	}
	h.numberAt = min(h.numberAt, n-1)
}

// at returns the byte at position i, or 0 if it is not among the first n.
func (h *history) at(i, n int) uint32 {
	if uint(i) < uint(n) {
		return uint32(h.data[i])
	}
	return 0
}

func (h *history) markup(c byte) {
	f := &h.f
	before := byte(h.recent >> 8)
	top := byte(h.openers[h.depth&15])
	switch {
	case c == ')' && top == '(', c == top+2 && (top == '[' || top == '{' || top == '<'), c == '"' && top == '"':
		h.depth--
	case c == '(', c == '[', c == '{', c == '<', c == '"':
		h.depth++
		h.openers[h.depth&15] = f[word1]<<8 | uint32(c)
	case c == '\n' && (top == '"' || top == '<'):
		h.depth--
	}
	f[opener] = h.openers[h.depth&15] & 0xFF

	switch {
	case before == '<' && isLetter(c):
		h.nesting++
		h.elements[h.nesting&15], h.tag = uint32(c), 1
	case h.tag == 1 && c > ' ' && c != '>' && c != '/':
		h.elements[h.nesting&15] = mixIn(h.elements[h.nesting&15], uint32(c))
	case before == '<' && c == '/':
		h.tag = 2
	case c == '>' && (h.tag == 2 || before == '/'):
		h.nesting--
		h.tag = 0
	case h.tag == 1:
		h.tag = 0
	}
	f[element] = h.elements[h.nesting&15]
}

func isSeparator(c byte) bool {
	return c == ' ' || c == ',' || c == '\t' || c == '|' || c == ';' || c == ':' || c == '"'
}

func (h *history) lines(c byte, n int) {
	f := &h.f
	switch {
	case c == '\n':
		h.lineAbove, h.line, h.inIndent = h.line, n, true
		h.fields[1], h.fields[0] = h.fields[0], [64]int{n}
		f[lineShape], f[field] = 0, 0
		f[lineStart] = f[lineStart] << 8 & 0xFFFF
		f[indent] = f[indent] << 8 & 0xFFFF
		h.fieldAt = h.lineAbove
	case isSeparator(c) && f[field] < 63:
		if c != ' ' || byte(h.recent>>8) != ' ' {
			f[field]++
		}
		h.fields[0][f[field]] = n
		h.fieldAt = h.fields[1][f[field]]
	default:
		h.fieldAt++
	}
	if h.inIndent && c != '\n' {
		if h.inIndent = c == ' ' || c == '\t'; !h.inIndent {
			f[lineStart] |= uint32(c)
		} else if f[indent]&0xFF < 0xFF {
			f[indent]++
		}
	}
	up := h.lineAbove + n - h.line
	f[column] = uint32(min(n-h.line, 255))
	f[above], f[aboveNext], f[aboveBefore] = h.at(up, h.line), h.at(up+1, h.line), h.at(up-1, h.line)
	f[above2] = h.at(n-8, n)
	f[fieldAbove] = h.at(h.fieldAt, n)
	if h.at(h.fieldAt-1, n) == uint32(c) {
		f[fieldAbove] |= 0x100
	}
}

func (h *history) records(n int) {
	f := &h.f
	up := n - h.stride
	f[column] = uint32(n % h.stride)
	f[above], f[aboveNext], f[aboveBefore] = h.at(up, n), h.at(up+1, n), h.at(up-1, n)
	f[above2] = h.at(up-h.stride, n)
	f[fieldAbove] = (2*f[above] - f[above2]) & 0xFF
}
