//go:build !amd64 || purego

package engine

import "unsafe"

const useAVX2 = false

func selectBuckets(m *Model, contexts []uint64, salt uint64) { selectGeneric(m, contexts, salt) }
func prefetchBuckets(*Model, []uint64, uint64)               {}

func walk(m *Model, c *Coder, node int, inner uint32, path uint64) int {
	return walkGeneric(m, c, node, inner, path)
}

// Touch asks the processor for the memory at p, where it can. It changes nothing.
func Touch(unsafe.Pointer) {}
