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

var errDeep = fault.Corrupt("a tree is too deep")

// A subtree is a part of a binary tree, below the top of a node that is being made.
type subtree struct {
	node   uint32 // its root, if it has more than one leaf
	leaves []uint32
	depth  int
}

// Widen makes the nodes from a binary tree of at least one symbol.
func Widen(binary *wordtree.Tree) (*Tree, error) {
	n := len(binary.Order)
	t := &Tree{Paths: make([]Path, n), children: make([]branch, 0, 4*n), biases: make([]bucket, 0, n/4)}
	return t, t.add(binary, subtree{leaves: binary.Order}, 0, 0)
}

// add adds a node for a subtree that lies so many steps along path.
func (t *Tree) add(binary *wordtree.Tree, top subtree, path Path, steps int) error {
	if steps == maxSteps {
		return errDeep
	}
	var room [Children]subtree
	parts := divide(binary, append(room[:0], top))
	node := t.addNode()
	for child, part := range parts {
		// Each binary split is about even, so depth is the best first estimate.
		t.biases[node][child] = int16(-part.depth * oneBit)
		below, at := path|Path(child)<<(4*steps), node*len(bucket{})+child
		if len(part.leaves) == 1 {
			t.children[at], t.Paths[part.leaves[0]] = ^branch(part.leaves[0]), below|NoPath<<(4*steps+4)
			continue
		}
		t.children[at], part.depth = branch(len(t.biases)), 0
		if err := t.add(binary, part, below, steps+1); err != nil {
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
func divide(binary *wordtree.Tree, parts []subtree) []subtree {
	for len(parts) < Children {
		best := -1
		for i, p := range parts {
			if len(p.leaves) > 1 && (best < 0 || p.depth < parts[best].depth ||
				p.depth == parts[best].depth && len(p.leaves) > len(parts[best].leaves)) {
				best = i
			}
		}
		if best < 0 {
			break
		}
		p := parts[best]
		k := binary.Left[p.node]
		parts[best] = subtree{p.node + 1, p.leaves[:k], p.depth + 1}
		parts = slices.Insert(parts, best+1, subtree{p.node + k, p.leaves[k:], p.depth + 1})
	}
	return parts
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
