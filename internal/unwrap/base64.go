package unwrap

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"slices"

	"github.com/tarc-project/tarc/internal/fields"
)

// The recipe for base64 lists rows of equal lines. Padding is no part of the
// wrapper, but follows it.

const (
	alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	// maxLineEnd bounds the white space between two lines.
	maxLineEnd = 8
)

var (
	strictBase64 = base64.RawStdEncoding.Strict()
	inAlphabet   = func() (in [256]bool) {
		for _, c := range []byte(alphabet) {
			in[c] = true
		}
		return in
	}()
)

// base64Line returns how many digits start b, up to most, and the white space after them.
func base64Line(b []byte, most int) (digits int, end []byte) {
	for _, c := range b[:min(len(b), most)] {
		if !inAlphabet[c] {
			break
		}
		digits++
	}
	n := digits
	for n < len(b) && n-digits <= maxLineEnd && (b[n] == '\n' || b[n] == '\r' || b[n] == ' ' || b[n] == '\t') {
		n++
	}
	return digits, b[digits:n]
}

// decodeBase64 takes a step, which ends with a digit. The stream ends at a blank
// line, and at anything that is neither a digit nor white space.
func decodeBase64(dst, src []byte, last bool) step {
	const most = stepSize / 3 * 4
	// The digits are gathered behind the room for what they stand for.
	dst = slices.Grow(dst, stepSize+most)
	digits, at, final := dst[stepSize:stepSize], 0, false
	for len(digits) < most && !final {
		n, end := base64Line(src[at:], most-len(digits))
		digits, at = append(digits, src[at:at+n]...), at+n+len(end)
		if at == len(src) && !last {
			break
		}
		final = at == len(src) || !inAlphabet[src[at]] || len(end) > maxLineEnd ||
			len(end) > 1 && (bytes.Count(end, []byte("\n")) > 1 || string(end) == "\r\r")
	}
	// A last group that is short must have no bits to spare, or it would not come back.
	n := len(digits) &^ 3
	if _, err := strictBase64.Decode(make([]byte, 3), digits[n:]); final && err == nil {
		n = len(digits)
	}
	if n == 0 {
		return step{content: dst, short: !final}
	}
	for spare := len(digits) - n; spare > 0 || !inAlphabet[src[at-1]]; at-- {
		if inAlphabet[src[at-1]] {
			spare--
		}
	}
	size, _ := strictBase64.Decode(dst[:stepSize], digits[:n]) // they are valid
	return step{content: dst[:size], bits: int64(at) * 8, final: final}
}

// describeBase64 returns the recipe for src, which is steps of decodeBase64.
func describeBase64(src []byte) (recipe []byte) {
	for len(src) > 0 {
		digits, end := base64Line(src, len(src))
		count, line := 0, digits+len(end)
		for n, e := digits, end; n == digits && bytes.Equal(e, end); n, e = base64Line(src, len(src)) {
			count, src = count+1, src[line:]
		}
		recipe = appendNumbers(recipe, count, digits, len(end))
		recipe = append(recipe, end...)
	}
	return recipe
}

func appendNumbers(b []byte, numbers ...int) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

// wrapBase64 fills dst with content in the lines of a recipe.
func wrapBase64(dst, content, recipe []byte) error {
	if (int64(len(content))*4+2)/3 > int64(len(dst)) {
		return errRecipe
	}
	// The digits start at the end of dst, and each line moves forward to its place.
	digits := dst[len(dst)-strictBase64.EncodedLen(len(content)):]
	strictBase64.Encode(digits, content)
	r := fields.NewReader(recipe, errRecipe)
	for len(r.Rest) > 0 {
		count, length, end := r.Int(len(dst)), r.Int(len(digits)), r.Bytes(r.Uint(maxHeld))
		fits := int64(count)*int64(length) <= int64(len(digits)) && int64(count)*int64(len(end)) <= int64(len(dst)-len(digits))
		if !r.Require(fits && count > 0 && length+len(end) > 0) {
			break
		}
		for range count {
			copy(dst, digits[:length])
			copy(dst[length:], end)
			dst, digits = dst[length+len(end):], digits[length:]
		}
	}
	r.Require(len(dst) == 0)
	return r.Err()
}
