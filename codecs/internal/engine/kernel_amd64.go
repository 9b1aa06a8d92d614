//go:build !purego

package engine

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Without AVX2 the assembly jumps to its plain Go twin.
var useAVX2 = cpu.X86.HasAVX2

//go:noescape
func selectBuckets(m *Model, contexts []uint64, salt uint64)

//go:noescape
func prefetchBuckets(m *Model, contexts []uint64, salt uint64)

//go:noescape
func walk(m *Model, c *Coder, node int, inner uint32, path uint64) int

// Touch asks the processor for the memory at p. It changes nothing.
//
//go:noescape
func Touch(p unsafe.Pointer)
