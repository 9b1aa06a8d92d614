package wide

import (
	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/words"
)

// A vocabulary is a block's leaves in the forms that the model needs. A symbol
// is the number of a leaf.
type vocabulary struct {
	leaves  []leaf
	list    words.List // of the same, but for the escape
	entries *words.Entries
	spelled *words.List
	tree    *lockstep.Tree
}

// newVocabulary returns a vocabulary that has no tree yet.
func newVocabulary(l *words.Lexicon, b *phrasebook) (*vocabulary, error) {
	leaves, err := b.leaves(l)
	if err != nil {
		return nil, err
	}
	v := &vocabulary{leaves: leaves, spelled: &l.Spelled}
	for _, f := range leaves[1:] {
		v.list.Add(f.Word)
	}
	withPhrases := *l
	withPhrases.Dictionary = v.list
	v.entries = words.NewEntries(&withPhrases)
	return v, nil
}

// A word is what the model knows of a leaf or a rare word. The leaves are
// numbered first, and a rare word gets the next number each time it is spelled.
type word struct {
	path lockstep.Path
	key  uint32 // a hash of it
	// Where its text is: its symbol, or for a rare word, its place among the
	// spelled words, counted on from the last symbol.
	place  uint32
	suffix uint16 // a hash of its last two characters
	width  uint8
	traits traits
	habit  habit // of a leaf, after a word
}

type traits uint8

const (
	isMark    traits = 1 << iota // it is or ends with punctuation or white space
	isContent                    // it is rare enough to carry meaning
	isCased
	hasShape // it may have a gap or a capital
	quotes
	breaksLine
	indents // it sets the line break of an indent gap
)

// contentSteps is the length of path from which a word counts as content.
const contentSteps = 3

// word returns the word whose text is at a place.
func (v *vocabulary) word(place uint32) word {
	if symbols := uint32(len(v.leaves)); place >= symbols {
		e := v.entries.Describe(v.spelled.At(int(place - symbols)))
		f := leafOf(&e)
		return makeWord(&e, &f, v.tree.Paths[0], place, true)
	}
	path := v.tree.Paths[place]
	return makeWord(v.entries.Of(place), &v.leaves[place], path, place, path>>(4*contentSteps-4)&15 != 15)
}

func makeWord(e *words.Entry, f *leaf, path lockstep.Path, place uint32, rare bool) word {
	when := func(holds bool, t traits) traits { return t & -traits(bit(holds)) }
	return word{
		// An entry's key is odd, and a run's hash needs low bits that vary.
		path: path, key: e.Key>>1 | e.Key<<31, place: place, suffix: uint16(e.Suffix >> 8), width: e.Width,
		traits: when(f.endsMark, isMark) | when(rare && !f.endsMark, isContent) | when(e.Role&words.Cased != 0, isCased) |
			when(e.Spacing != words.Tight, hasShape) | when(f.quotes, quotes) |
			when(e.Role&words.BreaksLine != 0, breaksLine) | when(f.indenter != "", indents),
	}
}

// texts returns the text at a place, and what in it sets the line break if it does.
func (v *vocabulary) texts(place uint32) (text, indenter string) {
	if symbols := uint32(len(v.leaves)); place >= symbols {
		text = v.spelled.At(int(place - symbols)).Text
		return text, text
	}
	return v.leaves[place].Text, v.leaves[place].indenter
}
