package words

import (
	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// Entries gives the entry of each symbol of a block. The static dictionary's
// symbols come first, then the escape, then the words of the block's dictionary.
// Call CodeTree and Graft before any entry's path is needed.
type Entries struct {
	Escape uint32 // the symbol that stands for the next spelled word

	describer
	prior   *Prior
	spelled *List
	own     []Entry           // from the escape on
	listed  map[uint32]*Entry // the static words met so far: a short text uses few
	aliases map[uint32][]Entry
}

// NewEntries returns the entries of a lexicon's words.
func NewEntries(l *Lexicon) *Entries {
	v := &Entries{describer: describer{l.encoding, capconv.NewRestorer(l.encoding, l.Pairs)}, prior: l.prior, spelled: &l.Spelled}
	if l.prior != nil {
		v.Escape, v.listed, v.aliases = uint32(len(l.prior.words)), map[uint32]*Entry{}, map[uint32][]Entry{}
	}
	v.own = make([]Entry, 1+l.Dictionary.Len())
	for i := range l.Dictionary.Len() {
		v.own[1+i] = v.describe(l.Dictionary.At(i), v.Escape+1+uint32(i))
	}
	for i, symbol := range l.aliasOf {
		base := v.Of(symbol)
		if base.Role&Aliased == 0 {
			base.Role = base.Role&^Cased | Aliased
			v.aliases[symbol] = []Entry{*base}
		}
		alias := v.describe(l.aliases.At(i), symbol)
		// To the contexts it is the same word, so the prior's advice still applies.
		alias.Key, alias.Role = base.Key, alias.Role&^Cased
		v.aliases[symbol] = append(v.aliases[symbol], alias)
	}
	return v
}

// Of returns the entry of a symbol. The escape's has only its path.
func (v *Entries) Of(symbol uint32) *Entry {
	if symbol >= v.Escape {
		return &v.own[symbol-v.Escape]
	}
	return v.listedEntry(symbol)
}

// Aliases returns the ways to write a symbol whose entry is Aliased, by case.
func (v *Entries) Aliases(symbol uint32) []Entry { return v.aliases[symbol] }

// AppendCapitals appends the word of an entry that is Cased, in a case.
func (v *Entries) AppendCapitals(out []byte, e *Entry, letterCase uint8) []byte {
	return v.capitals.Append(out, nocopy.Bytes(e.Text), capconv.Flag(letterCase))
}

// listedEntry makes a static word's entry when it is first met.
func (v *Entries) listedEntry(symbol uint32) *Entry {
	e := v.listed[symbol]
	if e == nil {
		e = new(v.describe(v.prior.word(symbol), symbol))
		e.Path, v.listed[symbol] = v.prior.wordTree.Path(symbol), e
	}
	return e
}

// CodeTree codes the block's own tree, over the escape and its words. A
// decoder passes nil. In this tree the escape is symbol 0, whatever Escape is.
func (v *Entries) CodeTree(coder *engine.Coder, own *wordtree.Tree) (*wordtree.Tree, error) {
	all := make([]traits, len(v.own))
	for i := range all {
		e := &v.own[i]
		stem := 0
		for n := 0; n < stemChars && stem < len(e.Text); n++ {
			stem = min(stem+v.encoding.CharLen(e.Text[stem]), len(e.Text))
		}
		all[i] = traits{e.Suffix, hashText(keyBasis, e.Text[max(len(e.Text)-1, 0):]), hashText(keyBasis, e.Text[:stem])}
	}
	return codeTree(newFieldCoder(coder), own, all)
}

// Graft joins the block's own tree to the prior's, if there is one, and gives
// each entry its path in the whole.
func (v *Entries) Graft(own *wordtree.Tree) (*predict.Tree, error) {
	var base *predict.Tree
	if v.prior != nil {
		base = v.prior.wordTree
	}
	t, err := predict.NewTree(base, own)
	if err != nil {
		return nil, err
	}
	for i := range v.own {
		v.own[i].Path = t.Path(v.Escape + uint32(i))
	}
	return t, nil
}

// A Cursor gives the entry of each token in turn: for the escape, that of the
// next spelled word. A copy runs on by itself.
type Cursor struct {
	*Entries
	used             int
	latest, upcoming Entry
}

// NewCursor returns a cursor at the start of the text, and tells h which
// spelled word comes first.
func NewCursor(v *Entries, h *History) Cursor {
	s := Cursor{Entries: v}
	s.lookAhead(h)
	return s
}

// Done reports whether every spelled word has been taken.
func (s *Cursor) Done() bool { return s.used == s.spelled.Len() }

// lookAhead makes the entry of the next spelled word, and tells h of it.
func (s *Cursor) lookAhead(h *History) {
	if s.upcoming = (Entry{}); s.used < s.spelled.Len() {
		s.upcoming = s.describe(s.spelled.At(s.used), s.Escape)
		s.upcoming.Path = s.own[0].Path
	}
	h.expect(&s.upcoming)
}

// Take returns the entry of the next token, or nil if it is the escape and the
// spelled words have run out. A spelled word's entry lasts until the next is taken.
func (s *Cursor) Take(symbol uint32, h *History) *Entry {
	if symbol != s.Escape {
		return s.Of(symbol)
	}
	if s.Done() {
		return nil
	}
	s.latest = s.upcoming
	s.used++
	s.lookAhead(h)
	return &s.latest
}

// stemChars is how many first characters two words share to count as related.
const stemChars = 4
