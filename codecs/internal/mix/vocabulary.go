package mix

import (
	"unsafe"

	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// A vocabulary gives the entry of each symbol of a block. The static
// dictionary's symbols come first, then the escape, then the block's own words.
type vocabulary struct {
	describer
	prior   *prior
	entries []entry // a static word's is filled in when it is first met
	aliases map[uint32][]entry
	escape  uint32
	paths   []path // once the tree is known
}

func newVocabulary(h *header, l *lexicon, p *prior) *vocabulary {
	v := &vocabulary{describer: describer{h.encoding, capconv.NewRestorer(h.encoding, l.pairs)}, prior: p, aliases: map[uint32][]entry{}}
	if p != nil {
		v.escape = uint32(len(p.words))
	}
	v.entries = make([]entry, int(v.escape)+1+l.dictionary.len())
	for i := range l.dictionary.len() {
		symbol := v.escape + 1 + uint32(i)
		v.entries[symbol] = v.describe(l.dictionary.at(i), symbol)
	}
	for i, symbol := range l.aliasOf {
		base := v.entry(symbol)
		if base.role&aliased == 0 {
			base.role = base.role&^cased | aliased
			v.aliases[symbol] = []entry{*base}
		}
		alias := v.describe(l.aliases.at(i), symbol)
		alias.key, alias.role = base.key, alias.role&^cased
		v.aliases[symbol] = append(v.aliases[symbol], alias)
	}
	return v
}

// entry returns the entry of a symbol other than the escape.
func (v *vocabulary) entry(symbol uint32) *entry {
	e := &v.entries[symbol]
	if e.key == 0 {
		if *e = v.describe(v.prior.word(symbol), symbol); v.paths != nil {
			e.path = v.paths[symbol]
		}
	}
	return e
}

// codeShape codes the block's own tree, over the escape and its words. A
// decoder passes nil.
func (v *vocabulary) codeShape(coder *engine.Coder, own *wordtree.Tree) (*wordtree.Tree, error) {
	all := make([]traits, len(v.entries)-int(v.escape))
	for i := range all {
		e := &v.entries[int(v.escape)+i]
		stem := 0
		for n := 0; n < stemChars && stem < len(e.text); n++ {
			stem = min(stem+v.encoding.CharLen(e.text[stem]), len(e.text))
		}
		all[i] = traits{e.suffix, hashText(keyBasis, e.text[max(len(e.text)-1, 0):]), hashText(keyBasis, e.text[:stem])}
	}
	return codeShape(newFieldCoder(coder), own, all)
}

// join grafts the block's own tree on the prior's.
func (v *vocabulary) join(own *wordtree.Tree) (*codeTree, error) {
	var base *wordtree.Tree
	if v.prior != nil {
		base = v.prior.wordTree
	}
	t, err := newCodeTree(base, own)
	if err != nil {
		return nil, err
	}
	v.paths = t.paths
	for symbol := v.escape; int(symbol) < len(v.entries); symbol++ {
		v.entries[symbol].path = t.paths[symbol]
	}
	for symbol := range v.aliases {
		v.entries[symbol].path = t.paths[symbol]
	}
	return t, nil
}

// pathOf finds a path in the symbol's entry, which is about to be needed anyway.
func (v *vocabulary) pathOf(symbol uint32) path {
	if p := v.entries[symbol].path; p != 0 {
		return p
	}
	return v.paths[symbol]
}

// A supply hands out the spelled words in turn, and knows the next one ahead.
type supply struct {
	*vocabulary
	spelled          *wordList
	used             int
	latest, upcoming entry
}

func (s *supply) lookAhead(h *history) {
	if s.upcoming = (entry{}); s.used < s.spelled.len() {
		s.upcoming = s.describe(s.spelled.at(s.used), s.escape)
		s.upcoming.path = s.paths[s.escape]
	}
	h.expect(&s.upcoming)
}

// take returns the entry of the next token, or nil if it is the escape and the
// spelled words have run out.
func (s *supply) take(symbol uint32, h *history) *entry {
	if symbol != s.escape {
		return s.entry(symbol)
	}
	if s.used == s.spelled.len() {
		return nil
	}
	s.latest = s.upcoming
	s.used++
	s.lookAhead(h)
	return &s.latest
}

// stemChars is how many first characters two words share to count as related.
const stemChars = 4

// asString and asBytes change the type of text that will not be written to again.
func asString(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
func asBytes(s string) []byte  { return unsafe.Slice(unsafe.StringData(s), len(s)) }
