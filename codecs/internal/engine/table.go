package engine

import "unsafe"

// Limits on Config.TableBits.
const (
	MinTableBits = 4
	MaxTableBits = 24
)

// A Table is zeroed memory that is read at random: 1<<bits buckets.
type Table struct {
	buckets []Bucket
	unmap   func() // if the buckets are not on the Go heap
}

// Words returns the table's memory, for a use other than buckets.
func (t Table) Words() []uint32 {
	return unsafe.Slice((*uint32)(&t.buckets[0][0]), len(t.buckets)*len(Bucket{}))
}

// Release frees the table, which must not be used again.
func (t Table) Release() {
	if t.unmap != nil {
		t.unmap()
	}
}
