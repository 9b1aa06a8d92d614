package mix

import (
	"math/bits"
	"strings"
)

// A gap is the white space before a token that is not itself a token.
type gap uint8

const (
	noGap gap = iota
	spaceGap
	doubleGap // two spaces
	lineGap
	indentGap // the latest line break that had more than a line feed
	gapKinds  = 5
)

const (
	contentDepth = 10 // a word with a path this long is rare enough to carry meaning
	maxColumn    = 255
	overhangs    = 16
	widthDecay   = 1 // how fast the width of the page is forgotten, in 1/16 column a line
)

// A lineBreak is the white space on either side of the line feed of an indentGap.
type lineBreak struct{ trail, indent string }

// follow takes in a token that has a line feed.
func (b *lineBreak) follow(token string) {
	last := strings.LastIndexByte(token, '\n')
	if trail, indent := token[:last], token[last+1:]; last > 0 && !strings.Contains(trail, "\n") {
		*b = lineBreak{trail, indent}
	} else if indent != "" {
		*b = lineBreak{"", indent}
	}
}

// A history turns the tokens so far into features. It takes each token in two
// steps: meet when its word is known, and finish when its gap and case are.
type history struct {
	features
	tokens    uint32
	newLine   bool // the next token is the first of its line
	lineBreak lineBreak
	pageWidth uint32 // the longest recent line, in 1/16 column
	paths     [3]path
	afterOpen bool
	openers   [16]uint32
	open      uint32
}

// expect says which spelled word comes next.
func (h *history) expect(e *entry) {
	h.features[nextSuffix], h.features[nextKey] = e.suffix, e.key
}

func (h *history) meet(e *entry, escaped bool) {
	f, p := &h.features, e.path
	f[run6] = f[run6]<<6 + e.key
	f[run4] = f[run4]<<8 + e.key
	f[key4], f[key3], f[key2], f[key1] = f[key3], f[key2], f[key1], e.key
	f[suffix2], f[suffix1] = f[suffix1], e.suffix
	f[sinceLine] = min(f[sinceLine]+1, 24)
	f[class1Coarse], f[class1], f[class1Fine] = p.top(5), p.top(7), p.top(10)
	f[class2Coarse], f[class2] = h.paths[0].top(4), h.paths[0].top(6)
	f[class3], f[class4] = h.paths[1].top(3), h.paths[2].top(2)
	h.paths = [3]path{p, h.paths[0], h.paths[1]}

	h.tokens++
	f[epochShort], f[epochMiddle] = h.tokens>>8, h.tokens>>11
	f[end] = min(f[column]+1+uint32(e.width), maxColumn)
	f[endCoarse] = f[end] >> 3
	f[overhang] = uint32(max(0, min(overhangs, 12+int32(f[end])-int32(h.pageWidth>>4))))

	if h.afterOpen {
		h.openers[h.open%16] = e.key
		f[opener], h.afterOpen = e.key, false
	}
	if e.spacing != free {
		h.meetMark(e)
		return
	}
	if f[sinceMark] == 0 {
		f[afterMark] = e.key
	}
	f[sinceMark] = min(f[sinceMark]+1, 12)
	if escaped || maxDepth-bits.TrailingZeros64(uint64(p)) >= contentDepth {
		f[content2], f[content1] = f[content1], e.key
	}
}

func (h *history) meetMark(e *entry) {
	f := &h.features
	f[mark2], f[mark1], f[sinceMark], f[afterMark] = f[mark1], e.key, 0, 0
	switch {
	case e.role&quotes != 0:
		if f[quote] == 0 {
			f[quote] = e.key
		} else {
			f[quote] = 0
		}
	case e.role&breaksLine != 0:
		f[quote] = 0
	case e.role&opens != 0:
		h.open++
		h.afterOpen = true
	case e.role&closes != 0:
		h.open--
		f[opener] = h.openers[h.open%16]
	}
}

// setGap records the latest token's gap, which its case depends on.
func (h *history) setGap(g gap) {
	f := &h.features
	f[gaps] = f[gaps]<<3&0o70 | uint32(g)
	switch g {
	case lineGap:
		h.breakLine(0)
	case indentGap:
		h.breakLine(len(h.lineBreak.indent))
	default:
		f[column] += uint32(g)
	}
}

// finish records the latest token's case. e is its alias, if it has one.
func (h *history) finish(e *entry, letterCase uint8) {
	f := &h.features
	if e.role&cased != 0 {
		f[case1], f[cases] = uint32(letterCase), f[cases]<<2&0o74|uint32(letterCase)
	}
	if h.newLine {
		f[lineFirst], h.newLine = e.key, false
	}
	if e.role&breaksLine == 0 {
		f[column] = min(f[column]+uint32(e.width), maxColumn)
		return
	}
	h.breakLine(int(e.width))
	f[lineFirst] = 0
	h.lineBreak.follow(e.text)
}

func (h *history) breakLine(indent int) {
	f := &h.features
	f[lastLine], f[column], h.newLine = min(f[column], maxColumn), uint32(indent), true
	f[sinceLine], f[lineEnd] = 0, f[key2]
	if width := f[lastLine]<<4 | 15; width >= h.pageWidth {
		h.pageWidth = min(width, h.pageWidth+(width-h.pageWidth)/2+16)
	} else {
		h.pageWidth -= widthDecay
	}
}
