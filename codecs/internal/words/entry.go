package words

import (
	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/internal/text"
)

// A Spacing says which gaps may stand before a word. A mark has two entries,
// one for each way it is set, since `a "` and `a"` are followed by different things.
type Spacing uint8

// The spacings.
const (
	Free     Spacing = iota // any gap, or none
	Tight                   // none
	Spaced                  // some gap
	Spacings                // their number
)

// A Word is what a dictionary holds: lower-cased text and its spacing.
type Word struct {
	Text    string
	Spacing Spacing
}

// MaxWordLen bounds a word's bytes: lower-casing can lengthen a token.
const MaxWordLen = 255

// An Entry is a word with all that the models need to know about it.
type Entry struct {
	Text    string
	Path    predict.Path
	Key     uint32 // a hash of the word, never zero
	Suffix  uint32 // a hash of its last two characters
	Symbol  uint32 // its leaf, which is the escape for a spelled word
	Width   uint8  // its characters, after the last line feed if it has one
	Spacing Spacing
	Role    Role

	// These two are for a model to keep, by NoteShape. They are here because the
	// entry is in the cache already.
	LastShape Shape // with a line break taken for a space
	Repeats   uint8 // a bit for each shape noted, the latest lowest: whether it was as the one before
}

// NoteShape takes in the shape of one of the word's tokens. Where a line was
// wrapped says nothing about the word, so that counts as a space.
func (e *Entry) NoteShape(s Shape) {
	if s.Gap() >= LineGap {
		s = MakeShape(SpaceGap, s.Case())
	}
	e.LastShape, e.Repeats = s, e.Repeats<<1|uint8(engine.Bit(s == e.LastShape))
}

// A Role is a set of things that a word does to the text around it.
type Role uint8

// The roles.
const (
	Cased Role = 1 << iota // it has a letter that can be a capital
	BreaksLine
	Opens  // a bracket
	Closes // a bracket
	Quotes
	Aliased // its symbol has aliases
)

const (
	// The constants of 32-bit FNV-1a.
	keyBasis = 0x811C9DC5
	keyPrime = 0x01000193
)

func hashText(h uint32, s string) uint32 {
	for i := range len(s) {
		h = (h ^ uint32(s[i])) * keyPrime
	}
	return h
}

// A describer makes entries.
type describer struct {
	encoding text.Encoding
	capitals *capconv.Restorer
}

// describe returns a word's entry, but for its path. Contexts use the key and not
// the symbol, because a key is the same in every block: so a static dictionary
// can have advice for it, and spelled words, which share a symbol, differ.
func (d *describer) describe(w Word, symbol uint32) Entry {
	e := Entry{Text: w.Text, Symbol: symbol, Spacing: w.Spacing, Key: hashText(keyBasis+uint32(w.Spacing), w.Text) | 1}
	e.LastShape = MakeShape(SpaceGap, 0)
	var last, beforeLast int
	for at := 0; at < len(w.Text); {
		n := d.encoding.CharLen(w.Text[at])
		if e.Width++; w.Text[at] == '\n' {
			e.Width, e.Role = 0, e.Role|BreaksLine
		}
		beforeLast, last, at = last, at, at+n
	}
	e.Suffix = hashText(keyBasis, w.Text[beforeLast:])
	if w.Spacing != Free {
		e.Role |= markRole(w.Text)
	} else if d.capitals.Cased(nocopy.Bytes(w.Text)) {
		e.Role |= Cased
	}
	return e
}

// markRole returns what a mark opens or closes. Quotes do either, since languages
// disagree on which way they point.
func markRole(mark string) Role {
	switch mark {
	case "(", "[", "{", "<":
		return Opens
	case ")", "]", "}", ">":
		return Closes
	case `"`, "`", "“", "”", "„", "«", "»", "「", "」":
		return Quotes
	}
	return 0
}
