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
	escape  uint32
	own     []entry           // from the escape on
	listed  map[uint32]*entry // the static words met so far
	aliases map[uint32][]entry
}

func newVocabulary(h *header, l *lexicon, p *prior) *vocabulary {
	v := &vocabulary{describer: describer{h.encoding, capconv.NewRestorer(h.encoding, l.pairs)}, prior: p}
	if p != nil {
		v.escape, v.listed, v.aliases = uint32(len(p.words)), map[uint32]*entry{}, map[uint32][]entry{}
	}
	v.own = make([]entry, 1+l.dictionary.len())
	for i := range l.dictionary.len() {
		v.own[1+i] = v.describe(l.dictionary.at(i), v.escape+1+uint32(i))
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

// entry returns the entry of a symbol. The escape's has only its path.
func (v *vocabulary) entry(symbol uint32) *entry {
	if symbol >= v.escape {
		return &v.own[symbol-v.escape]
	}
	return v.listedEntry(symbol)
}

func (v *vocabulary) listedEntry(symbol uint32) *entry {
	e := v.listed[symbol]
	if e == nil {
		e = new(v.describe(v.prior.word(symbol), symbol))
		e.path, v.listed[symbol] = v.prior.wordTree.path(symbol), e
	}
	return e
}

// codeShape codes the block's own tree, over the escape and its words. A
// decoder passes nil.
func (v *vocabulary) codeShape(coder *engine.Coder, own *wordtree.Tree) (*wordtree.Tree, error) {
	all := make([]traits, len(v.own))
	for i := range all {
		e := &v.own[i]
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
	var base *codeTree
	if v.prior != nil {
		base = v.prior.wordTree
	}
	t, err := newCodeTree(base, own)
	if err != nil {
		return nil, err
	}
	for i, p := range t.own.paths {
		v.own[i].path = p
	}
	return t, nil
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
		s.upcoming.path = s.own[0].path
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
