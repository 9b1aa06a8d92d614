package wide

import (
	"github.com/tarc-project/tarc/codecs/internal/lockstep"
)

// The features from which a header builds the contexts of a word. "1" is the
// latest token.
const (
	_ = iota // always zero
	laneNumber
	key1
	key2
	key3
	above    // the token that last stood at this spot in a line
	class1   // the first two steps of a word's path
	classes  // the first step of the two paths before it
	enclosed // the open quotation mark
	marks    // the last two marks, and the words since
	content1 // the latest word that is content
	column
	guess1 // what the matches expect, and how far to trust them
	guess2
	field // the marks since the line began
	class1Coarse
)

// The features for a shape. "1" is the token that it belongs to. Those up to
// key3 are numbered as above.
const (
	usualShape = iota + above // the shape that it turned out not to have
	shapes1                   // the shape before
	shapes3                   // the last three
	class1Shape
	class2Shape
	end      // the column at which the token would end
	overhang // how far that passes the longest recent line
	startColumn
	guessedShape
	fieldShape
	suffix1
)

const (
	maxColumn     = 255
	maxOverhang   = 15
	maxSinceMark  = 12
	runShift      = 6
	keyMultiplier = 0x2F0B4C47
)

// A history is what a lane remembers of its latest tokens. It is small, and
// taking a token in has few branches, because skimming does little else.
type history struct {
	keys      [3]uint32
	run       uint32 // a hash of the last six keys
	classes   uint32 // a byte for each of the last four tokens
	shapes    uint32 // four bits for each of the last eight
	marks     [2]uint32
	sinceMark uint32
	content   uint32
	quote     uint32
	field     uint32 // zero at the start of a line
	column    uint32
	indent    uint32 // the width of an indent gap
	pageWidth uint32 // the longest recent line, in 1/16 column
	spot      uint8  // 4*field, plus the words since, up to 3
	bySpot    [256]uint16
}

// push takes in a token.
func (h *history) push(w *word, s shape) {
	key := w.key
	h.keys[2], h.keys[1], h.keys[0] = h.keys[1], h.keys[0], key
	h.run = h.run<<runShift + key
	h.classes = h.classes<<8 | uint32(uint8(w.path))
	h.shapes = h.shapes<<4 | uint32(s)

	// These are written so as to need no jumps.
	mark := -uint32(w.traits & isMark)
	h.marks[1] ^= (h.marks[1] ^ h.marks[0]) & mark
	h.marks[0] ^= (h.marks[0] ^ key) & mark
	h.sinceMark = (h.sinceMark + 1) &^ mark
	h.content ^= (h.content ^ key) & -uint32(w.traits&isContent>>1)
	h.field -= mark
	h.bySpot[h.spot] = uint16(key)
	h.spot = (h.spot | uint8(mark&3)) + uint8(bit(h.spot&3 != 3)|mark&1)
	opened := key
	if h.quote != 0 {
		opened = 0
	}
	quote := h.quote
	if w.traits&quotes != 0 {
		quote = opened
	}
	h.quote = quote

	if s >= lineShape || w.traits&breaksLine != 0 {
		h.breakLine(w, s)
		return
	}
	h.column += uint32(gapOf[s&15]) + uint32(w.width)
}

// breakLine takes in a token that has a line feed in it, or in its gap.
func (h *history) breakLine(w *word, s shape) {
	// The page widens at once, but only half way for one long line, and narrows slowly.
	if width := min(h.column, maxColumn)<<4 | 15; width >= h.pageWidth {
		h.pageWidth = min(width, h.pageWidth+(width-h.pageWidth)/2+16)
	} else {
		h.pageWidth--
	}
	h.column, h.field, h.spot = uint32(w.width), 0, 0
	switch {
	case w.traits&breaksLine != 0:
		if h.quote = 0; w.traits&indents != 0 {
			h.indent = h.column
		}
	case s >= indentShape:
		h.column += h.indent
	}
}

// wordFeatures fills in the features of the next word, but for the guesses.
func (h *history) wordFeatures(f *[lockstep.Features]uint32) {
	f[key1], f[key2], f[key3], f[above] = h.keys[0], h.keys[1], h.keys[2], uint32(h.bySpot[h.spot])
	f[class1], f[class1Coarse], f[classes] = h.classes&0xCF, h.classes&0x0F, h.classes&0x0C0F00
	f[enclosed], f[content1] = h.quote, h.content
	f[marks] = h.marks[0] + h.marks[1]*keyMultiplier + min(h.sinceMark, maxSinceMark)
	f[column], f[field] = min(h.column, maxColumn), h.field
}

// ending returns the column at which a word would end after a space, and how far
// that is past the width of the page.
func (h *history) ending(w *word) (end, overhang uint32) {
	end = min(h.column+1+uint32(w.width), maxColumn)
	return end, uint32(max(0, min(maxOverhang, 11+int32(end)-int32(h.pageWidth>>4))))
}

// shapeFeatures fills in the features of a word's shape, but for the guesses.
func (h *history) shapeFeatures(f *[lockstep.Features]uint32, w *word) {
	f[key1], f[key2], f[key3] = w.key, h.keys[0], h.keys[1]
	f[shapes1], f[shapes3] = h.shapes&0xF, h.shapes&0xFFF
	f[class1Shape], f[class2Shape] = uint32(w.path)&0xFF, h.classes&0xFF
	f[end], f[overhang] = h.ending(w)
	f[startColumn], f[fieldShape], f[suffix1] = min(h.column, maxColumn), h.field, uint32(w.suffix)
}
