package deflate

import "slices"

// A builder is a way to choose the lengths of a Huffman code from counts. All
// give codes of about the same size, but they break ties in their own ways.
type builder int

const (
	byHeap  builder = iota // zlib, gzip and Info-ZIP
	byOrder                // the many that sort the symbols first
	builders
)

const maxLeaves = textSymbols + 2

// A forest is the room in which codes are built. The nodes are the symbols, and
// from maxLeaves on those that join two others.
type forest struct {
	// A key is a node's count, its height and its number, from the top bits down.
	keys   []uint64
	order  []uint16 // the nodes but the root, as they were joined
	parent [2 * maxLeaves]uint16
	depth  [2 * maxLeaves]uint8
}

const (
	heightShift = 16
	countShift  = 32
)

// build sets lengths, none above limit, for counts.
func (f *forest) build(b builder, lengths []uint8, counts []uint32, limit int) {
	clear(lengths)
	f.keys, f.order = f.keys[:0], f.order[:0]
	for symbol, count := range counts {
		if count > 0 {
			f.keys = append(f.keys, uint64(count)<<countShift|uint64(symbol))
		}
	}
	// A code has two words at least, as some decoders need.
	for last := -1; len(f.keys) < 2; {
		if len(f.keys) == 1 {
			last = int(uint16(f.keys[0]))
		}
		if last++; last > 2 {
			last = 0
		}
		f.keys = append(f.keys, 1<<countShift|uint64(last))
	}
	if b == byHeap {
		f.joinByHeap()
	} else {
		f.joinByOrder()
	}

	var atLength [maxCodeLength + 1]int
	excess := -1 << limit // of words of the greatest length, over those that there are
	f.depth[maxLeaves+len(f.order)/2-1] = 0
	for _, node := range slices.Backward(f.order) {
		depth := min(int(f.depth[f.parent[node]])+1, limit)
		f.depth[node] = uint8(depth)
		if node < maxLeaves {
			lengths[node] = uint8(depth)
			atLength[depth]++
			excess += 1 << (limit - depth)
		}
	}
	if excess == 0 {
		return
	}
	// Move a leaf down a level, and give it one from the last level as a sibling.
	for ; excess > 0; excess-- {
		n := limit - 1
		for atLength[n] == 0 {
			n--
		}
		atLength[n]--
		atLength[n+1] += 2
		atLength[limit]--
	}
	n := limit
	for _, node := range f.order {
		if node < maxLeaves {
			for atLength[n] == 0 {
				n--
			}
			atLength[n]--
			lengths[node] = uint8(n)
		}
	}
}

// join makes a parent for two nodes, and returns its key.
func (f *forest) join(a, b uint64) uint64 {
	node := uint16(maxLeaves + len(f.order)/2)
	f.parent[uint16(a)], f.parent[uint16(b)] = node, node
	f.order = append(f.order, uint16(a), uint16(b))
	height := max(uint16(a>>heightShift), uint16(b>>heightShift)) + 1
	return (a>>countShift+b>>countShift)<<countShift | uint64(height)<<heightShift | uint64(node)
}

func (f *forest) joinByHeap() {
	heap := f.keys
	for i := len(heap)/2 - 1; i >= 0; i-- {
		sink(heap, i, heap[i])
	}
	for len(heap) > 1 {
		least, last := heap[0], heap[len(heap)-1]
		heap = heap[:len(heap)-1]
		sink(heap, 0, last)
		sink(heap, 0, f.join(least, heap[0]))
	}
}

// sink puts key at heap[i] or below. The numbers of the nodes break no ties.
func sink(heap []uint64, i int, key uint64) {
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1]>>heightShift <= heap[child]>>heightShift {
			child++
		}
		if key>>heightShift <= heap[child]>>heightShift {
			break
		}
		heap[i] = heap[child]
	}
	heap[i] = key
}

func (f *forest) joinByOrder() {
	slices.Sort(f.keys)
	// The parents take the places of the leaves that have been joined.
	leaves, parents := f.keys, f.keys[:0]
	pop := func() (key uint64) {
		if len(parents) == 0 || len(leaves) > 0 && leaves[0]>>countShift <= parents[0]>>countShift {
			key, leaves = leaves[0], leaves[1:]
		} else {
			key, parents = parents[0], parents[1:]
		}
		return key
	}
	for len(leaves)+len(parents) > 1 {
		parent := f.join(pop(), pop())
		parents = append(parents, parent)
	}
}
