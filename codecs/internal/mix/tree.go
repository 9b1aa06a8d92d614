package mix

import (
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

// A codeTree is a tree in the form that coding walks. A node at or above zero
// is an inner node, and ^node is otherwise a symbol.
type codeTree struct {
	root     int32
	children [][2]int32
	paths    []path // by symbol
}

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
	b.children, b.paths = make([][2]int32, 0, n), make([]path, max(n, 1))
	if base != nil {
		b.root = b.add(base, 0, base.Order, emptyPath)
	} else {
		b.root = b.graft(emptyPath)
	}
	return &b.codeTree, b.err
}

type treeBuilder struct {
	codeTree
	own    *wordtree.Tree
	offset uint32
	err    error
}

// graft adds the block's own tree. If it is empty, a leaf for symbol 0 stands
// in its place, which no valid code reaches.
func (b *treeBuilder) graft(p path) int32 {
	if b.paths[0] = p; len(b.own.Order) == 0 {
		return ^0
	}
	return b.add(b.own, 0, b.own.Order, p)
}

// add adds the subtree of t at an inner node, whose leaves and path are given.
func (b *treeBuilder) add(t *wordtree.Tree, node uint32, leaves []uint32, p path) int32 {
	switch {
	case len(leaves) == 1 && t == b.own:
		b.paths[b.offset+leaves[0]] = p
		return ^int32(b.offset + leaves[0])
	case len(leaves) == 1 && leaves[0] == 0:
		return b.graft(p)
	case len(leaves) == 1:
		b.paths[leaves[0]] = p
		return ^int32(leaves[0])
	case p&1 != 0:
		b.err = errDeepTree
		return ^0
	}
	at, k, half := len(b.children), t.Left[node], (p&-p)>>1
	b.children = append(b.children, [2]int32{})
	left := b.add(t, node+1, leaves[:k], p-half)
	right := b.add(t, node+k, leaves[k:], p+half)
	b.children[at] = [2]int32{left, right}
	return int32(at)
}

// nextSubtree returns the name of the subtree that lies below another at one of
// its 16 exits, which are numbered from 16. The root's subtree is 0.
func nextSubtree(subtree uint32, exit int) uint32 { return subtree*17 + uint32(exit) - 15 }
