package mix

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/static"
)

// A prior is the model section of a static dictionary: what is known about a
// language before a block begins. Symbol 0 of each tree is where the block's
// own tree is grafted on.
type prior struct {
	list      *static.Dictionary
	wordTree  *codeTree
	words     []listed // by symbol
	unitTree  *codeTree
	units     []unit                    // by symbol
	symbols   func() [][spacings]uint32 // by a word's position in the list; made when an encoder asks
	advice    [streams]adviceSource
	weightsOf [streams][]trainedWeights
	training  bool // each model leaves its weights for the next
}

// A listed word is one in the dictionary's list, with a spacing.
type listed struct {
	index   uint16
	spacing spacing
}

// trainedWeights are the mixer's starting weights for one choice of contexts.
type trainedWeights struct {
	contexts uint64
	data     string
}

func (p *prior) word(symbol uint32) word {
	w := p.words[symbol]
	return word{p.list.Word(int(w.index)), w.spacing}
}

// symbol returns a word's symbol, or 0 if it has none.
func (p *prior) symbol(w word) uint32 {
	if i, ok := p.list.Lookup(asBytes(w.text)); ok {
		return p.symbols()[i][w.spacing]
	}
	return 0
}

func (p *prior) findSymbols() [][spacings]uint32 {
	symbols := make([][spacings]uint32, p.list.Len())
	for symbol := 1; symbol < len(p.words); symbol++ {
		symbols[p.words[symbol].index][p.words[symbol].spacing] = uint32(symbol)
	}
	return symbols
}

// eachWeight visits a model's weights in the order in which they are stored.
func eachWeight(s stream, m *engine.Model, visit func(*engine.Weight)) {
	for selector, sets := range designs[s].sets {
		for set := range sets {
			weights := m.Weights(selector, set)
			for i := range weights {
				visit(&weights[i])
			}
		}
	}
}

func weightsSize(s stream, inputs uint64) int {
	sets := designs[s].sets
	return 4 * (bits.OnesCount64(inputs) + 1) * (sets[0] + sets[1] + sets[2])
}

func (p *prior) loadWeights(s stream, contexts uint64, m *engine.Model) {
	for _, t := range p.weightsOf[s] {
		if t.contexts == contexts {
			eachWeight(s, m, func(w *engine.Weight) {
				*w = engine.Weight{Estimate: int16(le16(t.data)), Residual: int16(le16(t.data[2:]))}
				t.data = t.data[4:]
			})
			return
		}
	}
}

func (p *prior) keepWeights(s stream, contexts uint64, m *engine.Model) {
	var b []byte
	eachWeight(s, m, func(w *engine.Weight) {
		b = binary.LittleEndian.AppendUint16(b, uint16(w.Estimate))
		b = binary.LittleEndian.AppendUint16(b, uint16(w.Residual))
	})
	others := slices.DeleteFunc(p.weightsOf[s], func(t trainedWeights) bool { return t.contexts == contexts })
	p.weightsOf[s] = append(others, trainedWeights{contexts, string(b)})
}

func le16(s string) uint16 { return uint16(s[0]) | uint16(s[1])<<8 }
