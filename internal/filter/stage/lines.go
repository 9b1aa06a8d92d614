package stage

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
)

const (
	maxBreaks     = 6  // kinds of break in a block: further ones are too rare to matter
	maxBreakLen   = 32 // bytes: a line end and a deep indentation
	minBreakCount = 8  // a rarer break does not pay for its description
)

// JoinLines is end-of-line coding. A gap is a whole run of white space. The
// commonest gaps that hold a line feed, the breaks, become single spaces, so
// that a phrase is the same bytes wherever its line was wrapped. side describes
// the breaks and says which spaces they were. If the text has no breaks, side
// is empty and joined is src. A gap of several line feeds tells a context model
// much, so it is a break only if paragraphs is set.
func JoinLines(src []byte, paragraphs bool) (joined, side []byte) {
	breaks := commonBreaks(src, paragraphs)
	if len(breaks) == 0 {
		return src, nil
	}
	side = []byte{byte(len(breaks))}
	for _, b := range breaks {
		side = append(append(side, byte(len(b))), b...)
	}
	m := &lineModel{coder: newBitEncoder(), kinds: len(breaks)}
	joined = make([]byte, 0, len(src))
	for s := (gapScanner{rest: src}); s.next(); {
		kind := 0
		if !isLoneSpace(s.gap) {
			kind = 1 + slices.IndexFunc(breaks, func(b []byte) bool { return bytes.Equal(b, s.gap) })
		}
		if kind > 0 || isLoneSpace(s.gap) {
			m.gap(kind, s.before, s.after(), s.width)
			joined = append(joined, ' ')
		} else {
			joined = append(joined, s.gap...)
		}
		m.pass(s.gap)
		m.column += s.width
		joined = append(joined, s.word...)
	}
	return joined, append(side, m.coder.finish()...)
}

// SplitLines undoes JoinLines. It refuses to make more than limit bytes.
func SplitLines(joined, side []byte, limit int) ([]byte, error) {
	if len(side) == 0 {
		return joined, nil
	}
	breaks, bits, err := parseBreaks(side)
	if err != nil {
		return nil, err
	}
	m := &lineModel{coder: newBitDecoder(bits), kinds: len(breaks)}
	dst := make([]byte, 0, limit)
	for s := (gapScanner{rest: joined}); s.next(); {
		gap := s.gap
		if isLoneSpace(gap) {
			if kind := m.gap(0, s.before, s.after(), s.width); kind > 0 {
				gap = breaks[kind-1]
			}
		}
		if len(dst)+len(gap)+len(s.word) > limit {
			return nil, errTooLong
		}
		m.pass(gap)
		m.column += s.width
		dst = append(append(dst, gap...), s.word...)
	}
	return dst, nil
}

func commonBreaks(src []byte, paragraphs bool) [][]byte {
	counts := map[string]int{}
	for {
		start := bytes.IndexByte(src, '\n')
		if start < 0 {
			break
		}
		end := start
		for start > 0 && isWhite(src[start-1]) {
			start--
		}
		for end < len(src) && isWhite(src[end]) {
			end++
		}
		if end-start <= maxBreakLen {
			counts[string(src[start:end])]++
		}
		src = src[end:]
	}
	var breaks [][]byte
	for b, n := range counts {
		if n >= minBreakCount && (paragraphs || strings.Count(b, "\n") == 1) {
			breaks = append(breaks, []byte(b))
		}
	}
	slices.SortFunc(breaks, func(a, b []byte) int {
		return cmp.Or(counts[string(b)]-counts[string(a)], bytes.Compare(a, b))
	})
	return breaks[:min(len(breaks), maxBreaks)]
}

func parseBreaks(side []byte) (breaks [][]byte, rest []byte, err error) {
	n, rest := int(side[0]), side[1:]
	if n < 1 || n > maxBreaks {
		return nil, nil, errBreaks
	}
	for range n {
		if len(rest) == 0 || rest[0] < 1 || rest[0] > maxBreakLen || int(rest[0]) >= len(rest) {
			return nil, nil, errBreaks
		}
		end := 1 + int(rest[0])
		breaks, rest = append(breaks, rest[1:end]), rest[end:]
	}
	return breaks, rest, nil
}

// A gapScanner walks a text as pairs of a gap and the word, of any other bytes,
// after it. Only the first gap and the last word can be empty.
type gapScanner struct {
	rest      []byte
	gap, word []byte
	width     int  // of word: its bytes that do not continue a UTF-8 character
	before    byte // the byte in front of gap, or 0
}

func (s *gapScanner) next() bool {
	if len(s.word) > 0 {
		s.before = s.word[len(s.word)-1]
	}
	rest, start, width := s.rest, 0, 0
	for start < len(rest) && isWhite(rest[start]) {
		start++
	}
	end := start
	for ; end < len(rest) && !isWhite(rest[end]); end++ {
		if rest[end]&0xC0 != 0x80 {
			width++
		}
	}
	s.gap, s.word, s.rest, s.width = rest[:start], rest[start:end], rest[end:], width
	return end > 0
}

func (s *gapScanner) after() byte {
	if len(s.word) == 0 {
		return 0
	}
	return s.word[0]
}

func isLoneSpace(gap []byte) bool { return len(gap) == 1 && gap[0] == ' ' }
