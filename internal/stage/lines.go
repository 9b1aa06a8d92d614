package stage

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/tarc-project/tarc/internal/arith"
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
func JoinLines(buf, src []byte, paragraphs bool) (joined, side []byte) {
	breaks := commonBreaks(src, paragraphs)
	if len(breaks) == 0 {
		return src, nil
	}
	side = []byte{byte(len(breaks))}
	for _, b := range breaks {
		side = append(append(side, byte(len(b))), b...)
	}
	m := &lineModel{coder: arith.NewEncoder(), kinds: len(breaks)}
	joined, copied := buf[:0], 0
	for s := (gapScanner{text: src}); s.next(); {
		gap, kind := s.gap(), 0
		if !isLoneSpace(gap) {
			kind = 1 + slices.IndexFunc(breaks, func(b []byte) bool { return bytes.Equal(b, gap) })
		}
		if kind > 0 || isLoneSpace(gap) {
			m.gap(kind, s.before(), s.after(), s.width)
		}
		if kind > 0 {
			joined, copied = append(append(joined, src[copied:s.start]...), ' '), s.word
		}
		m.pass(gap)
		m.column += s.width
	}
	return append(joined, src[copied:]...), append(side, m.coder.Finish()...)
}

// SplitLines undoes JoinLines. It refuses to make more than limit bytes.
func SplitLines(buf, joined, side []byte, limit int) ([]byte, error) {
	if len(side) == 0 {
		return joined, nil
	}
	breaks, bits, err := parseBreaks(side)
	if err != nil {
		return nil, err
	}
	m := &lineModel{coder: arith.NewDecoder(bits), kinds: len(breaks)}
	dst, copied := buf[:0], 0
	for s := (gapScanner{text: joined}); s.next(); {
		gap := s.gap()
		if isLoneSpace(gap) {
			if kind := m.gap(0, s.before(), s.after(), s.width); kind > 0 {
				gap = breaks[kind-1]
				dst, copied = append(append(dst, joined[copied:s.start]...), gap...), s.word
			}
		}
		if len(dst)+s.end-copied > limit {
			return nil, errTooLong
		}
		m.pass(gap)
		m.column += s.width
	}
	return append(dst, joined[copied:]...), nil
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
	text             []byte
	start, word, end int // where the gap starts, and where the word starts and ends
	width            int // of the word: its bytes that do not continue a UTF-8 character
}

func (s *gapScanner) next() bool {
	text, at, width := s.text, s.end, 0
	for s.start = at; at < len(text) && isWhite(text[at]); {
		at++
	}
	for s.word = at; at < len(text) && !isWhite(text[at]); at++ {
		if text[at]&0xC0 != 0x80 {
			width++
		}
	}
	s.end, s.width = at, width
	return at > s.start
}

func (s *gapScanner) gap() []byte { return s.text[s.start:s.word] }

// before and after return the bytes beside the gap, or 0 at the text's ends.
func (s *gapScanner) before() byte { return s.at(s.start - 1) }
func (s *gapScanner) after() byte  { return s.at(s.word) }

func (s *gapScanner) at(i int) byte {
	if i < 0 || i >= len(s.text) {
		return 0
	}
	return s.text[i]
}

func isLoneSpace(gap []byte) bool { return len(gap) == 1 && gap[0] == ' ' }
