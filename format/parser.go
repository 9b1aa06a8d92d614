package format

import (
	"bytes"
	"encoding/binary"
	"math"
)

const errShortHead = invalid("a frame's head is too short")

// A parser takes fields off the front of a head. Its first error sticks, and
// every field after that is zero.
type parser struct {
	rest []byte
	err  error
}

func (p *parser) fail(err error) {
	if p.err == nil && err != nil {
		p.rest, p.err = nil, err
	}
}

// finish returns the first error, or one for bytes that are left over.
func (p *parser) finish() error {
	if len(p.rest) > 0 {
		p.fail(invalid("a frame's head is too long"))
	}
	return p.err
}

func (p *parser) bytes(n int) []byte {
	if n > len(p.rest) {
		p.fail(errShortHead)
		return nil
	}
	b := p.rest[:n]
	p.rest = p.rest[n:]
	return b
}

// text reads a name up to its NUL.
func (p *parser) text() string {
	s, rest, found := bytes.Cut(p.rest, []byte{0})
	if !found {
		p.fail(errShortHead)
		return ""
	}
	p.rest = rest
	return string(s)
}

func (p *parser) uint(most uint64) uint64 {
	v, n := binary.Uvarint(p.rest)
	if n <= 0 || v > most {
		p.fail(invalid("a number is missing or out of range"))
		return 0
	}
	p.rest = p.rest[n:]
	return v
}

// limited reads a number, and fails with over if it is above limit.
func (p *parser) limited(limit uint64, over error) int {
	v := p.uint(math.MaxUint64)
	if v > limit {
		p.fail(over)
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
		zigzag := p.uint(1 << 62)
		if sum += int64(zigzag>>1) ^ -int64(zigzag&1); sum < least || sum > most {
			p.fail(invalid("a time is out of range"))
			break
		}
		sums[i] = sum
	}
	return sums
}
