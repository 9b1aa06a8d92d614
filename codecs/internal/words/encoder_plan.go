package words

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/internal/wordrank"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/online"
)

// A Plan is a block ready to be coded: its lexicon and its tokens.
type Plan struct {
	Lexicon
	Tokens []Token
	escape uint32
	counts []uint32 // of the escape and each word of the dictionary
}

// Plan gives each word of the parsed tokens its symbol, in place: that of
// the static dictionary, one of its own if it came minCount times, or else the
// escape. The Parser must have parsed just the one text.
func (p *Parser) Plan(tokens []Token, prior *Prior, minCount int) *Plan {
	pl, symbols := p.number(prior, minCount)
	pl.Tokens = tokens
	pl.Spelled = p.roomFor(symbols)
	for i, t := range tokens {
		s := symbols[t.Symbol()]
		if s == 0 {
			s = MakeToken(pl.escape, NoGap, 0)
			pl.Spelled.Add(p.Word(t.Symbol()))
		}
		tokens[i] = s | Token(t.Shape())
	}
	// The escape has a leaf even if nothing is spelled.
	pl.counts[0] = uint32(max(pl.Spelled.Len(), 1))
	return pl
}

// number starts a plan with its dictionary. It returns a token for each of the
// parser's words: its symbol with the case of an alias, or zero if it is rare.
func (p *Parser) number(prior *Prior, minCount int) (pl *Plan, symbols []Token) {
	pl, symbols = &Plan{counts: []uint32{0}}, make([]Token, p.words.Len())
	pl.Pairs, pl.encoding, pl.prior = p.Pairs(), p.encoding, prior
	if prior != nil {
		pl.escape = uint32(len(prior.words))
		pl.findListed(p, prior, symbols)
	}
	for _, id := range p.choose(minCount, symbols) {
		symbols[id] = MakeToken(pl.escape+uint32(len(pl.counts)), NoGap, 0)
		pl.Dictionary.Add(p.Word(id))
		pl.counts = append(pl.counts, p.words.Counts[id])
	}
	return pl, symbols
}

// choose returns the words of the dictionary: the frequent ones that have no
// symbol yet. They are in alphabetical order, so that each is stored as what it
// adds to the one before.
func (p *Parser) choose(minCount int, symbols []Token) []uint32 {
	all := wordrank.Words{Counts: p.words.Counts, Text: func(id uint32) []byte { return nocopy.Bytes(p.Word(id).Text) }}
	ids := all.Select(wordrank.Threshold{
		MinCount: minCount, Limit: MaxDictionary, Eligible: func(id uint32) bool { return symbols[id] == 0 },
	}, wordrank.Freq)
	all.Sort(ids, wordrank.Prefix)
	// The few words that have one text go by their spacing.
	for i := range ids {
		for ; i > 0; i-- {
			if a, b := p.Word(ids[i-1]), p.Word(ids[i]); a.Spacing <= b.Spacing || a.Text != b.Text {
				break
			}
			ids[i-1], ids[i] = ids[i], ids[i-1]
		}
	}
	return ids
}

// roomFor returns an empty list with room for every use of the words that have no symbol.
func (p *Parser) roomFor(symbols []Token) List {
	words, size := 0, 0
	for id, s := range symbols {
		if n := int(p.words.Counts[id]); s == 0 {
			words, size = words+n, size+n*len(p.Word(uint32(id)).Text)
		}
	}
	return List{make([]byte, 0, size), make([]uint32, 0, words)}
}

func (p *Parser) byCount(a, b uint32) int { return cmp.Compare(p.words.Counts[b], p.words.Counts[a]) }

// usual returns the word that a static dictionary has for one of the parser's.
func (p *Parser) usual(id uint32) Word {
	key := p.words.Word(id)
	return usual(p.Word(id), key[len(key)-1]&enclosing != 0)
}

// findListed fills in the symbols of the words that the prior has, and makes
// aliases of the most frequent ones that it writes otherwise.
func (pl *Plan) findListed(p *Parser, prior *Prior, symbols []Token) {
	find := prior.symbol
	var others []uint32
	for id, n := range p.words.Counts {
		if w := p.Word(uint32(id)); n > 0 && p.usual(uint32(id)) == w {
			symbols[id] = MakeToken(find(w), NoGap, 0)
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
		if variant < MaxAliases {
			variant++
			symbols[id], pl.aliasOf = MakeToken(symbol, NoGap, variant), append(pl.aliasOf, symbol)
			pl.aliases.Add(p.Word(id))
		}
	}
}

// AutoMinCount returns the count from which a word is worth a leaf. Below it,
// spelling the word each time costs less than storing its place in the tree and
// learning its contexts. The optimum is flat, and rises slowly with the text.
func AutoMinCount(tokens int) int { return max(3, (bits.Len(uint(tokens))-8)*7/10) }

// Arrange returns the tree of the escape, as symbol 0, and the dictionary's
// words. The order is not Auto. effort is the most passes over each split of a
// tree by context. It may run beside ChooseUnits and Encode.
func (pl *Plan) Arrange(order online.Order, effort int) *wordtree.Tree {
	tree := pl.ownTree(order, effort)
	if pl.prior != nil {
		return predict.Fit(pl.prior.wordTree, tree)
	}
	return tree
}

func (pl *Plan) ownTree(order online.Order, effort int) *wordtree.Tree {
	if order == online.Context {
		return pl.byContext(effort)
	}
	symbols := make([]uint32, len(pl.counts))
	for s := range symbols {
		symbols[s] = uint32(s)
	}
	// The escape has no text, and stays first.
	own := wordrank.Words{Counts: pl.counts, Text: func(s uint32) []byte { return nocopy.Bytes(pl.Dictionary.At(int(s - 1)).Text) }}
	own.Sort(symbols[1:], wordrank.Order(order))
	return wordtree.Halving(symbols, pl.counts)
}

// byContext learns the tree from stretches of the tokens, about maxStudied in
// all, which bounds its memory.
func (pl *Plan) byContext(effort int) *wordtree.Tree {
	const maxStudied, stretch = 3 << 20, 1 << 10
	every := 1 + len(pl.Tokens)/maxStudied
	seq := pages.Make[uint32](len(pl.Tokens)/every + stretch)[:0]
	for at := 0; at < len(pl.Tokens); at += every * stretch {
		for _, t := range pl.Tokens[at:min(at+stretch, len(pl.Tokens))] {
			seq = append(seq, t.Symbol()-pl.escape) // a static symbol wraps round, and is passed over
		}
	}
	counts := make([]uint32, len(pl.counts))
	for s, n := range pl.counts {
		counts[s] = max(n/uint32(every), 1)
	}
	return wordtree.ByContext(seq, counts, effort)
}
