package wordrep

// A denseCode is an (s,c)-dense code, named by s. The s lowest byte values are
// stoppers, which end a codeword; up to two of the other c values come before.
type denseCode int

// tiers returns how many codewords have one byte, and how many at most two.
func (d denseCode) tiers() (one, two int) {
	s := int(d)
	return s, s + s*(256-s)
}

// capacity returns the number of codewords.
func (d denseCode) capacity() int {
	s, two := d.tiers()
	return two + s*(256-s)*(256-s)
}

// codeword returns the bytes of codeword i, first byte lowest, and their number
// in the top byte.
func (d denseCode) codeword(i int) uint32 {
	s, two := d.tiers()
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

// shortestCode returns the code that spends the fewest bytes on codewords with
// these counts, which come in falling order.
func shortestCode(counts []int) (best denseCode) {
	beyond := make([]int64, len(counts)+1) // the total count from each position on
	for i := len(counts) - 1; i >= 0; i-- {
		beyond[i] = beyond[i+1] + int64(counts[i])
	}
	var least int64
	for d := denseCode(128); d < 256 && d.capacity() >= len(counts); d++ {
		one, two := d.tiers()
		if extra := beyond[min(one, len(counts))] + beyond[min(two, len(counts))]; best == 0 || extra < least {
			best, least = d, extra
		}
	}
	return best
}
