package lockstep

import (
	"errors"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// checkPaths checks that each symbol's path leads to it, and has only ones after that.
func checkPaths(t interface{ Fatalf(string, ...any) }, tree *Tree) {
	for symbol, path := range tree.Paths {
		at, rest, steps := branch(0), path, 0
		for ; at >= 0; steps++ {
			at, rest = tree.children[int(at)*(Children+1)+int(rest&15)], rest>>4
		}
		if int(^at) != symbol || rest != NoPath>>(4*steps) {
			t.Fatalf("the path %x of symbol %d leads to %d", path, symbol, ^at)
		}
	}
}

func TestPathsLeadToTheirSymbols(t *testing.T) {
	checkPaths(t, Flat())
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 3000).Draw(t, "symbols")
		every := rapid.Uint32Range(1, 9).Draw(t, "one split in so many is refused")
		tree, err := Widen(halving(n, rapid.IntRange(0, 8).Draw(t, "steepness")), func(s Split) bool { return s.Node%every != 0 })
		if err != nil || len(tree.Paths) != n {
			t.Fatalf("%d paths: %v", len(tree.Paths), err)
		}
		checkPaths(t, tree)
		const perLeaf = 80 // which the memory that wide declares relies on
		if size := 8*n + 4*len(tree.children) + 2*32*len(tree.biases); size > perLeaf*n+128 {
			t.Fatalf("%d symbols take %d bytes", n, size)
		}
	})
}

// spine returns a tree whose wide form has so many levels: each has a full binary
// tree of four levels, whose last leaf is the next.
func spine(levels int) *wordtree.Tree {
	tree := &wordtree.Tree{Order: make([]uint32, 14*levels+1)}
	for s := range tree.Order {
		tree.Order[s] = uint32(s)
	}
	for range levels {
		tree.Left = append(tree.Left, 7, 3, 1, 1, 2, 1, 1, 4, 2, 1, 1, 2, 1, 1)
	}
	return tree
}

func TestAPathHasAtMostSixteenSteps(t *testing.T) {
	tree, err := Widen(spine(maxSteps), nil)
	if err != nil {
		t.Fatal(err)
	}
	if checkPaths(t, tree); tree.Paths[len(tree.Paths)-1] != 0xEEEEEEEEEEEEEEEE {
		t.Errorf("the deepest path is %x", tree.Paths[len(tree.Paths)-1])
	}
	if _, err := Widen(spine(maxSteps+1), nil); !errors.Is(err, fault.ErrCorrupt) {
		t.Errorf("one level more: got %v", err)
	}
}
