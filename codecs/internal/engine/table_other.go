//go:build !linux

package engine

func newTable(bits int) table { return table{buckets: make([]Bucket, 1<<bits)} }

func (table) release() {}
