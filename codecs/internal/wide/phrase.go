package wide

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
)

// Markup, logs and code are mostly short tokens that nearly always come
// together. A phrase joins two of them into one, and may be joined again. That
// saves steps, and lets a context of three tokens see much further.

const maxPhrases = 1 << 14

// A pair defines a phrase. The left token has no gap, since that is the
// phrase's own, and the right has none that breaks the line.
type pair struct{ left, right words.Token }

// A phrasebook numbers the dictionary's words from 1, and then the phrases. A
// pair is made of lower numbers than its own.
type phrasebook struct {
	pairs []pair
	// By number: whether it comes only inside phrases, and so needs no leaf.
	hidden []bool
}

// The kinds of number in a stored phrasebook.
const (
	leftNumber = iota
	rightNumber
	caseNumber
	shapeNumber
	hiddenNumber
)

var errPhrase = fault.Corrupt("a phrase is not valid")

// code codes a phrasebook whose slices have their lengths.
func (b *phrasebook) code(c *engine.Coder) error {
	if len(b.pairs) == 0 {
		return nil
	}
	numbers, sides := words.NewNumbers(c), make([]uint8, len(b.hidden))
	left, stride := uint32(0), uint32(0)
	for i, p := range b.pairs {
		// The pairs come in batches that are sorted by their left. A stride back wraps round.
		own := uint32(len(b.hidden) - len(b.pairs) + i)
		stride = numbers.Code(leftNumber, [3]uint64{uint64(bits.Len32(stride))}, (p.left.Symbol()+own-left)%own)
		left = (left + stride%own) % own
		// A few marks are the right of most pairs, so it is modelled whole, four bits at a time.
		right := uint32(0)
		for shift := (bits.Len(uint(len(b.hidden))) - 1) &^ 3; shift >= 0; shift -= 4 {
			right = right<<4 | numbers.Code(rightNumber, [3]uint64{uint64(right)<<8 | uint64(shift), uint64(shift)}, p.right.Symbol()>>shift&15)&15
		}
		if left == 0 || right == 0 || right >= own {
			return errPhrase
		}
		letterCase := numbers.Code(caseNumber, [3]uint64{uint64(left), uint64(left >> 6)}, uint32(p.left.Shape().Case()))
		s := numbers.Code(shapeNumber, [3]uint64{uint64(right), uint64(left), uint64(letterCase)}, uint32(shapes[p.right.Shape()]))
		if letterCase > words.LastCase || s >= uint32(lineShape) {
			return errPhrase
		}
		b.pairs[i] = pair{words.MakeToken(left, words.NoGap, uint8(letterCase)), words.MakeToken(right, gapOf[s], caseOf[s])}
		sides[left] |= 1
		sides[right] |= 2
	}
	for number, side := range sides {
		if side != 0 {
			isPhrase := uint64(bit(number >= len(b.hidden)-len(b.pairs)))
			b.hidden[number] = numbers.Code(hiddenNumber, [3]uint64{isPhrase<<2 | uint64(side)}, bit(b.hidden[number])) != 0
		}
	}
	return c.Err()
}

// A leaf is a word or a phrase. The model takes a phrase for one word, but for
// what its parts say here.
type leaf struct {
	words.Word
	indenter string // the last of its words that sets the line break of an indent gap
	endsMark bool   // its last word is a mark
	quotes   bool   // an odd number of its words are quotation marks
}

// leaves returns the escape, and then the words and phrases that are not hidden.
func (b *phrasebook) leaves(l *words.Lexicon) ([]leaf, error) {
	entries, all := words.NewEntries(l), make([]leaf, 1, len(b.hidden))
	for i := range l.Dictionary.Len() {
		all = append(all, leafOf(entries.Of(uint32(1+i))))
	}
	for _, p := range b.pairs {
		var text []byte
		for _, t := range [2]words.Token{p.left, p.right} {
			text = new(words.LineBreak).AppendGap(text, t.Shape().Gap())
			text = entries.AppendCapitals(text, &words.Entry{Text: all[t.Symbol()].Text}, t.Shape().Case())
		}
		if len(text) > words.MaxWordLen {
			return nil, errPhrase
		}
		left, joined := all[p.left.Symbol()], all[p.right.Symbol()]
		joined.Word, joined.quotes = words.Word{Text: nocopy.String(text), Spacing: left.Spacing}, joined.quotes != left.quotes
		if joined.indenter == "" {
			joined.indenter = left.indenter
		}
		all = append(all, joined)
	}
	shown := all[:0]
	for number, f := range all {
		if !b.hidden[number] {
			shown = append(shown, f)
		}
	}
	return shown, nil
}

// leafOf returns the leaf of a single word.
func leafOf(e *words.Entry) leaf {
	f := leaf{Word: words.Word{Text: e.Text, Spacing: e.Spacing}, endsMark: e.Spacing != words.Free, quotes: e.Role&words.Quotes != 0}
	if e.Role&words.BreaksLine != 0 {
		var set words.LineBreak
		if set.Follow(e.Text); set != (words.LineBreak{}) {
			f.indenter = e.Text
		}
	}
	return f
}
