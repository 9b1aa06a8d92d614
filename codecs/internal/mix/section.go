package mix

import (
	"encoding/binary"
	"math"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/static"
)

// A Section is the model section of a static dictionary, taken apart.
// spec/mix-prior.md defines its bytes.
type Section struct {
	words.Symbols
	Advice  [Streams]predict.AdviceTable
	Weights [Streams][]predict.Weights
}

// Limits on a section.
const (
	maxPriorLeaves = 1 << 18
	maxGroups      = 1 << 24 // of advice, for one stream
	maxWeights     = 16      // choices of inputs, for one stream
)

// readTree reads a tree whose symbols are numbered from left to right, but for
// symbol 0. It returns nil if the section is bad.
func readTree(r *fields.Reader) *wordtree.Tree {
	n := uint32(r.Uint(min(maxPriorLeaves, uint64(len(r.Rest)))))
	if !r.Require(n > 0) {
		return nil
	}
	t := &wordtree.Tree{Order: make([]uint32, n), Left: make([]uint32, n-1)}
	graft := uint32(r.Uint(uint64(n - 1)))
	for rank := range n {
		if rank != graft {
			t.Order[rank] = rank + uint32(engine.Bit(rank < graft))
		}
	}
	for node, sizes := 0, []uint32{n}; len(sizes) > 0; {
		size := sizes[len(sizes)-1]
		if sizes = sizes[:len(sizes)-1]; size > 1 {
			k := 1 + uint32(r.Uint(uint64(size-2)))
			t.Left[node], sizes = k, append(sizes, size-k, k)
			node++
		}
	}
	return t
}

// appendTree appends what readTree reads.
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

// readSection reads d's model section, which need not be trusted. The advice
// and the weights, which are most of it, stay where they lie.
func readSection(d *static.Dictionary) (*Section, error) {
	r, sec := fields.NewReader(nocopy.Bytes(d.Model()), errPrior), new(Section)
	if sec.WordTree, sec.UnitTree = readTree(&r), readTree(&r); r.Err() != nil {
		return nil, errPrior
	}
	sec.Words, sec.Units = make([]words.Listed, 1, len(sec.WordTree.Order)), make([]words.Unit, 1, len(sec.UnitTree.Order))
	for s := r.Bytes(3 * uint64(cap(sec.Words)-1)); len(s) > 0; s = s[3:] {
		w := words.Listed{Index: uint16(s[0]) | uint16(s[1])<<8, Spacing: words.Spacing(s[2])}
		r.Require(int(w.Index) < d.Len() && w.Spacing < words.Spacings)
		sec.Words = append(sec.Words, w)
	}
	for range cap(sec.Units) - 1 {
		sec.Units = append(sec.Units, words.Unit(r.Uint(math.MaxUint32)))
	}
	for s, design := range designs {
		table := &sec.Advice[s]
		table.Mask = r.Uint(math.MaxUint64)
		if err := design.CheckMask(table.Mask); err != nil {
			return nil, err
		}
		table.Groups = nocopy.String(r.Bytes(r.Uint(maxGroups) * predict.GroupSize))
		for range r.Uint(maxWeights) {
			inputs := r.Uint(1<<len(design.Recipes) - 1 | predict.GuessBit)
			sec.Weights[s] = append(sec.Weights[s], predict.Weights{Inputs: inputs, Data: nocopy.String(r.Bytes(uint64(design.WeightsSize(inputs))))})
		}
	}
	if !r.Require(len(r.Rest) == 0) {
		return nil, errPrior
	}
	return sec, nil
}

// Append appends the stored form of the section. In each tree, the symbols other
// than 0 must be numbered from left to right.
func (sec *Section) Append(b []byte) []byte {
	b = appendTree(appendTree(b, sec.WordTree), sec.UnitTree)
	for _, w := range sec.Words[1:] {
		b = append(binary.LittleEndian.AppendUint16(b, w.Index), byte(w.Spacing))
	}
	for _, u := range sec.Units[1:] {
		b = binary.AppendUvarint(b, uint64(u))
	}
	for s, table := range sec.Advice {
		b = binary.AppendUvarint(b, table.Mask)
		b = binary.AppendUvarint(b, uint64(len(table.Groups)/predict.GroupSize))
		b = append(b, table.Groups...)
		b = binary.AppendUvarint(b, uint64(len(sec.Weights[s])))
		for _, t := range sec.Weights[s] {
			b = append(binary.AppendUvarint(b, t.Inputs), t.Data...)
		}
	}
	return b
}
