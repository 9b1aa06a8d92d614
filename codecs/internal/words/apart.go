package words

import (
	"context"
	"io"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// A codec may spell the rare words apart, with a model of its own. It stores a
// lexicon without them, and spells them in that lexicon's units. There is no prior.

// EncodeDictionary is Encode without the spelled words.
func (l *Lexicon) EncodeDictionary(ctx context.Context, w io.Writer, t predict.Tuning) error {
	without := *l
	without.Spelled = List{}
	return without.Encode(ctx, w, t)
}

// Alphabet returns the units by symbol, and their tree.
func (l *Lexicon) Alphabet() ([]Unit, *wordtree.Tree) { return l.units, l.unitTree }

// Spell returns the symbols of a word's units, the last of which is its spacing.
// They last until the next call. The word was in l when it chose its units.
func (l *Lexicon) Spell(w Word) []uint32 { return l.alphabet.spell(w) }

// Ends reports whether u ends a word. Then it is that word's Spacing.
func (u Unit) Ends() bool { return u < firstChar }

// Append appends the bytes of a unit that does not end a word.
func (u Unit) Append(b []byte) []byte { return appendPacked(b, uint32(u-firstChar)) }

// Describe returns the entry of a spelled word, but for its path.
func (v *Entries) Describe(w Word) Entry { return v.describe(w, v.Escape) }

// Numbers codes a few values of a codec's own, as a lexicon's fields are coded.
// Like those, it is given the value to encode, and returns the value coded.
type Numbers struct{ fields *fieldCoder }

// NewNumbers returns Numbers that know nothing.
func NewNumbers(c *engine.Coder) Numbers { return Numbers{newFieldCoder(c)} }

// Code codes a number. Each kind, from 0 to 6, has its own statistics, and the
// hints may help to predict it.
func (n Numbers) Code(kind uint32, known [3]uint64, v uint32) uint32 {
	return n.fields.number(field(kind), known, v)
}
