package lockstep

import (
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// A Path is the children from the root to a leaf, four bits each, the first
// lowest. The bits above them are ones.
type Path uint64

// NoPath is the path of no leaf: a guess that says nothing.
const NoPath = ^Path(0)

const maxSteps = 16

// A branch is a node if it is not negative, and otherwise ^branch is a symbol.
type branch int32

// A Tree has up to 15 children to a node, and symbols for leaves.
type Tree struct {
	Paths    []Path // by symbol
	children []branch
	biases   []bucket // the logits that each node starts with
}

// ErrDeep is the error for a tree in which a path does not fit a Path.
var ErrDeep = fault.Corrupt("a tree is too deep")

// A subtree is a part of a binary tree, below the top of a node that is being made.
type subtree struct {
	node   uint32 // its root, if it has more than one leaf
	leaves []uint32
	depth  int
	spared bool // it is not to be split while any other can be
}

// A Split is a question to the caller of Widen: whether to split a subtree that is
// next in turn to give its place in a node to its two halves.
type Split struct {
	Node          uint32 // its root in the binary tree
	Leaves, Depth int    // its own, and below the top of the node
	Parts, Whole  int    // how many children the node has so far, and how many leaves lie below it
}

// A widener makes the nodes.
type widener struct {
	*Tree
	binary  *wordtree.Tree
	approve func(Split) bool
}

// Widen makes the nodes from a binary tree of at least one symbol. Where the
// binary splits are not even, approve can spare the light subtrees, and so leave
// room for the heavy. It may be nil.
func Widen(binary *wordtree.Tree, approve func(Split) bool) (*Tree, error) {
	n := len(binary.Order)
	t := &Tree{Paths: make([]Path, n), children: make([]branch, 0, 4*n), biases: make([]bucket, 0, n/4)}
	return t, widener{t, binary, approve}.add(subtree{leaves: binary.Order}, 0, 0)
}

// add adds a node for a subtree that lies so many steps along path.
func (t widener) add(top subtree, path Path, steps int) error {
	if steps == maxSteps {
		return ErrDeep
	}
	var room [Children]subtree
	parts := t.divide(append(room[:0], top))
	node := t.addNode()
	for child, part := range parts {
		// Each binary split is about even, so depth is the best first estimate.
		t.biases[node][child] = int16(-part.depth * oneBit)
		below, at := path|Path(child)<<(4*steps), node*len(bucket{})+child
		if len(part.leaves) == 1 {
			t.children[at], t.Paths[part.leaves[0]] = ^branch(part.leaves[0]), below|NoPath<<(4*steps+4)
			continue
		}
		t.children[at], part.depth, part.spared = branch(len(t.biases)), 0, false
		if err := t.add(part, below, steps+1); err != nil {
			return err
		}
	}
	return nil
}

// addNode adds a node whose children are all unused. Only a damaged code reaches
// one, and gets symbol 0.
func (t *Tree) addNode() int {
	var unused bucket
	for child := range unused {
		unused[child], t.children = minLogit, append(t.children, ^0)
	}
	t.biases = append(t.biases, unused)
	return len(t.biases) - 1
}

// divide splits the subtrees until they are 15, or all leaves. It takes the
// shallowest first, which is about the heaviest, and of those the largest.
func (t widener) divide(parts []subtree) []subtree {
	whole := len(parts[0].leaves)
	for len(parts) < Children {
		best := -1
		for i, p := range parts {
			if len(p.leaves) > 1 && (best < 0 || p.before(&parts[best])) {
				best = i
			}
		}
		if best < 0 {
			break
		}
		p := parts[best]
		if t.approve != nil && whole > Children && p.depth > 0 && !p.spared && !t.approve(Split{p.node, len(p.leaves), p.depth, len(parts), whole}) {
			parts[best].spared = true
			continue
		}
		k := t.binary.Left[p.node]
		parts[best] = subtree{node: p.node + 1, leaves: p.leaves[:k], depth: p.depth + 1}
		parts = slices.Insert(parts, best+1, subtree{node: p.node + k, leaves: p.leaves[k:], depth: p.depth + 1})
	}
	return parts
}

// before reports whether p has its turn before q, which lies to its left.
func (p *subtree) before(q *subtree) bool {
	switch {
	case p.spared != q.spared:
		return q.spared
	case p.depth != q.depth:
		return p.depth < q.depth
	}
	return len(p.leaves) > len(q.leaves)
}

// Flat returns the tree of one node, whose children are the symbols 0 to 14.
func Flat() *Tree {
	t := new(Tree)
	t.addNode()
	for s := range Children {
		t.biases[0][s], t.children[s], t.Paths = 0, ^branch(s), append(t.Paths, FlatPath(uint32(s)))
	}
	return t
}

// FlatPath returns a symbol's path in the Flat tree.
func FlatPath(symbol uint32) Path { return ^Path(15) | Path(symbol) }
