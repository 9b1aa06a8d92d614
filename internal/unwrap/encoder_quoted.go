package unwrap

import (
	"bytes"
	"iter"
	"slices"
	"strings"
)

const (
	// minQuotedGain is by how many bytes a body must shrink to pay for its recipe.
	minQuotedGain = 16
	// trialLines is on how many lines the ways of breaking them are tried.
	trialLines = 200
	// minBoundary is the least length of a line that is taken to end a part.
	minBoundary = 6
	// fieldPrefix starts the line after most boundaries.
	fieldPrefix = "content-"
)

// cutQuotedLine takes a line off src. If it is soft, it is returned without its
// break, and otherwise with its end.
func cutQuotedLine(src []byte, lineEnd string) (line []byte, soft bool, rest []byte) {
	n, _ := breaking{lineEnd: lineEnd}.hardLine(src)
	if at := n - len(lineEnd) - 1; at >= 0 && src[at] == '=' && hasPrefix(src[at+1:], lineEnd) {
		return src[:at], true, src[n:]
	}
	return src[:n], false, src[n:]
}

// unescape gives each byte that a line stands for, and whether it was escaped.
func unescape(line []byte) iter.Seq2[byte, bool] {
	return func(yield func(byte, bool) bool) {
		for i := 0; i < len(line); i++ {
			c, escaped := line[i], false
			if c == '=' && i+2 < len(line) {
				high, low := strings.IndexByte(hexDigits, line[i+1]), strings.IndexByte(hexDigits, line[i+2])
				if escaped = high >= 0 && low >= 0; escaped {
					c, i = byte(high<<4|low), i+2
				}
			}
			if !yield(c, escaped) {
				return
			}
		}
	}
}

// decodeQuoted takes a step of whole lines. The stream ends at what looks like the
// boundary of a part, or the start of the next mail in an mbox. To be wrong about
// that costs only size.
func decodeQuoted(dst, src []byte, lineEnd string, last bool) step {
	rest, blank, final := src, false, false
	for len(dst) < stepSize {
		line, _, after := cutQuotedLine(rest, lineEnd)
		if len(after) < len(fieldPrefix) && !last {
			break
		}
		if final = len(rest) == 0 || isBoundary(line, after) || blank && hasPrefix(line, "From "); final {
			break
		}
		for c := range unescape(line) {
			dst = append(dst, c)
		}
		rest, blank = after, string(line) == lineEnd
	}
	return step{content: dst, bits: int64(len(src)-len(rest)) * 8, final: final, short: !final}
}

func isBoundary(line, after []byte) bool {
	if !hasPrefix(line, "--") {
		return startsFolded(line, encodingField) // the boundary was missed
	}
	line = bytes.TrimSpace(line)
	return startsFolded(after, fieldPrefix) || len(line) >= minBoundary && bytes.HasSuffix(line, []byte("--")) &&
		bytes.IndexByte(line, ' ') < 0 && len(bytes.Trim(line, "-")) > 0
}

// describeQuoted returns the recipe for src, which decodeQuoted made into content.
func describeQuoted(src, content []byte, lineEnd string) []byte {
	var lines []quotedLine
	escaped, flags := make([]byte, 0, len(src)), make([]bool, 0, len(content))
	for len(src) > 0 {
		line, soft, rest := cutQuotedLine(src, lineEnd)
		for _, flag := range unescape(line) {
			flags = append(flags, flag)
		}
		lines, escaped, src = append(lines, quotedLine{int32(len(line)), soft}), append(escaped, line...), rest
	}
	b := chooseBreaking(escaped, lines[:min(len(lines), trialLines)], lineEnd)
	atWords := 0
	if b.atWords {
		atWords = 1
	}
	recipe := appendNumbers(describeEscapes(content, flags), slices.Index(lineEnds, lineEnd), b.width, b.spare, atWords)
	return b.describe(recipe, escaped, lines)
}

// describeEscapes returns the recipe's part for escape. flags says which bytes were.
func describeEscapes(content []byte, flags []bool) []byte {
	rule := usualEscaping()
	var against [256]int // by how many cases each byte's rule is outvoted
	for i, c := range content {
		if flags[i] != rule.expects(content[i:]) {
			against[c]++
		} else {
			against[c]--
		}
	}
	var flipped []byte
	for c, n := range against {
		if n > 0 {
			flipped, rule[c] = append(flipped, byte(c)), !rule[c]
		}
	}
	recipe, previous := append(appendNumbers(nil, len(flipped)), flipped...), -1
	for i := range content {
		if flags[i] != rule.expects(content[i:]) {
			recipe, previous = appendNumbers(recipe, i-previous), i
		}
	}
	return append(recipe, 0)
}

// A quotedLine is a line as cutQuotedLine gives it.
type quotedLine struct {
	length int32
	soft   bool
}

// describe appends the lines of escaped that b does not expect.
func (b breaking) describe(recipe, escaped []byte, lines []quotedLine) []byte {
	previous := -1
	for i, l := range lines {
		if n, soft := b.next(escaped); n != int(l.length) || soft != l.soft {
			actual := 0
			if l.soft {
				actual = int(l.length) + 1
			}
			recipe, previous = appendNumbers(recipe, i-previous, actual), i
		}
		escaped = escaped[l.length:]
	}
	return append(recipe, 0)
}

// chooseBreaking returns the rule that describes some lines best.
func chooseBreaking(escaped []byte, lines []quotedLine, lineEnd string) breaking {
	longest := 0
	for _, l := range lines {
		if l.soft {
			longest = max(longest, int(l.length))
		}
	}
	best := breaking{lineEnd: lineEnd, width: maxWidth}
	trial := best.describe(nil, escaped, lines)
	least := len(trial)
	// Some mailers let an escape stick out, so the longest line may be too long.
	for width := min(longest, maxWidth); width > max(longest-len("=00"), 0); width-- {
		for spare := range maxSpare + 1 {
			for _, atWords := range []bool{false, true} {
				b := breaking{lineEnd, width, spare, atWords}
				if trial = b.describe(trial[:0], escaped, lines); len(trial) < least {
					best, least = b, len(trial)
				}
				if least == 1 {
					return best
				}
			}
		}
	}
	return best
}
