package deflate

import (
	"math/bits"

	"github.com/tarc-project/tarc/internal/arith"
)

// A chance learns how often a decision is true. Its zero value is even odds.
type chance struct {
	lean int32 // the probability less one half, in units of 2^-30
	seen uint32
}

// maxSeen stops the rate of learning at 1/256, so that it follows a change of
// encoder.
const maxSeen = 127

// A number learns the values below 2^17 of one field.
type number struct{ size, digit [17]chance }

// A coder writes or reads a recipe. Each of its methods takes the value to write,
// which is ignored when reading, and returns the value. So the recipe's syntax is
// written once, for both directions.
type coder struct {
	arith.Coder
	reading bool
}

func (c *coder) flag(m *chance, v bool) bool {
	v = c.Code(v, uint32(m.lean+1<<29)>>14|1)
	target := int32(-1 << 29)
	if v {
		target = 1<<29 - 1
	}
	m.lean += (target - m.lean) >> bits.Len32(m.seen+1)
	m.seen = min(m.seen+1, maxSeen)
	return v
}

// unary codes a value up to len(m).
func (c *coder) unary(m []chance, v int) int {
	n := 0
	for n < len(m) && c.flag(&m[n], v > n) {
		n++
	}
	return n
}

// number codes how many binary digits v has, and those after the first.
func (c *coder) number(m *number, v int) int {
	size := c.unary(m.size[:], bits.Len(uint(v)))
	n := min(size, 1)
	for i := size - 2; i >= 0; i-- {
		n = 2*n + digit(c.flag(&m.digit[i], v>>i&1 == 1))
	}
	return n
}

func digit(v bool) int {
	if v {
		return 1
	}
	return 0
}
