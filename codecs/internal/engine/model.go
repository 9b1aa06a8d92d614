// Package engine is the context-mixing machinery that the mix and cm codecs
// share: a table of contexts, a mixer and an arithmetic coder, all in integers.
//
// A symbol is a path down a binary tree, coded four levels at a time:
//
//	m.Select(contexts, subtree)  // find each context's bucket of 15 cells
//	m.Use(0, set)                // choose the mixer's weight sets
//	bit = m.Code(c, node, bit)   // node is 1, then 2*node+bit, up to 15
//
// Walk does the last step for all four levels at once.
//
// A cell gives the mixer two inputs, both logits. Its estimate follows the
// bits seen in that context alone. Its residual is trained on the error of the
// whole mix, so it learns only what the other contexts do not already say.
// spec/engine.md defines every step.
package engine

import (
	"math/bits"
)

const (
	// MaxInputs is the most buckets that one model can mix.
	MaxInputs = 32
	// Selectors is the number of weight sets added up for each decision.
	Selectors = 3
	// Levels is the depth of the subtree that a bucket covers.
	Levels = 4
	// One is a mixer weight of 1.
	One = 1 << 14
	// MaxCount is the count at which a cell learns most slowly.
	MaxCount = 15

	lanes = 8 // inputs that the vector code handles at once
)

// A Cell holds what one context knows about one node: the residual in its high
// 16 bits (4096 is a logit of 1), the estimate in the next 12 (256 is a logit
// of 1), and a count in the low 4.
type Cell uint32

// MakeCell returns a cell that gives the mixer these two logits, in 1/256.
// Each must be within ±2047.
func MakeCell(estimate, residual int32) Cell {
	return Cell(uint32(residual)<<20 | uint32(estimate)<<4&0xFFFF)
}

// A Bucket fills one cache line: a check value, then the cells of nodes 1 to 15.
type Bucket [16]Cell

// A Weight multiplies the two inputs of one cell.
type Weight struct{ Estimate, Residual int16 }

// Config shapes a model.
type Config struct {
	Contexts  int            // inputs found by Select, at least 1
	Given     int            // inputs after those, which the caller fills in: see Model.Given
	TableBits int            // the table has 1<<TableBits buckets
	Sets      [Selectors]int // how many weight sets each selector chooses from, at least 1
	Rates
}

// Rates say how fast a model learns.
type Rates struct {
	Mixer    uint8 // the weights' final rate, in 1/8192
	Boost    uint8 // added to that at first, fading as decisions pass
	Residual uint8 // a new cell's residual rate, in 1/64
	Floor    uint8 // added to the residual rate at every count, in 1/64
}

// A Model predicts and learns binary decisions. Release it when done.
type Model struct {
	// Shifts moves the set that Walk takes for selector 1 at each node further
	// on, by Levels times its value.
	Shifts [16]uint8

	cells   [MaxInputs]Cell // the inputs of the decision under way
	limits  [MaxInputs]int32
	read    [MaxInputs]*Bucket
	write   [MaxInputs]*Bucket
	chosen  [Selectors]int // where each selector's set starts in weights
	steps   *stepTable
	buckets *Bucket
	shift   uint64    // 64 less the table's bits
	width   int       // inputs, rounded up to whole vectors
	p       [16]int32 // by node
	rate    int32
	random  uint32
	ticks   uint32
	fades   int32
	stride  int // from one level's weight set to the next

	config  Config
	table   Table
	weights []Weight
	starts  [Selectors]int // of each selector's sets in weights
	given   []Bucket
}

// New returns a model that knows nothing. The sets of selector 0 start with an
// equal share of weight for every context; all other weights start at zero.
func New(c Config) *Model {
	m := &Model{
		config: c,
		table:  NewTable(c.TableBits),
		shift:  uint64(64 - c.TableBits),
		width:  widthOf(c.Contexts + c.Given),
		steps:  newStepTable(c.Rates),
		given:  make([]Bucket, c.Given+2),
	}
	m.buckets = &m.table.buckets[0]
	zero, discard := &m.given[c.Given], &m.given[c.Given+1]
	for i := range m.read {
		m.read[i], m.write[i], m.limits[i] = zero, discard, MaxCount
	}
	for i := range c.Given {
		m.read[c.Contexts+i] = &m.given[i]
	}
	total := 0
	for s, n := range c.Sets {
		m.starts[s], m.chosen[s] = total, total
		total += n * m.width
	}
	m.weights = make([]Weight, total)
	for i := range c.Contexts {
		m.SetWeight(i, Weight{Estimate: int16(One / (c.Contexts + 1)), Residual: One / 4})
	}
	m.rate = int32(c.Mixer) + int32(c.Boost)
	return m
}

