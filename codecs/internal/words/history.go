package words

import (
	"math/bits"
	"strings"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
)

// MaxOverhang is the highest value of the feature Overhang.
const MaxOverhang = 16

const (
	contentDepth = 10 // a word with a path this long is rare enough to carry meaning
	maxColumn    = 255
	widthDecay   = 1 // how fast the width of the page is forgotten, in 1/16 column a line
)

// A LineBreak is the white space on either side of the line feed of an indentGap.
type LineBreak struct{ trail, indent string }

// Follow takes in a token that has a line feed.
// The next lines are likely to be indented as its last one is, and can then
// have an IndentGap in place of a token.
func (b *LineBreak) Follow(token string) {
	last := strings.LastIndexByte(token, '\n')
	if trail, indent := token[:last], token[last+1:]; last > 0 && !strings.Contains(trail, "\n") {
		*b = LineBreak{trail, indent}
	} else if indent != "" {
		*b = LineBreak{"", indent}
	}
}

// AppendGap appends the white space of a gap.
func (b *LineBreak) AppendGap(out []byte, g Gap) []byte {
	switch g {
	case SpaceGap:
		return append(out, ' ')
	case DoubleGap:
		return append(out, ' ', ' ')
	case LineGap:
		return append(out, '\n')
	case IndentGap:
		return append(append(append(out, b.trail...), '\n'), b.indent...)
	}
	return out
}

// A History turns the tokens so far into features. It takes each token in two
// steps: Meet when its word is known, and SetGap and Finish when its shape is.
// The zero value is the start of a text, and a copy runs on by itself.
type History struct {
	Features  engine.Features
	tokens    uint32          // so far
	NewLine   bool            // the next token is the first of its line
	LineBreak LineBreak       // what an IndentGap stands for now
	pageWidth uint32          // the longest recent line, in 1/16 column
	paths     [3]predict.Path // of the latest tokens
	afterOpen bool            // the last token opened a bracket
	openers   [16]uint32      // a ring of the keys after each open bracket
	open      uint32          // the depth of brackets; it may wrap, as they need not balance
}

// expect says which spelled word comes next.
func (h *History) expect(e *Entry) {
	h.Features[NextSuffix], h.Features[NextKey] = e.Suffix, e.Key
}

// Meet takes in the next token's word. escaped says that it was spelled.
func (h *History) Meet(e *Entry, escaped bool) {
	f, p := &h.Features, e.Path
	// Each shift pushes the oldest key out of the 32 bits.
	f[Run6] = f[Run6]<<6 + e.Key
	f[Run4] = f[Run4]<<8 + e.Key
	f[Key4], f[Key3], f[Key2], f[Key1] = f[Key3], f[Key2], f[Key1], e.Key
	f[Suffix2], f[Suffix1] = f[Suffix1], e.Suffix
	f[SinceLine] = min(f[SinceLine]+1, 24)
	f[Class1Coarse], f[Class1], f[Class1Fine] = p.Top(5), p.Top(7), p.Top(10)
	f[Class2Coarse], f[Class2] = h.paths[0].Top(4), h.paths[0].Top(6)
	f[Class3], f[Class4] = h.paths[1].Top(3), h.paths[2].Top(2)
	h.paths = [3]predict.Path{p, h.paths[0], h.paths[1]}

	h.tokens++
	f[EpochShort], f[EpochMiddle] = h.tokens>>8, h.tokens>>11
	// The gap is not known yet, so a space is assumed.
	f[End] = min(f[Column]+1+uint32(e.Width), maxColumn)
	f[EndCoarse] = f[End] >> 3
	f[Overhang] = uint32(max(0, min(MaxOverhang, 12+int32(f[End])-int32(h.pageWidth>>4))))

	if h.afterOpen {
		h.openers[h.open%16] = e.Key
		f[Opener], h.afterOpen = e.Key, false
	}
	if e.Spacing != Free {
		h.meetMark(e)
		return
	}
	if f[SinceMark] == 0 {
		f[AfterMark] = e.Key
	}
	f[SinceMark] = min(f[SinceMark]+1, 12)
	if escaped || predict.MaxDepth-bits.TrailingZeros64(uint64(p)) >= contentDepth {
		f[Content2], f[Content1] = f[Content1], e.Key
	}
}

// meetMark takes in a token that is not a word, and keeps track of what is open.
func (h *History) meetMark(e *Entry) {
	f := &h.Features
	f[Mark2], f[Mark1], f[SinceMark], f[AfterMark] = f[Mark1], e.Key, 0, 0
	switch {
	case e.Role&Quotes != 0:
		if f[Quote] == 0 {
			f[Quote] = e.Key
		} else {
			f[Quote] = 0
		}
	// A quote left open must not spoil the rest of the text.
	case e.Role&BreaksLine != 0:
		f[Quote] = 0
	case e.Role&Opens != 0:
		h.open++
		h.afterOpen = true
	case e.Role&Closes != 0:
		h.open--
		f[Opener] = h.openers[h.open%16]
	}
}

// SetGap records the latest token's gap, which its case depends on.
func (h *History) SetGap(g Gap) {
	f := &h.Features
	f[Gaps] = f[Gaps]<<3&0o70 | uint32(g)
	switch g {
	case LineGap:
		h.breakLine(0)
	case IndentGap:
		h.breakLine(len(h.LineBreak.indent))
	default:
		f[Column] += uint32(g)
	}
}

// Finish records the latest token's case. e is its alias, if it has one.
func (h *History) Finish(e *Entry, letterCase uint8) {
	f := &h.Features
	if e.Role&Cased != 0 {
		f[Case1], f[Cases] = uint32(letterCase), f[Cases]<<2&0o74|uint32(letterCase)
	}
	if h.NewLine {
		f[LineFirst], h.NewLine = e.Key, false
	}
	if e.Role&BreaksLine == 0 {
		f[Column] = min(f[Column]+uint32(e.Width), maxColumn)
		return
	}
	h.breakLine(int(e.Width))
	f[LineFirst] = 0
	h.LineBreak.Follow(e.Text)
}

// breakLine starts a line. The page's width rises quickly towards a longer line
// and falls slowly, so that neither one long line nor a few short ones upset it.
func (h *History) breakLine(indent int) {
	f := &h.Features
	f[LastLine], f[Column], h.NewLine = min(f[Column], maxColumn), uint32(indent), true
	f[SinceLine], f[LineEnd] = 0, f[Key2]
	if width := f[LastLine]<<4 | 15; width >= h.pageWidth {
		h.pageWidth = min(width, h.pageWidth+(width-h.pageWidth)/2+16)
	} else {
		h.pageWidth -= widthDecay
	}
}
