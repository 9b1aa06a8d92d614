package layout

import "math"

// A DenseCode is an (s,c)-dense code, named by s. The s lowest byte values are
// stoppers, which end a codeword; up to two of the other c values come before.
type DenseCode int

// Tiers returns how many codewords have one byte, and how many at most two.
func (d DenseCode) Tiers() (one, two int) {
	s := int(d)
	return s, s + s*(256-s)
}

// Capacity returns the number of codewords.
func (d DenseCode) Capacity() int {
	s, two := d.Tiers()
	return two + s*(256-s)*(256-s)
}

// Codeword returns the bytes of codeword i, first byte lowest, and their number
// in the top byte.
func (d DenseCode) Codeword(i int) uint32 {
	s, two := d.Tiers()
	switch c := 256 - s; {
	case i < s:
		return uint32(i) | 1<<24
	case i < two:
		i -= s
		return uint32(s+i/s|i%s<<8) | 2<<24
	default:
		i -= two
		return uint32(s+i/s/c|(s+i/s%c)<<8|i%s<<16) | 3<<24
	}
}

// ShortestCode returns the code that spends the fewest bytes on codewords with
// these counts, which come in falling order.
func ShortestCode(counts []int) (best DenseCode) {
	beyond := make([]int64, len(counts)+1) // the total count from each position on
	for i := len(counts) - 1; i >= 0; i-- {
		beyond[i] = beyond[i+1] + int64(counts[i])
	}
	var least int64
	for d := DenseCode(128); d < 256 && d.Capacity() >= len(counts); d++ {
		one, two := d.Tiers()
		if extra := beyond[min(one, len(counts))] + beyond[min(two, len(counts))]; best == 0 || extra < least {
			best, least = d, extra
		}
	}
	return best
}

// Batch is how many code bytes are turned into numbers at a time. Apart,
// neither that loop nor the one that copies entries has to guess at branches.
const Batch = 2048

// Numbers returns the numbers of the codewords in batch. If one has too many
// bytes, some number is beyond the code's capacity.
func (d DenseCode) Numbers(numbers *[Batch]uint32, batch []byte) []uint32 {
	s, c := uint32(d), uint32(256-d)
	var n, before, all uint32 // before is what the continuers so far come to
	for _, b := range batch {
		numbers[n%Batch] = before*s + uint32(b)
		stops := (uint32(b) - s) >> 31
		n += stops
		before = (before*c + (uint32(b) - s + 1)) & (stops - 1)
		all |= before
	}
	if all >= 1<<16 { // before it can overflow
		numbers[0] = math.MaxInt32
	}
	return numbers[:n]
}
