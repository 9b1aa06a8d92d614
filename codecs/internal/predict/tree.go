package predict

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// The engine finds one bucket for each context and four levels of a tree, and that
// look-up is what takes the time. So a tree is kept cut into such subtrees. The
// nodes of one are numbered as in a heap: 1 is its root, 2n and 2n+1 lie below n,
// and 16 to 31 are the ways out at the bottom. A leaf may come sooner.

// A Path is a symbol's codeword: its bits from the top down, then a 1, then zeros.
type Path uint64

const (
	// EmptyPath has no bits. A decoder passes it where an encoder has the path.
	EmptyPath Path = 1 << 63
	// MaxDepth is the most bits that a path holds.
	MaxDepth = 63
)

// Top returns the first n bits.
func (p Path) Top(n int) uint32 { return uint32(p >> (64 - n)) }

// A Tree is a tree in the form that coding walks: cut into subtrees of four
// levels, whose nodes are numbered from 1 as the engine's are. One that is
// grafted on a base shares the base's memory, and numbers its own subtrees and
// symbols after the base's.
type Tree struct {
	Root      Branch
	base, own treePart
}

// A treePart is the subtrees and symbols that one side of a graft brings.
type treePart struct {
	inner []uint16     // for each subtree, a bit for each of its inner nodes
	exits [][16]uint32 // and the branch below each way out
	paths []Path       // by symbol
}

// subtree returns a subtree's inner nodes and its exits.
func (t *Tree) subtree(at Branch) (inner *uint16, exits *[16]uint32) {
	if i := int(at) - len(t.base.inner); i >= 0 {
		return &t.own.inner[i], &t.own.exits[i]
	}
	return &t.base.inner[at], &t.base.exits[at]
}

// Exits returns the memory that Descend reads last in a subtree, for the caller
// to ask for early with engine.Touch. With that call it could not be inlined.
func (t *Tree) Exits(at Branch) unsafe.Pointer {
	_, exits := t.subtree(at)
	return unsafe.Pointer(exits)
}

// Path returns the path to a symbol's leaf.
func (t *Tree) Path(symbol uint32) Path {
	if i := int(symbol) - len(t.base.paths); i >= 0 {
		return t.own.paths[i]
	}
	return t.base.paths[symbol]
}

// A Branch at or above zero is a subtree, and ^Branch is otherwise a symbol.
type Branch int32

// exit returns where a node that is not inner has its branch: at the first of
// the bottom nodes that would lie below it.
func exit(node int) int { return node << (5 - bits.Len(uint(node))) & 15 }

// ErrDeepTree is the error for a leaf below MaxDepth.
var ErrDeepTree = fault.Corrupt("a tree is too deep")

// NewTree returns a block's own tree, in the place of symbol 0 of a static
// dictionary's if base is not nil. An empty tree leaves a leaf for symbol 0,
// which no valid code reaches.
func NewTree(base *Tree, own *wordtree.Tree) (*Tree, error) {
	b, n := &treeBuilder{from: own}, len(own.Order)
	b.own = treePart{make([]uint16, 0, n/3), make([][16]uint32, 0, n/3), make([]Path, max(n, 1))}
	at := spot{path: EmptyPath}
	if b.Root = ^0; base != nil {
		b.Root, b.base = base.Root, base.own
		at = b.copyWay()
	}
	if n > 0 {
		b.add(0, own.Order, at)
	}
	return &b.Tree, b.err
}

// Fit returns own, or an even tree in its place if it is too deep to graft on base.
func Fit(base *Tree, own *wordtree.Tree) *wordtree.Tree {
	if _, err := NewTree(base, own); err == nil {
		return own
	}
	return wordtree.Halving(own.Order, slices.Repeat([]uint32{1}, len(own.Order)))
}

// A treeBuilder turns a binary tree into a Tree.
type treeBuilder struct {
	Tree
	from *wordtree.Tree
	err  error
}

// A spot is a node of a subtree, or the top of the tree if node is 0.
type spot struct {
	path    Path
	subtree Branch
	node    int
}

// attach hangs a subtree or a symbol at a spot.
func (b *treeBuilder) attach(at spot, to Branch) {
	if at.node == 0 {
		b.Root = to
	} else {
		_, exits := b.subtree(at.subtree)
		exits[exit(at.node)] = uint32(to)
	}
}

// start begins a subtree at a spot, and returns the same spot as its node 1.
func (b *treeBuilder) start(at spot, inner uint16, exits [16]uint32) spot {
	added := Branch(len(b.base.inner) + len(b.own.inner))
	b.attach(at, added)
	b.own.inner, b.own.exits = append(b.own.inner, inner), append(b.own.exits, exits)
	return spot{at.path, added, 1}
}

// copyWay replaces the base's subtrees on the way to its symbol 0 with copies,
// which may be changed, and returns that symbol's spot.
func (b *treeBuilder) copyWay() spot {
	at := spot{path: b.base.paths[0]}
	for next, rest := b.Root, at.path; next >= 0; {
		inner, exits := b.subtree(next)
		for at = b.start(at, *inner, *exits); *inner>>at.node&1 != 0; rest <<= 1 {
			at.node = 2*at.node + int(rest.Top(1))
		}
		next = Branch(exits[exit(at.node)])
	}
	return at
}

// add adds the part of the tree that has these leaves, and this node if there are several.
func (b *treeBuilder) add(node uint32, leaves []uint32, at spot) {
	switch {
	case len(leaves) == 1:
		b.own.paths[leaves[0]] = at.path
		b.attach(at, ^Branch(len(b.base.paths)+int(leaves[0])))
	// The closing 1 has reached the last bit, so the path is full.
	case at.path&1 != 0:
		b.err = ErrDeepTree
	default:
		if at.node == 0 || at.node >= 16 {
			at = b.start(at, 0, [16]uint32{})
		}
		inner, _ := b.subtree(at.subtree)
		*inner |= 1 << at.node
		// Moving the closing 1 down a place leaves a 0 or a 1 where it was.
		k, half := b.from.Left[node], (at.path&-at.path)>>1
		b.add(node+1, leaves[:k], spot{at.path - half, at.subtree, 2 * at.node})
		b.add(node+k, leaves[k:], spot{at.path + half, at.subtree, 2*at.node + 1})
	}
}

// NextSubtree returns the name of the subtree that lies below another at one of
// its 16 exits, which are numbered from 16. The root's subtree is 0. A name
// depends only on the path, so a static dictionary's advice holds in any block.
func NextSubtree(subtree uint32, exit int) uint32 { return subtree*17 + uint32(exit) - 15 }
