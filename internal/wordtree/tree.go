// Package wordtree arranges symbols as the leaves of a binary tree. The order
// of the leaves is a dictionary's ordering, and the path to a leaf is the
// codeword that the mix codec gives it.
package wordtree

// MaxDepth bounds the length of a path in the trees built here.
const MaxDepth = 40

// A Tree is a full binary tree over symbols.
//
// Its inner nodes are numbered in preorder. If node i has k leaves on its left,
// its children are nodes i+1 and i+k, or leaves where a side has only one.
type Tree struct {
	Order []uint32 // the symbols, left to right
	Left  []uint32 // for each inner node, the number of leaves on its left
}

// Leaves returns the symbols from left to right.
func (t *Tree) Leaves() []uint32 { return t.Order }

// Halving returns the tree that keeps the symbols in the order given and
// halves their total count at each node. It keeps order.
func Halving(order, counts []uint32) *Tree {
	t := &Tree{Order: order, Left: make([]uint32, 0, len(order))}
	t.halve(order, counts, 0)
	return t
}

func (t *Tree) halve(symbols, counts []uint32, depth int) {
	if len(symbols) < 2 {
		return
	}
	k := len(symbols) / 2
	if roomBelow(depth, len(symbols)) {
		k = Middle(symbols, counts)
	}
	t.Left = append(t.Left, uint32(k))
	t.halve(symbols[:k], counts, depth+1)
	t.halve(symbols[k:], counts, depth+1)
}

// Middle returns where to cut two or more symbols so that each side has at
// least one, and about half of their count.
func Middle(symbols, counts []uint32) int {
	total, left, k := mass(symbols, counts), int64(counts[symbols[0]]), 1
	for k < len(symbols)-1 && 2*left+int64(counts[symbols[k]]) <= total {
		left += int64(counts[symbols[k]])
		k++
	}
	return k
}

// roomBelow reports whether n symbols at this depth stay within MaxDepth
// however unevenly the next split falls.
func roomBelow(depth, n int) bool { return depth < MaxDepth && int64(n) <= 1<<(MaxDepth-depth-1) }

func mass(symbols, counts []uint32) int64 {
	var total int64
	for _, s := range symbols {
		total += int64(counts[s])
	}
	return total
}
