package words

import (
	"sync"

	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/static"
)

// Symbols are the words and units of a static dictionary, and their trees.
// Symbol 0 of each tree has no value: it is where a block's own is grafted on.
type Symbols struct {
	WordTree, UnitTree *wordtree.Tree
	Words              []Listed // by symbol
	Units              []Unit   // by symbol
}

// A Listed word is one in a static dictionary's list, with a spacing.
type Listed struct {
	Index   uint16
	Spacing Spacing
}

// A Prior is what a static dictionary knows about a language's words before a
// block begins. It is safe for concurrent use. Wherever one is asked for, nil
// means that there is no static dictionary.
type Prior struct {
	list     *static.Dictionary
	wordTree *predict.Tree
	words    []Listed
	unitTree *predict.Tree
	units    []Unit
	spelling *predict.Prior
	symbols  func() [][Spacings]uint32 // by a word's position in the list; made when an encoder asks
}

// NewPrior returns the prior of d, given the symbols that its model has, each
// of which must be in its list, and what it knows of spelling.
func NewPrior(d *static.Dictionary, s Symbols, spelling *predict.Prior) (p *Prior, err error) {
	p = &Prior{list: d, words: s.Words, units: s.Units, spelling: spelling}
	p.symbols = sync.OnceValue(p.findSymbols)
	if p.wordTree, err = predict.NewTree(nil, s.WordTree); err != nil {
		return nil, err
	}
	if p.unitTree, err = predict.NewTree(nil, s.UnitTree); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Prior) word(symbol uint32) Word {
	w := p.words[symbol]
	return Word{p.list.Word(int(w.Index)), w.Spacing}
}

// symbol returns a word's symbol, or 0 if it has none.
func (p *Prior) symbol(w Word) uint32 {
	if i, ok := p.list.Lookup(nocopy.Bytes(w.Text)); ok {
		return p.symbols()[i][w.Spacing]
	}
	return 0
}

// findSymbols inverts words. A decoder never needs that.
func (p *Prior) findSymbols() [][Spacings]uint32 {
	symbols := make([][Spacings]uint32, p.list.Len())
	for symbol := 1; symbol < len(p.words); symbol++ {
		symbols[p.words[symbol].Index][p.words[symbol].Spacing] = uint32(symbol)
	}
	return symbols
}
