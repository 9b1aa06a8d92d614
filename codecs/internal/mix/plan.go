package mix

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/tarc-project/tarc/internal/text"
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
	find := prior.finder()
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
func (pl *plan) arrange(order online.Order, effort int) *wordtree.Tree {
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

func (pl *plan) byContext(effort int) *wordtree.Tree {
	seq := make([]uint32, len(pl.tokens))
	for i, t := range pl.tokens {
		seq[i] = t.symbol() - pl.escape // a static symbol wraps round, and is passed over
	}
	return wordtree.ByContext(seq, pl.counts, effort)
}

// An alphabet spells words in units.
type alphabet struct {
	encoding text.Encoding
	symbols  map[unit]uint32
	ascii    [128 + firstChar]uint32 // the same, for speed, plus one
	word     []uint32
}

// minUnitCount is how often a character of several bytes must be spelled to be
// a unit. Rarer ones, like most Han characters, are spelled by their bytes.
const minUnitCount = 4

// eachUnit visits the units of w. whole says if a character is a unit.
func eachUnit(e text.Encoding, w word, whole func(unit) bool, visit func(unit)) {
	for s := w.text; s != ""; {
		n := min(e.CharLen(s[0]), len(s))
		if u := charUnit(s[:n]); n == 1 || whole(u) {
			visit(u)
		} else {
			for i := range n {
				visit(charUnit(s[i : i+1]))
			}
		}
		s = s[n:]
	}
	visit(unit(w.spacing))
}

func (a *alphabet) has(u unit) bool {
	_, ok := a.symbols[u]
	return ok
}

func (a *alphabet) set(u unit, symbol uint32) {
	if a.symbols[u] = symbol; int(u) < len(a.ascii) {
		a.ascii[u] = symbol
	}
}

// spell returns the symbols of w, which last until the next call.
func (a *alphabet) spell(w word) []uint32 {
	a.word = a.word[:0]
	eachUnit(a.encoding, w, a.has, func(u unit) {
		if int(u) < len(a.ascii) {
			a.word = append(a.word, a.ascii[u])
		} else {
			a.word = append(a.word, a.symbols[u])
		}
	})
	return a.word
}

func (l *lexicon) eachWord(visit func(word)) {
	for _, list := range []*wordList{&l.dictionary, &l.aliases, &l.spelled} {
		for i := range list.len() {
			visit(list.at(i))
		}
	}
}

// chooseUnits fills in the units that l needs beyond those known, and their tree.
func (l *lexicon) chooseUnits(e text.Encoding, known []unit, effort int) *alphabet {
	a := &alphabet{encoding: e, symbols: map[unit]uint32{}}
	for s := 1; s < len(known); s++ {
		a.set(known[s], uint32(s))
	}
	var small [256 + firstChar]bool
	wide := map[unit]int{}
	l.eachWord(func(w word) {
		eachUnit(e, w, func(unit) bool { return true }, func(u unit) {
			if int(u) < len(small) {
				small[u] = true
			} else {
				wide[u]++
			}
		})
	})
	for u, n := range wide {
		if n >= max(minUnitCount, len(l.spelled.text)>>15) || a.has(u) {
			l.units = append(l.units, u)
			continue
		}
		for _, b := range appendPacked(nil, uint32(u-firstChar)) {
			small[unit(b)+firstChar] = true
		}
	}
	for u, used := range small {
		if used {
			l.units = append(l.units, unit(u))
		}
	}
	l.units = slices.DeleteFunc(l.units, a.has)
	slices.Sort(l.units)
	for i, u := range l.units {
		a.set(u, uint32(len(known)+i))
	}
	l.unitTree = l.arrangeUnits(a, uint32(len(known)), effort)
	return a
}

func (l *lexicon) arrangeUnits(a *alphabet, first uint32, effort int) *wordtree.Tree {
	const sample = 1 << 18 // units: enough to tell vowels from consonants
	counts, seq := make([]uint32, len(l.units)), []uint32(nil)
	every, i := 1+len(l.spelled.text)/sample, 0
	l.eachWord(func(w word) {
		if i++; i%every != 0 {
			return
		}
		for _, s := range a.spell(w) {
			if seq = append(seq, s-first); s >= first {
				counts[s-first]++
			}
		}
	})
	for s := range counts {
		counts[s] = max(counts[s], 1)
	}
	return wordtree.ByContext(seq, counts, effort)
}
