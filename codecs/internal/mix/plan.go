package mix

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/online"
)

// A plan is a block ready to be coded: its lexicon and its tokens.
type plan struct {
	lexicon
	tokens []token
	escape uint32
	counts []uint32 // of the escape and each word of the dictionary
}

// newPlan gives each word of the parsed tokens its symbol, in place: that of
// the static dictionary, one of its own if it came minCount times, or else the
// escape.
func newPlan(p *parser, tokens []token, prior *prior, minCount int) *plan {
	pl := &plan{tokens: tokens, counts: []uint32{0}}
	pl.pairs = p.converter.Pairs()
	symbols := make([]token, p.words.Len()) // with the case of an alias
	if prior != nil {
		pl.escape = uint32(len(prior.words))
		pl.findListed(p, prior, symbols)
	}
	var own []uint32
	for id, n := range p.words.Counts {
		if symbols[id] == 0 && int64(n) >= int64(minCount) {
			own = append(own, uint32(id))
		}
	}
	if len(own) > maxDictionary {
		slices.SortStableFunc(own, p.byCount)
		own = own[:maxDictionary]
	}
	slices.SortFunc(own, func(a, b uint32) int { return cmp.Or(p.word(a).compare(p.word(b)), cmp.Compare(a, b)) })
	for _, id := range own {
		symbols[id] = makeToken(pl.escape+uint32(len(pl.counts)), noGap, 0)
		pl.dictionary.add(p.word(id))
		pl.counts = append(pl.counts, p.words.Counts[id])
	}
	pl.spelled = p.roomFor(symbols)
	for i, t := range tokens {
		s := symbols[t.symbol()]
		if s == 0 {
			s = makeToken(pl.escape, noGap, 0)
			pl.spelled.add(p.word(t.symbol()))
		}
		tokens[i] = s | token(t.shape())
	}
	pl.counts[0] = uint32(max(pl.spelled.len(), 1))
	return pl
}

// roomFor returns an empty list with room for every use of the words that have no symbol.
func (p *parser) roomFor(symbols []token) wordList {
	words, size := 0, 0
	for id, s := range symbols {
		if n := int(p.words.Counts[id]); s == 0 {
			words, size = words+n, size+n*len(p.word(uint32(id)).text)
		}
	}
	return wordList{make([]byte, 0, size), make([]uint32, 0, words)}
}

func (w word) compare(other word) int {
	return cmp.Or(strings.Compare(w.text, other.text), cmp.Compare(w.spacing, other.spacing))
}

func (p *parser) byCount(a, b uint32) int { return cmp.Compare(p.words.Counts[b], p.words.Counts[a]) }

// usual returns the word that a static dictionary has for one of the parser's.
func (p *parser) usual(id uint32) word {
	key := p.words.Word(id)
	return usual(p.word(id), key[len(key)-1]&enclosing != 0)
}

// findListed fills in the symbols of the words that the prior has, and makes
// aliases of the most frequent ones that it writes otherwise.
func (pl *plan) findListed(p *parser, prior *prior, symbols []token) {
	find := prior.symbol
	var others []uint32
	for id, n := range p.words.Counts {
		if w := p.word(uint32(id)); n > 0 && p.usual(uint32(id)) == w {
			symbols[id] = makeToken(find(w), noGap, 0)
		} else if n > 0 && find(p.usual(uint32(id))) != 0 {
			others = append(others, uint32(id))
		}
	}
	slices.SortStableFunc(others, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(find(p.usual(a)), find(p.usual(b))), p.byCount(a, b))
	})
	variant := uint8(0)
	for _, id := range others {
		symbol := find(p.usual(id))
		if len(pl.aliasOf) == 0 || pl.aliasOf[len(pl.aliasOf)-1] != symbol {
			variant = 0
		}
		if variant < maxAliases {
			variant++
			symbols[id], pl.aliasOf = makeToken(symbol, noGap, variant), append(pl.aliasOf, symbol)
			pl.aliases.add(p.word(id))
		}
	}
}

// autoMinCount returns the count from which a word is worth a leaf. Below it,
// spelling the word each time costs less than storing its place in the tree and
// learning its contexts. The optimum is flat, and rises slowly with the text.
func autoMinCount(tokens int) int { return max(3, (bits.Len(uint(tokens))-8)*7/10) }

// arrange returns the tree of the escape and the dictionary's words.
func (pl *plan) arrange(order online.Order, p *prior, effort int) *wordtree.Tree {
	if p != nil {
		return fit(p.wordTree, pl.arrange(order, nil, effort))
	}
	if order == online.Context {
		return pl.byContext(effort)
	}
	symbols := make([]uint32, len(pl.counts))
	for s := range symbols {
		symbols[s] = uint32(s)
	}
	textOf := func(s uint32) string { return pl.dictionary.at(int(s - 1)).text }
	weight := func(s uint32) int64 { return int64(pl.counts[s]) * int64(len(textOf(s))) }
	slices.SortStableFunc(symbols[1:], func(a, b uint32) int {
		switch order {
		case online.Freq:
			return cmp.Compare(pl.counts[b], pl.counts[a])
		case online.Weight:
			return cmp.Compare(weight(b), weight(a))
		case online.Suffix:
			return compareEnds(textOf(a), textOf(b))
		}
		return 0
	})
	return wordtree.Halving(symbols, pl.counts)
}

func compareEnds(a, b string) int {
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return strings.Compare(a[max(len(a)-1, 0):], b[max(len(b)-1, 0):])
}

// byContext learns the tree from stretches of the tokens, about maxStudied in
// all, which bounds its memory.
func (pl *plan) byContext(effort int) *wordtree.Tree {
	const maxStudied, stretch = 3 << 20, 1 << 10
	every := 1 + len(pl.tokens)/maxStudied
	seq := pages.Make[uint32](len(pl.tokens)/every + stretch)[:0]
	for at := 0; at < len(pl.tokens); at += every * stretch {
		for _, t := range pl.tokens[at:min(at+stretch, len(pl.tokens))] {
			seq = append(seq, t.symbol()-pl.escape) // a static symbol wraps round, and is passed over
		}
	}
	counts := make([]uint32, len(pl.counts))
	for s, n := range pl.counts {
		counts[s] = max(n/uint32(every), 1)
	}
	return wordtree.ByContext(seq, counts, effort)
}
