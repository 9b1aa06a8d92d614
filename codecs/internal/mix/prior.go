package mix

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/static"
)

// A prior is the model section of a static dictionary: what is known about a
// language before a block begins. Symbol 0 of each tree is where the block's
// own tree is grafted on.
type prior struct {
	list      *static.Dictionary
	wordTree  *wordtree.Tree
	words     []listed // by symbol
	unitTree  *wordtree.Tree
	units     []unit // by symbol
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

// finder returns a function that gives a word's symbol, or 0 if it has none.
func (p *prior) finder() func(word) uint32 {
	symbols := make([][spacings]uint32, p.list.Len())
	for symbol := 1; symbol < len(p.words); symbol++ {
		symbols[p.words[symbol].index][p.words[symbol].spacing] = uint32(symbol)
	}
	return func(w word) uint32 {
		if i, ok := p.list.Lookup(asBytes(w.text)); ok {
			return symbols[i][w.spacing]
		}
		return 0
	}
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

// A sectionReader takes values from the front of a model section. Once a value
// is missing or out of range, it returns zeros.
type sectionReader struct {
	rest string
	bad  bool
}

func (r *sectionReader) take(n uint64) string {
	if r.bad = r.bad || n > uint64(len(r.rest)); r.bad {
		return ""
	}
	s := r.rest[:n]
	r.rest = r.rest[n:]
	return s
}

func (r *sectionReader) number(limit uint64) uint64 {
	v, n := binary.Uvarint([]byte(r.rest[:min(len(r.rest), binary.MaxVarintLen64)]))
	if r.bad = r.bad || n <= 0 || v > limit; r.bad {
		return 0
	}
	r.rest = r.rest[n:]
	return v
}

const maxPriorLeaves = 1 << 18

// tree reads a tree whose symbols are numbered from left to right, but for
// symbol 0. It returns nil if the section is bad.
func (r *sectionReader) tree() *wordtree.Tree {
	n := uint32(r.number(min(maxPriorLeaves, uint64(len(r.rest)))))
	if r.bad = r.bad || n == 0; r.bad {
		return nil
	}
	t := &wordtree.Tree{Order: make([]uint32, n), Left: make([]uint32, n-1)}
	graft := uint32(r.number(uint64(n - 1)))
	for rank := range n {
		if rank != graft {
			t.Order[rank] = rank + uint32(truth(rank < graft))
		}
	}
	for node, sizes := 0, []uint32{n}; len(sizes) > 0; {
		size := sizes[len(sizes)-1]
		if sizes = sizes[:len(sizes)-1]; size > 1 {
			k := 1 + uint32(r.number(uint64(size-2)))
			t.Left[node], sizes = k, append(sizes, size-k, k)
			node++
		}
	}
	return t
}

func appendTree(b []byte, t *wordtree.Tree) []byte {
	b = binary.AppendUvarint(b, uint64(len(t.Order)))
	for rank, s := range t.Order {
		if s == 0 {
			b = binary.AppendUvarint(b, uint64(rank))
		}
	}
	for _, k := range t.Left {
		b = binary.AppendUvarint(b, uint64(k-1))
	}
	return b
}

var errPrior = fault.Corrupt("the dictionary's model is malformed")

// readPrior returns d's prior, or nil if d is nil or has none.
func readPrior(d *static.Dictionary) (*prior, error) {
	if d == nil || d.Model() == "" {
		return nil, nil
	}
	r, p := &sectionReader{rest: d.Model()}, &prior{list: d}
	if p.wordTree, p.unitTree = r.tree(), r.tree(); r.bad {
		return nil, errPrior
	}
	p.words, p.units = make([]listed, 1, len(p.wordTree.Order)), make([]unit, 1, len(p.unitTree.Order))
	for s := r.take(3 * uint64(cap(p.words)-1)); s != ""; s = s[3:] {
		w := listed{le16(s), spacing(s[2])}
		r.bad = r.bad || int(w.index) >= d.Len() || w.spacing >= spacings
		p.words = append(p.words, w)
	}
	for range cap(p.units) - 1 {
		p.units = append(p.units, unit(r.number(1<<32-1)))
	}
	for s := range streams {
		all := uint64(1)<<len(designs[s].recipes) - 1
		table := &adviceTable{contexts: r.number(all)}
		table.groups = r.take(r.number(1<<24) * groupSize)
		p.advice[s] = table
		for range r.number(16) {
			contexts := r.number(all | guessBit)
			p.weightsOf[s] = append(p.weightsOf[s], trainedWeights{contexts, r.take(uint64(weightsSize(s, contexts)))})
		}
	}
	if r.bad || r.rest != "" {
		return nil, errPrior
	}
	return p, nil
}

// append appends the model section, with the advice tables given.
func (p *prior) append(b []byte, tables *[streams]adviceTable) []byte {
	b = appendTree(appendTree(b, p.wordTree), p.unitTree)
	for _, w := range p.words[1:] {
		b = append(binary.LittleEndian.AppendUint16(b, w.index), byte(w.spacing))
	}
	for _, u := range p.units[1:] {
		b = binary.AppendUvarint(b, uint64(u))
	}
	for s, table := range tables {
		b = binary.AppendUvarint(b, table.contexts)
		b = binary.AppendUvarint(b, uint64(len(table.groups)/groupSize))
		b = append(b, table.groups...)
		b = binary.AppendUvarint(b, uint64(len(p.weightsOf[s])))
		for _, t := range p.weightsOf[s] {
			b = append(binary.AppendUvarint(b, t.contexts), t.data...)
		}
	}
	return b
}
