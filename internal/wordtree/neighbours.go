package wordtree

import "github.com/tarc-project/tarc/internal/pages"

// An edge says how often a symbol stood next to a neighbour. The neighbours on
// the left are numbered 2s and those on the right 2s+1.
type edge struct{ neighbour, count uint32 }

// neighbours holds every symbol's edges.
type neighbours struct {
	start []uint32
	edges []edge
}

func (n *neighbours) of(symbol uint32) []edge { return n.edges[n.start[symbol]:n.start[symbol+1]] }

// keep drops the edges to all but some symbols, and numbers those in their order.
// The rare say little of a symbol's class, and are most of its edges.
func (n *neighbours) keep(symbols []uint32) {
	numbers := make([]uint32, len(n.start)) // 2 more than that of the neighbour on the left
	for i, s := range symbols {
		numbers[s] = 2*uint32(i) + 2
	}
	from, kept := uint32(0), uint32(0)
	for s := 1; s < len(n.start)-1; s++ {
		for _, e := range n.edges[from:n.start[s]] {
			number := numbers[e.neighbour>>1]
			n.edges[kept] = edge{number - 2 + e.neighbour&1, e.count}
			kept += min(number, 1)
		}
		from, n.start[s] = n.start[s], kept
	}
}

// countNeighbours counts the adjacent pairs of seq whose symbols are both below
// n. It sorts the pairs by their first symbol, which needs no hash table.
func countNeighbours(seq []uint32, n uint32) *neighbours {
	followers, ends := sortFollowers(seq, n)

	right := make([]edge, 0, min(len(followers), int(min(n, 1<<10))<<10)) // each symbol's edges to the right, in turn
	rightEnds, tally, start := make([]int, n), make([]uint32, n), make([]uint32, n+2)
	from := uint32(0)
	for s, end := range ends {
		first := len(right)
		for _, f := range followers[from:end] {
			if tally[f]++; tally[f] == 1 {
				right = append(right, edge{neighbour: f})
			}
		}
		for i := first; i < len(right); i++ {
			f := right[i].neighbour
			right[i].count, tally[f] = tally[f], 0
			start[f+2]++
		}
		start[s+2] += uint32(len(right) - first)
		rightEnds[s], from = len(right), end
	}

	// start[s+1] runs through symbol s's edges, and ends where the next begin.
	for s := range n {
		start[s+2] += start[s+1]
	}
	edges := pages.Make[edge](2 * len(right))
	i := 0
	for s := range n {
		for ; i < rightEnds[s]; i++ {
			f, count := right[i].neighbour, right[i].count
			edges[start[s+1]] = edge{2*f + 1, count}
			start[s+1]++
			edges[start[f+1]] = edge{2 * s, count}
			start[f+1]++
		}
	}
	return &neighbours{start, edges}
}

// sortFollowers lists what follows symbol 0, then symbol 1 and so on, and
// where each symbol's list ends.
func sortFollowers(seq []uint32, n uint32) (followers, ends []uint32) {
	ends = make([]uint32, n)
	for i := 1; i < len(seq); i++ {
		if seq[i-1] < n && seq[i] < n {
			ends[seq[i-1]]++
		}
	}
	total := uint32(0)
	for s, count := range ends {
		ends[s] = total
		total += count
	}
	followers = pages.Make[uint32](int(total))
	for i := 1; i < len(seq); i++ {
		if s := seq[i-1]; s < n && seq[i] < n {
			followers[ends[s]] = seq[i]
			ends[s]++
		}
	}
	return followers, ends
}
