package wordtree

import "math/bits"

const (
	logBits      = 24 // fraction bits of a logarithm
	mantissaBits = 9  // bits of a number that pick its entry in the table of logarithms
	bitScale     = 10 // fraction bits of a cost
)

// An entropy computes n·log2(n) in integers, so that every machine builds the
// same tree.
type entropy struct {
	logs  [1<<mantissaBits + 1]int64 // log2 from 1 to 2
	small []int32                    // n·log2(n) for the n that come up most
}

func newEntropy(largest int) *entropy {
	e := &entropy{small: make([]int32, min(largest+1, 1<<16))}
	for i := range 1 << mantissaBits {
		// Squaring doubles a logarithm, and so brings its bits out one by one.
		x := uint64(1<<mantissaBits+i) << (30 - mantissaBits)
		for range logBits {
			x = x * x >> 30
			carry := x >> 31
			x >>= carry
			e.logs[i] = e.logs[i]<<1 | int64(carry)
		}
	}
	e.logs[1<<mantissaBits] = 1 << logBits
	for n := range e.small {
		e.small[n] = int32(e.compute(uint32(n)))
	}
	return e
}

// of returns n·log2(n) in units of 2^-bitScale.
func (e *entropy) of(n uint32) int64 {
	if uint(n) < uint(len(e.small)) {
		return int64(e.small[n])
	}
	return e.compute(n)
}

func (e *entropy) compute(n uint32) int64 {
	if n == 0 {
		return 0
	}
	const restBits = 32 - mantissaBits
	exponent := bits.Len32(n) - 1
	fraction := n << (32 - exponent)
	i, rest := fraction>>restBits, int64(fraction&(1<<restBits-1))
	log := int64(exponent)<<logBits + e.logs[i] + (e.logs[i+1]-e.logs[i])*rest>>restBits
	return int64(n) * log >> (logBits - bitScale)
}
