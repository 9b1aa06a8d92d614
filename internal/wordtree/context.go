package wordtree

import (
	"cmp"
	"slices"
)

// Ordering by context splits the symbols in two, again and again. Each split
// starts from two halves of equal count, then moves one symbol at a time to the
// other half whenever that makes the halves easier to tell from their left and
// right neighbours. Symbols used alike end up close together, so the first bits
// of a path name a word class.

// Below this total count alphabetical order predicts as well, and costs less to store.
const minMass = 1500

// A move must pay this many sixteenths of the change in the halves' own
// entropy: 16 for each side's neighbours, and a little more to keep them even.
const balanceWeight = 34

// A Clustering says how to order by context.
type Clustering struct {
	Effort   int // the most passes over the symbols of one split
	Evenness int // is added to balanceWeight, for shorter paths but looser classes
	Telling  int // how many of the most frequent symbols count as neighbours; 0 is all
}

// ByContext is the Tree of a Clustering that has only an effort.
func ByContext(seq, counts []uint32, effort int) *Tree {
	return Clustering{Effort: effort}.Tree(seq, counts)
}

// Tree returns a tree over the symbols 0 to len(counts)-1, which are
// numbered alphabetically, from their neighbours in seq. Larger values in seq
// are passed over.
func (o Clustering) Tree(seq, counts []uint32) *Tree {
	n := len(counts)
	c := &clusterer{
		tree:    &Tree{Order: make([]uint32, n), Left: make([]uint32, 0, n)},
		counts:  counts,
		entropy: newEntropy(len(seq)),
		passes:  max(o.Effort, 1),
		balance: int64(balanceWeight + o.Evenness),
		seen:    make([][2]uint32, 2*n),
		half:    make([]uint8, n),
		spare:   make([]uint32, 0, n),
	}
	for s := range c.tree.Order {
		c.tree.Order[s] = uint32(s)
	}
	slices.SortStableFunc(c.tree.Order, func(a, b uint32) int { return cmp.Compare(counts[b], counts[a]) })
	c.neighbours = countNeighbours(seq, uint32(n))
	if o.Telling > 0 && o.Telling < n {
		c.neighbours.keep(c.tree.Order[:o.Telling])
	}
	c.build(c.tree.Order, 0)
	return c.tree
}

type clusterer struct {
	tree       *Tree
	counts     []uint32
	neighbours *neighbours
	entropy    *entropy
	passes     int
	balance    int64

	// The split under way.
	seen    [][2]uint32 // for each neighbour, how often it stands by each half
	half    []uint8     // for each symbol
	mass    [2]uint32
	members [2]int
	spare   []uint32
}

// build arranges symbols, which come most frequent first.
func (c *clusterer) build(symbols []uint32, depth int) {
	if len(symbols) <= 2 || mass(symbols, c.counts) <= minMass || !roomBelow(depth, len(symbols)) {
		slices.Sort(symbols)
		c.tree.halve(symbols, c.counts, depth)
		return
	}
	c.deal(symbols)
	for range c.passes {
		if !c.improve(symbols) {
			break
		}
	}
	k := c.separate(symbols)
	c.tree.Left = append(c.tree.Left, uint32(k))
	c.build(symbols[:k], depth+1)
	c.build(symbols[k:], depth+1)
}

// deal gives each symbol in turn to the lighter half.
func (c *clusterer) deal(symbols []uint32) {
	c.mass, c.members = [2]uint32{}, [2]int{}
	for _, s := range symbols {
		h := uint8(0)
		if c.mass[1] < c.mass[0] {
			h = 1
		}
		c.half[s] = h
		c.mass[h] += c.counts[s]
		c.members[h]++
		for _, e := range c.neighbours.of(s) {
			c.seen[e.neighbour][h] += e.count
		}
	}
}

// improve makes one pass of moves, and reports whether it made any.
func (c *clusterer) improve(symbols []uint32) (moved bool) {
	for _, s := range symbols {
		from := c.half[s] & 1
		to := from ^ 1
		if c.members[from] == 1 || c.gain(s, from, to) <= 0 {
			continue
		}
		for _, e := range c.neighbours.of(s) {
			seen := &c.seen[e.neighbour]
			seen[from] -= e.count
			seen[to] += e.count
		}
		c.mass[from] -= c.counts[s]
		c.mass[to] += c.counts[s]
		c.members[from]--
		c.members[to]++
		c.half[s], moved = to, true
	}
	return moved
}

// gain returns the bits saved by moving symbol s between the halves.
func (c *clusterer) gain(s uint32, from, to uint8) int64 {
	var gain int64
	small := c.entropy.small
	for _, e := range c.neighbours.of(s) {
		seen := &c.seen[e.neighbour]
		a, b := seen[from&1], seen[to&1]
		if uint(a+b) < uint(len(small)) {
			gain += int64(small[a-e.count] - small[a] + small[b+e.count] - small[b])
		} else {
			gain += c.shift(a, b, e.count)
		}
	}
	return gain - c.shift(c.mass[from], c.mass[to], c.counts[s])*c.balance/16
}

// shift returns the change in the sum of n·log2(n) when n moves from a to b.
func (c *clusterer) shift(a, b, n uint32) int64 {
	e := c.entropy
	return e.of(a-n) - e.of(a) + e.of(b+n) - e.of(b)
}

// separate puts the first half's symbols before the second's, keeping their
// order, and returns how many they are.
func (c *clusterer) separate(symbols []uint32) int {
	k, right := 0, c.spare[:0]
	for _, s := range symbols {
		for _, e := range c.neighbours.of(s) {
			c.seen[e.neighbour] = [2]uint32{}
		}
		if c.half[s] == 0 {
			symbols[k] = s
			k++
		} else {
			right = append(right, s)
		}
	}
	copy(symbols[k:], right)
	return k
}
