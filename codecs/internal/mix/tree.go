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
// levels, whose nodes are numbered from 1 as the engine's are. One that is
// grafted on a base shares the base's memory, and numbers its own subtrees and
// symbols after the base's.
type codeTree struct {
	root      branch
	base, own treePart
}

type treePart struct {
	inner []uint16     // for each subtree, a bit for each of its inner nodes
	exits [][16]uint32 // and the branch below each way out
	paths []path       // by symbol
}

func (t *codeTree) subtree(at branch) (inner *uint16, exits *[16]uint32) {
	if i := int(at) - len(t.base.inner); i >= 0 {
		return &t.own.inner[i], &t.own.exits[i]
	}
	return &t.base.inner[at], &t.base.exits[at]
}

func (t *codeTree) path(symbol uint32) path {
	if i := int(symbol) - len(t.base.paths); i >= 0 {
		return t.own.paths[i]
	}
	return t.base.paths[symbol]
}

// A branch at or above zero is a subtree, and ^branch is otherwise a symbol.
type branch int32

// exit returns where a node that is not inner has its branch.
func exit(node int) int { return node << (5 - bits.Len(uint(node))) & 15 }

var errDeepTree = fault.Corrupt("a tree is too deep")

// newCodeTree returns a block's own tree, in the place of symbol 0 of a static
// dictionary's if base is not nil. An empty tree leaves a leaf for symbol 0,
// which no valid code reaches.
func newCodeTree(base *codeTree, own *wordtree.Tree) (*codeTree, error) {
	b, n := &treeBuilder{from: own}, len(own.Order)
	b.own = treePart{make([]uint16, 0, n/3), make([][16]uint32, 0, n/3), make([]path, max(n, 1))}
	at := spot{path: emptyPath}
	if b.root = ^0; base != nil {
		b.root, b.base = base.root, base.own
		at = b.copyWay()
	}
	if n > 0 {
		b.add(0, own.Order, at)
	}
	return &b.codeTree, b.err
}

// fit returns own, or an even tree in its place if it is too deep to graft on base.
func fit(base *codeTree, own *wordtree.Tree) *wordtree.Tree {
	if _, err := newCodeTree(base, own); err == nil {
		return own
	}
	return wordtree.Halving(own.Order, slices.Repeat([]uint32{1}, len(own.Order)))
}

type treeBuilder struct {
	codeTree
	from *wordtree.Tree
	err  error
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
		_, exits := b.subtree(at.subtree)
		exits[exit(at.node)] = uint32(to)
	}
}

// start begins a subtree at a spot, and returns the same spot as its node 1.
func (b *treeBuilder) start(at spot, inner uint16, exits [16]uint32) spot {
	added := branch(len(b.base.inner) + len(b.own.inner))
	b.attach(at, added)
	b.own.inner, b.own.exits = append(b.own.inner, inner), append(b.own.exits, exits)
	return spot{at.path, added, 1}
}

// copyWay replaces the base's subtrees on the way to its symbol 0 with copies,
// which may be changed, and returns that symbol's spot.
func (b *treeBuilder) copyWay() spot {
	at := spot{path: b.base.paths[0]}
	for next, rest := b.root, at.path; next >= 0; {
		inner, exits := b.subtree(next)
		for at = b.start(at, *inner, *exits); *inner>>at.node&1 != 0; rest <<= 1 {
			at.node = 2*at.node + int(rest.top(1))
		}
		next = branch(exits[exit(at.node)])
	}
	return at
}

// add adds the part of the tree that has these leaves, and this node if there are several.
func (b *treeBuilder) add(node uint32, leaves []uint32, at spot) {
	switch {
	case len(leaves) == 1:
		b.own.paths[leaves[0]] = at.path
		b.attach(at, ^branch(len(b.base.paths)+int(leaves[0])))
	case at.path&1 != 0:
		b.err = errDeepTree
	default:
		if at.node == 0 || at.node >= 16 {
			at = b.start(at, 0, [16]uint32{})
		}
		inner, _ := b.subtree(at.subtree)
		*inner |= 1 << at.node
		k, half := b.from.Left[node], (at.path&-at.path)>>1
		b.add(node+1, leaves[:k], spot{at.path - half, at.subtree, 2 * at.node})
		b.add(node+k, leaves[k:], spot{at.path + half, at.subtree, 2*at.node + 1})
	}
}

// nextSubtree returns the name of the subtree that lies below another at one of
// its 16 exits, which are numbered from 16. The root's subtree is 0.
func nextSubtree(subtree uint32, exit int) uint32 { return subtree*17 + uint32(exit) - 15 }
