package mix

import (
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// A path is a symbol's codeword: its bits from the top down, then a 1, then zeros.
type path uint64

const (
	emptyPath path = 1 << 63
	maxDepth       = 63
)

// top returns the first n bits.
func (p path) top(n int) uint32 { return uint32(p >> (64 - n)) }

// A codeTree is a tree in the form that coding walks: cut into subtrees of four
// levels, whose nodes are numbered from 1 as the engine's are.
type codeTree struct {
	root  branch
	inner []uint16     // for each subtree, a bit for each of its inner nodes
	exits [][16]uint32 // and the branch below each way out
	paths []path       // by symbol
}

// A branch at or above zero is a subtree, and ^branch is otherwise a symbol.
type branch int32

// exit returns where a node that is not inner has its branch.
func exit(node int) int { return node << (5 - bits.Len(uint(node))) & 15 }

var errDeepTree = fault.Corrupt("a tree is too deep")

// newCodeTree joins a static dictionary's tree, which may be nil, and a block's
// own, which takes the place of the first's symbol 0. The block's symbols are
// numbered after the static ones.
func newCodeTree(base, own *wordtree.Tree) (*codeTree, error) {
	b := &treeBuilder{own: own}
	if base != nil {
		b.offset = uint32(len(base.Order))
	}
	n := int(b.offset) + len(own.Order)
	b.inner, b.exits, b.paths = make([]uint16, 0, n/3), make([][16]uint32, 0, n/3), make([]path, max(n, 1))
	if top := (spot{path: emptyPath}); base != nil {
		b.add(base, 0, base.Order, top)
	} else {
		b.graft(top)
	}
	return &b.codeTree, b.err
}

// fit returns own, or an even tree in its place if it is too deep to graft on base.
func fit(base, own *wordtree.Tree) *wordtree.Tree {
	if _, err := newCodeTree(base, own); err == nil {
		return own
	}
	return wordtree.Halving(own.Order, slices.Repeat([]uint32{1}, len(own.Order)))
}

type treeBuilder struct {
	codeTree
	own    *wordtree.Tree
	offset uint32
	err    error
}

// A spot is a node of a subtree, or the top of the tree if node is 0.
type spot struct {
	path    path
	subtree branch
	node    int
}

func (b *treeBuilder) attach(at spot, to branch) {
	if at.node == 0 {
		b.root = to
	} else {
		b.exits[at.subtree][exit(at.node)] = uint32(to)
	}
}

func (b *treeBuilder) leaf(at spot, symbol uint32) {
	b.paths[symbol] = at.path
	b.attach(at, ^branch(symbol))
}

// graft adds the block's own tree. If it is empty, a leaf for symbol 0 stands
// in its place, which no valid code reaches.
func (b *treeBuilder) graft(at spot) {
	if b.leaf(at, 0); len(b.own.Order) > 0 {
		b.add(b.own, 0, b.own.Order, at)
	}
}

// add adds the part of t that has these leaves, and this node if there are several.
func (b *treeBuilder) add(t *wordtree.Tree, node uint32, leaves []uint32, at spot) {
	switch {
	case len(leaves) == 1 && t == b.own:
		b.leaf(at, b.offset+leaves[0])
	case len(leaves) == 1 && leaves[0] == 0:
		b.graft(at)
	case len(leaves) == 1:
		b.leaf(at, leaves[0])
	case at.path&1 != 0:
		b.err = errDeepTree
	default:
		if at.node == 0 || at.node >= 16 {
			b.attach(at, branch(len(b.inner)))
			at.subtree, at.node = branch(len(b.inner)), 1
			b.inner, b.exits = append(b.inner, 0), append(b.exits, [16]uint32{})
		}
		b.inner[at.subtree] |= 1 << at.node
		k, half := t.Left[node], (at.path&-at.path)>>1
		b.add(t, node+1, leaves[:k], spot{at.path - half, at.subtree, 2 * at.node})
		b.add(t, node+k, leaves[k:], spot{at.path + half, at.subtree, 2*at.node + 1})
	}
}

// nextSubtree returns the name of the subtree that lies below another at one of
// its 16 exits, which are numbered from 16. The root's subtree is 0.
func nextSubtree(subtree uint32, exit int) uint32 { return subtree*17 + uint32(exit) - 15 }
