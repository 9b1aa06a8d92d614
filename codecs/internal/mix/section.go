package mix

import (
	"encoding/binary"
	"math"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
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

// Limits on a section.
const (
	maxPriorLeaves = 1 << 18
	maxGroups      = 1 << 24 // of advice, for one stream
	maxWeights     = 16      // choices of inputs, for one stream
)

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
			t.Order[rank] = rank + uint32(engine.Bit(rank < graft))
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

// appendTree appends what sectionReader.tree reads.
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
	r, sec := &sectionReader{rest: d.Model()}, new(Section)
	if sec.WordTree, sec.UnitTree = r.tree(), r.tree(); r.bad {
		return nil, errPrior
	}
	sec.Words, sec.Units = make([]words.Listed, 1, len(sec.WordTree.Order)), make([]words.Unit, 1, len(sec.UnitTree.Order))
	for s := r.take(3 * uint64(cap(sec.Words)-1)); s != ""; s = s[3:] {
		w := words.Listed{Index: uint16(s[0]) | uint16(s[1])<<8, Spacing: words.Spacing(s[2])}
		r.bad = r.bad || int(w.Index) >= d.Len() || w.Spacing >= words.Spacings
		sec.Words = append(sec.Words, w)
	}
	for range cap(sec.Units) - 1 {
		sec.Units = append(sec.Units, words.Unit(r.number(math.MaxUint32)))
	}
	for s, design := range designs {
		table := &sec.Advice[s]
		table.Mask = r.number(math.MaxUint64)
		if err := design.CheckMask(table.Mask); err != nil {
			return nil, err
		}
		table.Groups = r.take(r.number(maxGroups) * predict.GroupSize)
		for range r.number(maxWeights) {
			inputs := r.number(1<<len(design.Recipes) - 1 | predict.GuessBit)
			sec.Weights[s] = append(sec.Weights[s], predict.Weights{Inputs: inputs, Data: r.take(uint64(design.WeightsSize(inputs)))})
		}
	}
	if r.bad || r.rest != "" {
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
