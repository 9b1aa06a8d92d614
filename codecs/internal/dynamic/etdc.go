package dynamic

// The End-Tagged Dense Code writes a rank in base 128, with the top bit set on
// the last byte. It is dense: the 128 one-byte codewords are followed by all
// the two-byte ones, and so on. Three bytes are enough for maxSymbols.

const (
	tag        = 0x80
	twoBytes   = tag           // the first rank that takes two bytes
	threeBytes = tag + tag*tag // the first that takes three
)

func appendETDC(dst []byte, rank uint32) []byte {
	switch {
	case rank < twoBytes:
		return append(dst, tag|byte(rank))
	case rank < threeBytes:
		rank -= twoBytes
		return append(dst, byte(rank>>7), tag|byte(rank))
	}
	rank -= threeBytes
	return append(dst, byte(rank>>14), byte(rank>>7)&^tag, tag|byte(rank))
}

// readETDC returns the rank at the start of src and the length of its codeword,
// which is 0 if there is none.
func readETDC(src []byte) (rank uint32, n int) {
	switch {
	case len(src) > 0 && src[0] >= tag:
		return uint32(src[0] - tag), 1
	case len(src) > 1 && src[1] >= tag:
		return twoBytes + uint32(src[0])<<7 + uint32(src[1]-tag), 2
	case len(src) > 2 && src[2] >= tag:
		return threeBytes + uint32(src[0])<<14 + uint32(src[1])<<7 + uint32(src[2]-tag), 3
	}
	return 0, 0
}
