package mix

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/static"
)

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

func (r *sectionReader) codeTree() *codeTree {
	stored := r.tree()
	if r.bad {
		return nil
	}
	t, err := newCodeTree(nil, stored)
	r.bad = err != nil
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

// lastPrior spares each block the reading of the same dictionary's trees, which
// takes longer than coding a short text.
var lastPrior atomic.Pointer[prior]

// priorOf returns d's prior, or nil if d is nil or has none.
func priorOf(d *static.Dictionary) (*prior, error) {
	if d == nil || d.Model() == "" {
		return nil, nil
	}
	if p := lastPrior.Load(); p != nil && p.list == d {
		return p, nil
	}
	p, err := readPrior(d)
	lastPrior.Store(p)
	return p, err
}

func readPrior(d *static.Dictionary) (*prior, error) {
	r, p := &sectionReader{rest: d.Model()}, &prior{list: d}
	if p.wordTree, p.unitTree = r.codeTree(), r.codeTree(); r.bad {
		return nil, errPrior
	}
	p.symbols = sync.OnceValue(p.findSymbols)
	p.words, p.units = make([]listed, 1, len(p.wordTree.own.paths)), make([]unit, 1, len(p.unitTree.own.paths))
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
		table := &adviceTable{contexts: r.number(math.MaxUint64)}
		if table.contexts > all {
			return nil, fmt.Errorf("%w: recipe %d in the dictionary's model", fault.ErrUnsupported, bits.Len64(table.contexts)-1)
		}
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

// appendSymbols appends the start of a model section: its trees, words and units.
func appendSymbols(b []byte, wordTree, unitTree *wordtree.Tree, words []listed, units []unit) []byte {
	b = appendTree(appendTree(b, wordTree), unitTree)
	for _, w := range words[1:] {
		b = append(binary.LittleEndian.AppendUint16(b, w.index), byte(w.spacing))
	}
	for _, u := range units[1:] {
		b = binary.AppendUvarint(b, uint64(u))
	}
	return b
}

// appendStreams appends the rest of it.
func appendStreams(b []byte, tables *[streams]adviceTable, weightsOf *[streams][]trainedWeights) []byte {
	for s, table := range tables {
		b = binary.AppendUvarint(b, table.contexts)
		b = binary.AppendUvarint(b, uint64(len(table.groups)/groupSize))
		b = append(b, table.groups...)
		b = binary.AppendUvarint(b, uint64(len(weightsOf[s])))
		for _, t := range weightsOf[s] {
			b = append(binary.AppendUvarint(b, t.contexts), t.data...)
		}
	}
	return b
}
