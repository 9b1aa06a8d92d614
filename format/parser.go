package format

import (
	"bytes"
	"math"

	"github.com/tarc-project/tarc/internal/fields"
)

const errShortHead = invalid("a frame's head is too short")

// A parser takes fields off the front of a head.
type parser struct{ fields.Reader }

func newParser(head []byte) parser {
	return parser{fields.NewReader(head, invalid("a number is missing or out of range"))}
}

// finish returns the first error, or one for bytes that are left over.
func (p *parser) finish() error {
	if len(p.Rest) > 0 {
		p.Fail(invalid("a frame's head is too long"))
	}
	return p.Err()
}

func (p *parser) bytes(n int) []byte {
	if n > len(p.Rest) {
		p.Fail(errShortHead)
	}
	return p.Bytes(uint64(n))
}

// text reads a name up to its NUL.
func (p *parser) text() string {
	s, rest, found := bytes.Cut(p.Rest, []byte{0})
	if !found {
		p.Fail(errShortHead)
		return ""
	}
	p.Rest = rest
	return string(s)
}

// limited reads a number, and fails with over if it is above limit.
func (p *parser) limited(limit uint64, over error) int {
	v := p.Uint(math.MaxUint64)
	if v > limit {
		p.Fail(over)
		return 0
	}
	return int(v)
}

// sums reads count signed differences, and returns their running sums, which
// must lie between least and most.
func (p *parser) sums(count int, least, most int64) []int64 {
	sums := make([]int64, count)
	var sum int64
	for i := range sums {
		zigzag := p.Uint(1 << 62)
		if sum += int64(zigzag>>1) ^ -int64(zigzag&1); sum < least || sum > most {
			p.Fail(invalid("a time is out of range"))
			break
		}
		sums[i] = sum
	}
	return sums
}
