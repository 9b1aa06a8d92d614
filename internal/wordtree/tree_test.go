package wordtree

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/tarc-project/tarc/internal/seeded"
)

// depth walks the subtree of n leaves at a node, checking its shape.
func depth(t *rapid.T, tree *Tree, node, n int) int {
	if n <= 1 {
		return 0
	}
	k := int(tree.Left[node])
	if k < 1 || k >= n {
		t.Fatalf("node %d puts %d of %d leaves on its left", node, k, n)
	}
	return 1 + max(depth(t, tree, node+1, k), depth(t, tree, node+k, n-k))
}

func TestEveryTreeIsFullAndShallow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 200).Draw(t, "symbols")
		seq := rapid.SliceOf(rapid.Uint32Range(0, uint32(n))).Draw(t, "seq")
		counts := make([]uint32, n)
		for _, s := range seq {
			if int(s) < n {
				counts[s] += minMass / 4 // so that small sets are split by context too
			}
		}
		tree := ByContext(seq, counts, 3)
		if len(tree.Left) != max(n-1, 0) || depth(t, tree, 0, n) > MaxDepth {
			t.Fatalf("bad shape: %v", tree.Left)
		}
		for i, s := range slices.Sorted(slices.Values(tree.Leaves())) {
			if s != uint32(i) {
				t.Fatalf("the leaves are not a permutation: %v", tree.Leaves())
			}
		}
	})
}

func TestContextFindsWordClasses(t *testing.T) {
	// Symbols below 10 alternate with those from 10 up, as articles with nouns.
	r := rand.New(rand.NewPCG(1, 1))
	seq, counts := make([]uint32, 20000), make([]uint32, 20)
	for i := range seq {
		seq[i] = uint32(i%2*10 + r.IntN(10))
		counts[seq[i]]++
	}
	tree := ByContext(seq, counts, 4)
	left := tree.Leaves()[:tree.Left[0]]
	if len(left) != 10 || slices.Min(left)/10 != slices.Max(left)/10 {
		t.Errorf("the root's left side is %v, want one whole class", left)
	}
}

func TestEntropy(t *testing.T) {
	e := newEntropy(1000)
	for _, n := range []uint32{1, 2, 3, 999, 1001, 70001, 1 << 24, math.MaxUint32} {
		want := float64(n) * math.Log2(float64(n))
		if got := float64(e.of(n)) / (1 << bitScale); math.Abs(got-want) > 0.002+want/1e6 {
			t.Errorf("of(%d) = %f, want %f", n, got, want)
		}
	}
}
