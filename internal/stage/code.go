package stage

// A Code gives each position in a word list a codeword: some leading bytes, each
// from an alphabet of its own, and then one byte of the last alphabet. Earlier
// positions have shorter codewords.
type Code struct {
	alphabets [][]byte   // for the last byte, the one before it, and so on
	starts    []int      // the first position of each length, and then the capacity
	class     [256]uint8 // literal, leading or last
	digit     [256]uint8
}

// The classes of byte.
const (
	literalByte = iota
	leadingByte
	lastByte
)

// The codes of the WRT paper.
var (
	// ContextCode has disjoint alphabets of 101, 9, 9 and 9 bytes above 127, so
	// that a byte alone tells a context model where in a codeword it is.
	ContextCode = newCode(span(0x80, 101), span(0xE5, 9), span(0xEE, 9), span(0xF7, 9))

	// ShortCode has 189 bytes: 167 last ones, and 22 that serve in both leading
	// places. It takes the capitals, the free control bytes and rare signs too.
	ShortCode = newCode(
		append(append(span(0x80, 128), span('A', 26)...), "\x1F\x7F#$%&@\\^{|}~"...),
		shortLeading, shortLeading)
	shortLeading = append([]byte{0x06, 0x07, 0x08, 0x0B, 0x0C}, span(0x0E, 17)...)
)

func span(first byte, n int) []byte {
	s := make([]byte, n)
	for i := range s {
		s[i] = first + byte(i)
	}
	return s
}

func newCode(alphabets ...[]byte) *Code {
	c := &Code{alphabets: alphabets, starts: []int{0}}
	size := 1
	for place, alphabet := range alphabets {
		size *= len(alphabet)
		c.starts = append(c.starts, c.starts[place]+size)
		for digit, b := range alphabet {
			c.class[b], c.digit[b] = leadingByte, uint8(digit)
			if place == 0 {
				c.class[b] = lastByte
			}
		}
	}
	return c
}

// Ends returns, for each length of codeword, the position after its last.
func (c *Code) Ends() []int { return c.starts[1:] }

// Groups returns the position after each frequency group. The first group has
// the one-byte codewords, and the codewords of each other share a first byte.
func (c *Code) Groups() []int {
	ends := []int{c.starts[1]}
	for place := 1; place < len(c.alphabets); place++ {
		size := c.starts[place] - c.starts[place-1]
		for range c.alphabets[place] {
			ends = append(ends, ends[len(ends)-1]+size)
		}
	}
	return ends
}

// A codeword holds up to four bytes, the first lowest. None of them is 0.
type codeword uint32

func (w codeword) appendTo(dst []byte) []byte {
	for ; w != 0; w >>= 8 {
		dst = append(dst, byte(w))
	}
	return dst
}

func (w codeword) len() int {
	n := 0
	for ; w != 0; w >>= 8 {
		n++
	}
	return n
}

func (c *Code) codeword(position int) codeword {
	length := 1
	for position >= c.starts[length] {
		length++
	}
	n, w := position-c.starts[length-1], codeword(0)
	for _, alphabet := range c.alphabets[:length] {
		w = w<<8 | codeword(alphabet[n%len(alphabet)])
		n /= len(alphabet)
	}
	return w
}

// parse reads the codeword that src starts with. size is 0 if there is none.
func (c *Code) parse(src []byte) (position, size int) {
	for size < len(src) && c.class[src[size]] == leadingByte {
		size++
	}
	if size == len(src) || size >= len(c.alphabets) {
		return 0, 0
	}
	for i, b := range src[:size+1] {
		alphabet, digit := c.alphabets[size-i], int(c.digit[b])
		if digit >= len(alphabet) || alphabet[digit] != b {
			return 0, 0
		}
		position = position*len(alphabet) + digit
	}
	return c.starts[size] + position, size + 1
}

// escaped returns the size of the escaped stretch that src starts with: its
// flag, the bytes above the space that follow, and a closing flag if one does.
func escaped(src []byte) int {
	n := 1
	for n < len(src) && src[n] > ' ' {
		n++
	}
	if n < len(src) && src[n] == flagEscape {
		n++
	}
	return n
}
