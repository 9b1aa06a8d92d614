package words

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// A field is a kind of value in a lexicon or a stored tree. Each has its own
// statistics.
type field uint32

const (
	countField  field = iota // the length of a list
	pairField                // the step to the next small letter
	upperField               // where its capital lies
	unitField                // the step to the next unit
	sharedField              // the symbols that a word shares with the last
	sortedField              // whether a node cuts its symbols in their order
	sideField                // and if not, the side of each
	fields
)

// A fieldCoder codes the numbers and flags that describe a block's words.
type fieldCoder struct {
	coder *engine.Coder
	model *engine.Model
}

// fieldConfig is small and quick to learn: a block has few such values.
var fieldConfig = engine.Config{
	Contexts: 4, TableBits: 10, Sets: [...]int{int(fields), 1, 1},
	Rates: engine.Rates{Mixer: 16, Boost: 64, Residual: 64, Floor: 3},
}

func newFieldCoder(c *engine.Coder) *fieldCoder { return &fieldCoder{c, engine.New(fieldConfig)} }

// hints are three things known about a value that may help to predict it.
type hints [3]uint64

// enter selects a context for each hint, and one with none.
func (c *fieldCoder) enter(f field, h hints, subtree uint32) {
	c.model.Select([]uint64{0, h[0], h[1], h[2]}, subtree*uint32(fields)+uint32(f))
	c.model.Use(0, int(f))
}

// flag codes a bit. Statistics are kept apart for each place.
func (c *fieldCoder) flag(f field, h hints, place uint32, bit int) int {
	c.enter(f, h, place)
	return c.model.Code(c.coder, 1, bit)
}

// number codes the length of v in bits, in unary, and then its other bits, of
// which the first four are modelled.
func (c *fieldCoder) number(f field, h hints, v uint32) uint32 {
	n := 0
	for ; n < 32; n++ {
		if n%8 == 0 {
			c.enter(f, h, uint32(n/8))
		}
		if c.model.Code(c.coder, 1+n%8, engine.Bit(n < bits.Len32(v))) == 0 {
			break
		}
	}
	if n < 2 {
		return uint32(n)
	}
	c.enter(f, h, uint32(2+n))
	got := uint32(1)
	for n--; n > 0 && got < 16; n-- {
		got = got<<1 | uint32(c.model.Code(c.coder, int(got), int(v>>(n-1)&1)))
	}
	return got<<n | c.coder.Uniform(v&(1<<n-1), 1<<n)
}

// count codes how many of something follow.
func (c *fieldCoder) count(n int) int64 { return int64(c.number(countField, hints{}, uint32(n))) }
