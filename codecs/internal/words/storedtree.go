package words

import (
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// A treeCoder stores the shape of a tree over symbols that both sides already
// have in alphabetical order. At each node it says which of the node's symbols
// go left: the first so many, or else each by a flag of its own. The first is
// nearly free, and is all that an alphabetical tree needs. The flags cost up to a
// bit a word on each level, less where the spelling foretells the side.
type treeCoder struct {
	fields *fieldCoder
	tree   *wordtree.Tree
	ranks  []uint32 // the encoder's position of each symbol among the leaves
	traits []traits
	spare  []uint32 // room for the right side of a split
}

// codeTree codes t, a tree over len(traits) symbols. A decoder passes nil.
func codeTree(fields *fieldCoder, t *wordtree.Tree, traits []traits) (*wordtree.Tree, error) {
	n := len(traits)
	c := &treeCoder{fields: fields, tree: t, traits: traits, ranks: make([]uint32, n), spare: make([]uint32, 0, n)}
	symbols := make([]uint32, n)
	for s := range symbols {
		symbols[s] = uint32(s)
	}
	if t == nil {
		c.tree = &wordtree.Tree{Order: symbols, Left: make([]uint32, max(n-1, 0))}
	} else {
		for rank, s := range t.Order {
			c.ranks[s] = uint32(rank)
		}
	}
	return c.tree, c.code(symbols, 0, 0, 0, false)
}

// code codes the subtree at a node, whose leaves start at the given rank, and
// leaves symbols in their order.
func (c *treeCoder) code(symbols []uint32, node, rank uint32, depth int, sortedAbove bool) error {
	n := uint32(len(symbols))
	if n < 2 {
		return nil
	}
	if depth == predict.MaxDepth {
		return predict.ErrDeepTree
	}
	// In a decoder k and the ranks are zeros, and the coder ignores what follows
	// from them.
	k := c.tree.Left[node]
	right := func(s uint32) bool { return c.ranks[s] >= rank+k }
	size := uint64(bits.Len32(n))
	sorted := c.fields.flag(sortedField, hints{size, uint64(depth), min(uint64(n), 8)}, uint32(engine.Bit(sortedAbove)), engine.Bit(!slices.ContainsFunc(symbols[:k], right))) == 1
	if sorted {
		k = 1 + c.fields.coder.Uniform(k-1, n-1)
	} else if k = c.codeSides(symbols, node, right); k == 0 || k == n {
		return fault.Corrupt("a tree has an empty branch")
	}
	if err := c.fields.coder.Err(); err != nil {
		return err
	}
	c.tree.Left[node] = k
	if err := c.code(symbols[:k], node+1, rank, depth+1, sorted); err != nil {
		return err
	}
	return c.code(symbols[k:], node+k, rank+k, depth+1, sorted)
}

// codeSides codes each symbol's side, moves those on the left to the front,
// and returns how many they are.
func (c *treeCoder) codeSides(symbols []uint32, node uint32, right func(uint32) bool) uint32 {
	k, rest := uint32(0), c.spare[:0]
	var side int
	var stem uint32
	for _, s := range symbols {
		t := c.traits[s]
		at := uint64(node) << 32
		h := hints{at, at | uint64(t.ending), at | uint64(t.suffix)}
		// A word with the stem of the one before tends to go the same way.
		c.fields.enter(sideField, h, 0)
		cell := 1
		if t.stem == stem {
			cell = 2 + side
		}
		side, stem = c.fields.model.Code(c.fields.coder, cell, engine.Bit(right(s))), t.stem
		if side == 1 {
			rest = append(rest, s)
		} else {
			symbols[k] = s
			k++
		}
	}
	copy(symbols[k:], rest)
	return k
}

// traits are hashes of what a symbol's spelling suggests about its place.
type traits struct{ ending, suffix, stem uint32 }