// widthOf rounds a number of inputs up to whole vectors, or to half of one.
func widthOf(inputs int) int {
	if inputs <= lanes/2 {
		return lanes / 2
	}
	return (inputs + lanes - 1) / lanes * lanes
}

// Memory returns about how many bytes New(c) takes.
func (c Config) Memory() int64 {
	sets := c.Sets[0] + c.Sets[1] + c.Sets[2]
	return 64<<c.TableBits + int64(sets)*4*MaxInputs + 16<<10
}

// Release frees the table. The model must not be used again.
func (m *Model) Release() {
	m.table.Release()
	*m = Model{}
}

// SetWeight gives an input the weight w in every set of selector 0.
func (m *Model) SetWeight(input int, w Weight) {
	for i := input; i < m.starts[1]; i += m.width {
		m.weights[i] = w
	}
}

// Weights returns one weight set, an element for each input, to read or change.
func (m *Model) Weights(selector, set int) []Weight {
	return m.weights[m.starts[selector]+set*m.width:][:m.config.Contexts+m.config.Given]
}

// Limit stops a context's counts at n, so that it keeps adapting quickly.
func (m *Model) Limit(context, n int) { m.limits[context] = int32(n) }

// Given returns the bucket of the i-th given input. The model reads it and
// never changes it.
func (m *Model) Given(i int) *Bucket { return &m.given[i] }

// Use chooses a selector's weight set for the decisions that follow.
func (m *Model) Use(selector, set int) {
	at := m.starts[selector] + set*m.width
	_ = m.weights[at] // the assembly does not check
	m.chosen[selector] = at
}

// Select finds or makes the bucket of each context for one subtree.
func (m *Model) Select(contexts []uint64, subtree uint32) {
	selectBuckets(m, contexts[:m.config.Contexts], uint64(subtree)*subtreeSalt)
}

// Prefetch asks the processor for the buckets that Select would look at. It
// changes nothing.
func (m *Model) Prefetch(contexts []uint64, subtree uint32) {
	prefetchBuckets(m, contexts[:m.config.Contexts], uint64(subtree)*subtreeSalt)
}

// Count returns the count that a selected context has at a node.
func (m *Model) Count(context, node int) int { return int(m.read[context][node&15] & MaxCount) }

// Code predicts the bit at a node, codes it and learns it. It returns the bit,
// which a decoding Coder supplies.
func (m *Model) Code(c *Coder, node, bit int) int {
	m.stride = 0
	bit = walk(m, c, node&15, 0, uint64(bit)<<63>>(bits.Len(uint(node&15))-1&63)) & 1
	if c.settled() {
		c.shift()
	}
	m.fade()
	return bit
}

// Walk codes the bits from node 1 down, as long as the nodes have their bits
// set in inner, and returns the node reached. An encoder takes the bits from the
// top of path. Each level uses the weight sets after those of the level above,
// so the sets chosen must be followed by enough others: see Shifts.
func (m *Model) Walk(c *Coder, inner uint16, path uint64) int {
	m.stride = m.width
	node := 1
	for inner>>node&1 != 0 {
		if node = walk(m, c, node, uint32(inner), path); c.settled() {
			c.shift()
		}
	}
	m.fade()
	return node
}

// Probability returns that which a node's last bit had of being 1, in 1/65536.
func (m *Model) Probability(node int) int32 { return m.p[node&15] }

const (
	fadeEvery = 1024 // decisions between changes of the mixer's rate
	fadeHalf  = 32   // changes after which half of the boost is left
)

func (m *Model) fade() {
	if m.ticks >= fadeEvery {
		m.ticks -= fadeEvery
		m.fades++
		m.rate = int32(m.config.Mixer) + int32(m.config.Boost)*fadeHalf/(fadeHalf+m.fades)
	}
}

// Hash joins two values into one context.
func Hash(a, b uint64) uint64 {
	h := (a + b*subtreeSalt + 1) * spread
	return h ^ h>>32
}
