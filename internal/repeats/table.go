package repeats

import (
	"math/bits"

	"github.com/tarc-project/tarc/internal/pages"
)

// A table holds the latest place that had each key, as a number of steps.
type table struct {
	// A slot has that number plus 1. Its other bits are more of the key, so that
	// few lookups need to touch the data.
	slots   []uint32
	indexed int // the next place to index
}

// reserve sees to it that there are more than n slots, by starting again if not.
func (t *table) reserve(n int) {
	if n >= len(t.slots) {
		t.slots, t.indexed = pages.Make[uint32](1<<bits.Len(uint(n))), 0
	}
}

func (t *table) put(key uint64, step int) {
	mask := uint32(len(t.slots) - 1)
	t.slots[uint32(key>>32)&mask] = uint32(key)&^mask | uint32(step+1)
}

func (t *table) get(key uint64) (step int, ok bool) {
	mask := uint32(len(t.slots) - 1)
	slot := t.slots[uint32(key>>32)&mask] ^ uint32(key)&^mask
	return int(slot - 1), slot-1 < mask
}
