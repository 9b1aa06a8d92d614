package dynamic

import "slices"

// A Huffman tree can always be arranged so that depth rises with rank. Then the
// ranking, which is exact after every unit, says which symbol has which leaf,
// and all that is left to know is the tree's shape: the number of leaves at
// each depth. With 256 children a node the shape drifts very slowly, so it is
// rebuilt at intervals that grow with the vocabulary: constant time a unit.

const (
	arity = 256
	// rebuildShift makes the interval a quarter of the vocabulary. Rebuilding
	// after every unit gains under 0.01% on prose.
	rebuildShift = 2
	// spareShift keeps a leaf in 64 spare, for the symbols that will be added
	// before the next rebuild.
	spareShift = 6
)

// A shape is a canonical 256-ary tree. At each depth the leaves come first, in
// order of rank, then the inner nodes.
type shape struct {
	leaves []uint32 // at depth 1, 2, ...
	size   int      // their sum
	due    int      // units until the next rebuild

	weights []uint64 // scratch: of the inner nodes, in the order they are made
	inner   []int    // scratch: for each of them, the first inner node not yet taken as a child
}

// update follows the coding of one unit.
func (s *shape) update(r *ranking) {
	if s.due--; s.due <= 0 || len(r.places) > s.size {
		s.rebuild(r)
	}
}

// rebuild runs Huffman's algorithm on the counts, and a 1 for each spare leaf.
// Leaves and inner nodes both come in order of weight, so it needs no heap.
func (s *shape) rebuild(r *ranking) {
	n := len(r.places)
	nodes := (n+n>>spareShift)/(arity-1) + 1
	s.size = nodes*(arity-1) + 1
	s.due = arity + n>>rebuildShift
	s.weights, s.inner = s.weights[:0], s.inner[:0]
	rank, taken := s.size-1, 0
	for range nodes {
		var sum uint64
		s.inner = append(s.inner, taken)
		for range arity {
			leaf := uint64(1)
			if uint(rank) < uint(n) {
				leaf = uint64(r.places[rank].count)
			}
			if rank >= 0 && (taken == len(s.weights) || leaf <= s.weights[taken]) {
				sum += leaf
				rank--
			} else {
				sum += s.weights[taken]
				taken++
			}
		}
		s.weights = append(s.weights, sum)
	}
	// The inner nodes at one depth are a range [lo, hi), and their inner
	// children are the range just before it.
	s.leaves = s.leaves[:0]
	for lo, hi := nodes-1, nodes; lo < hi; lo, hi = s.inner[lo], lo {
		s.leaves = append(s.leaves, uint32((hi-lo)*arity-(lo-s.inner[lo])))
	}
}

// append writes the path to a rank's leaf, from the leaf up.
func (s *shape) append(dst []byte, rank uint32) []byte {
	depth := 0
	for ; rank >= s.leaves[depth]; depth++ {
		rank -= s.leaves[depth]
	}
	at := len(dst)
	dst = slices.Grow(dst, depth+1)[:at+depth+1]
	for ; depth > 0; depth-- {
		dst[at+depth] = byte(rank)
		rank = s.leaves[depth-1] + rank/arity
	}
	dst[at] = byte(rank)
	return dst
}

// read returns the rank at the start of src and the length of its codeword,
// which is 0 if src ends first. The tree is full, so every path has a leaf.
func (s *shape) read(src []byte) (rank uint32, n int) {
	var node uint32
	for depth, b := range src {
		node = node*arity + uint32(b)
		if node < s.leaves[depth] {
			return rank + node, depth + 1
		}
		node -= s.leaves[depth]
		rank += s.leaves[depth]
	}
	return 0, 0
}
