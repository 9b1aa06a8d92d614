package mix

import (
	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/internal/text"
)

// A spacing says which gaps may stand before a word. A mark has two entries,
// one for each way it is set, since `a "` and `a"` are followed by different things.
type spacing uint8

const (
	free   spacing = iota // any gap, or none
	tight                 // none
	spaced                // some gap
	spacings
)

// A word is what a dictionary holds: lower-cased text and its spacing.
type word struct {
	text    string
	spacing spacing
}

// maxWordLen bounds a word's bytes: lower-casing can lengthen a token.
const maxWordLen = 255

// An entry is a word with all that the models need to know about it.
type entry struct {
	text    string
	path    path
	key     uint32 // a hash of the word, never zero
	suffix  uint32 // a hash of its last two characters
	symbol  uint32 // its leaf, which is the escape for a spelled word
	width   uint8  // its characters, after the last line feed if it has one
	spacing spacing
	role    role
	habit   habit
}

// A role is a set of things that a word does to the text around it.
type role uint8

const (
	cased role = 1 << iota
	breaksLine
	opens
	closes
	quotes
	aliased // its symbol has aliases
)

const (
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

func (d *describer) describe(w word, symbol uint32) entry {
	e := entry{text: w.text, symbol: symbol, spacing: w.spacing, key: hashText(keyBasis+uint32(w.spacing), w.text) | 1}
	e.habit.shape = makeShape(spaceGap, 0)
	var last, beforeLast int
	for at := 0; at < len(w.text); {
		n := d.encoding.CharLen(w.text[at])
		if e.width++; w.text[at] == '\n' {
			e.width, e.role = 0, e.role|breaksLine
		}
		beforeLast, last, at = last, at, at+n
	}
	e.suffix = hashText(keyBasis, w.text[beforeLast:])
	if w.spacing != free {
		e.role |= markRole(w.text)
	} else if d.capitals.Cased(asBytes(w.text)) {
		e.role |= cased
	}
	return e
}

func markRole(mark string) role {
	switch mark {
	case "(", "[", "{", "<":
		return opens
	case ")", "]", "}", ">":
		return closes
	case `"`, "`", "“", "”", "„", "«", "»", "「", "」":
		return quotes
	}
	return 0
}
