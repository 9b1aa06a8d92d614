package engine

// Limits on Config.TableBits.
const (
	MinTableBits = 4
	MaxTableBits = 24
)

// A table is the memory that holds a model's buckets.
type table struct {
	buckets []Bucket
	mapping []byte // what release unmaps, if the buckets are not on the Go heap
}
