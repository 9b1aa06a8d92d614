package predict

import (
	"errors"
	"slices"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordtree"
)

func TestDeepTreeIsEvenedOut(t *testing.T) {
	chain := func(n int) *wordtree.Tree { // symbol 0 is the deepest leaf
		tree := &wordtree.Tree{Left: slices.Repeat([]uint32{1}, n-1)}
		for s := n - 1; s >= 0; s-- {
			tree.Order = append(tree.Order, uint32(s))
		}
		return tree
	}
	own := chain(40)
	base, err := NewTree(nil, own)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := NewTree(base, own); !errors.Is(err, fault.ErrCorrupt) {
		t.Fatalf("a path of 78 bits: got %v", err)
	}
	if _, err := NewTree(base, Fit(base, own)); err != nil {
		t.Error(err)
	}
}
