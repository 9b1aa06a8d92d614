package text

import "strings"

const (
	packedSample = 2048 // bytes looked at: eight of each value, if they are random
	packedLeast  = 512  // fewer bytes than this tell nothing
)

// Packed reports whether src looks already compressed or encrypted: in a sample
// from its middle, all bytes are about equally common, and so are all
// differences between neighbours. It does not see long repeats.
func Packed(src []byte) bool {
	n := min(len(src), packedSample)
	if n < packedLeast {
		return false
	}
	var values, steps [256]int32
	var equalValues, equalSteps int32 // pairs of positions that agree
	previous := byte(0)
	for _, b := range src[(len(src)-n)/2:][:n] {
		equalValues += values[b]
		equalSteps += steps[b-previous]
		values[b]++
		steps[b-previous]++
		previous = b
	}
	// Allow an eighth more than chance: under a fifth of a bit a byte to gain.
	chance := int32(n * (n - 1) / 2 / 256)
	return max(equalValues, equalSteps) <= chance+chance/8+int32(n)/16
}

// Base64 reports whether src is, but for a hundredth, long lines of base64. It
// has no words, though it is made of letters.
func Base64(src []byte) bool {
	if len(src) < packedLeast {
		return false
	}
	upper, lower, digits, lines, others := 0, 0, 0, 0, 0
	for _, b := range src {
		switch {
		case b-'A' < 26:
			upper++
		case b-'a' < 26:
			lower++
		case b-'0' < 10:
			digits++
		case b == '\n':
			lines++
		case strings.IndexByte("+/-_=\r", b) < 0:
			if others++; others > len(src)/100 {
				return false
			}
		}
	}
	return min(upper, lower) > len(src)/4 && digits > len(src)/32 && lines < len(src)/40
}
