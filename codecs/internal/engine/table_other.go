//go:build !linux

package engine

// NewTable returns a table of 1<<bits buckets.
func NewTable(bits int) Table { return Table{buckets: make([]Bucket, 1<<bits)} }
