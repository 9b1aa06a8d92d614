package words

import (
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/online"
)

// PlanApart is Plan for a codec that spells the rare words apart, and so can
// tell when one comes again. Spelled has each of them once, and their tokens do
// not have the escape: word i has the symbol that lies i+1 past the dictionary's
// last. It also returns the number of those tokens.
func (p *Parser) PlanApart(tokens []Token, minCount int) (l *Lexicon, rare int) {
	pl, symbols := p.number(nil, minCount)
	for id, n := range p.words.Counts {
		if symbols[id] == 0 && n > 0 {
			symbols[id], rare = MakeToken(uint32(len(pl.counts)+pl.Spelled.Len()), NoGap, 0), rare+int(n)
			pl.Spelled.Add(p.Word(uint32(id)))
		}
	}
	for i, t := range tokens {
		tokens[i] = symbols[t.Symbol()] | Token(t.Shape())
	}
	return &pl.Lexicon, rare
}

// ArrangeList is Plan.Arrange for the escape and any list of words. It learns
// from a row of their symbols, and is told how often each of those comes.
func ArrangeList(list List, row, counts []uint32, order online.Order, c wordtree.Clustering) *wordtree.Tree {
	if order == online.Context {
		return c.Tree(row, counts)
	}
	return (&Plan{Lexicon: Lexicon{Dictionary: list}, counts: counts}).ownTree(order, c.Effort)
}
