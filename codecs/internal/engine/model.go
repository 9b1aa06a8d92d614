// Package engine is the context-mixing machinery that the mix and cm codecs
// share: a table of contexts, a mixer and an arithmetic coder, all in integers.
//
// A symbol is a path down a binary tree, coded four levels at a time:
//
//	m.Select(contexts, subtree)  // find each context's bucket of 15 cells
//	m.Use(0, set)                // choose the mixer's weight sets
//	bit = m.Code(c, node, bit)   // node is 1, then 2*node+bit, up to 15
//
// A cell gives the mixer two inputs, both logits. Its estimate follows the
// bits seen in that context alone. Its residual is trained on the error of the
// whole mix, so it learns only what the other contexts do not already say.
// spec/engine.md defines every step.
package engine

const (
	// MaxInputs is the most buckets that one model can mix.
	MaxInputs = 32
	// Selectors is the number of weight sets added up for each decision.
	Selectors = 3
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
	Contexts  int            // inputs found by Select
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
	cells   [MaxInputs]Cell // the inputs of the decision under way
	limits  [MaxInputs]int32
	read    [MaxInputs]*Bucket
	write   [MaxInputs]*Bucket
	chosen  [Selectors]*Weight
	steps   *stepTable
	buckets *Bucket
	shift   uint64 // 64 less the table's bits
	width   int    // inputs, rounded up to whole vectors
	node    int
	p       int32
	rate    int32
	random  uint32
	ticks   uint32

	config  Config
	table   table
	weights [Selectors][]Weight
	given   []Bucket
}

// New returns a model that knows nothing. The sets of selector 0 start with an
// equal share of weight for every context; all other weights start at zero.
func New(c Config) *Model {
	m := &Model{
		config: c,
		table:  newTable(c.TableBits),
		shift:  uint64(64 - c.TableBits),
		width:  (c.Contexts + c.Given + lanes - 1) / lanes * lanes,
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
	for s, n := range c.Sets {
		m.weights[s] = make([]Weight, n*m.width)
		m.Use(s, 0)
	}
	for i := range c.Contexts {
		m.SetWeight(i, Weight{Estimate: int16(One / (c.Contexts + 1)), Residual: One / 4})
	}
	m.fadeRate()
	return m
}

// Memory returns about how many bytes New(c) takes.
func (c Config) Memory() int64 {
	sets := c.Sets[0] + c.Sets[1] + c.Sets[2]
	return 64<<c.TableBits + int64(sets)*4*MaxInputs + 16<<10
}

// Release frees the table. The model must not be used again.
func (m *Model) Release() {
	m.table.release()
	*m = Model{}
}

// SetWeight gives an input the weight w in every set of selector 0.
func (m *Model) SetWeight(input int, w Weight) {
	for i := input; i < len(m.weights[0]); i += m.width {
		m.weights[0][i] = w
	}
}

// Weights returns one weight set, an element for each input, to read or change.
func (m *Model) Weights(selector, set int) []Weight {
	return m.weights[selector][set*m.width:][:m.config.Contexts+m.config.Given]
}

// Limit stops a context's counts at n, so that it keeps adapting quickly.
func (m *Model) Limit(context, n int) { m.limits[context] = int32(n) }

// Given returns the bucket of the i-th given input. The model reads it and
// never changes it.
func (m *Model) Given(i int) *Bucket { return &m.given[i] }

// Use chooses a selector's weight set for the decisions that follow.
func (m *Model) Use(selector, set int) {
	m.chosen[selector] = &m.weights[selector][set*m.width]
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

// Predict returns the logit, in 1/256 and within ±MaxLogit, that the bit at a
// node of the selected subtree is 1. Update must follow.
func (m *Model) Predict(node int) int32 {
	m.node = node & 15
	logit := max(-MaxLogit, min(MaxLogit, dot(m)))
	m.p = Squash(logit)
	return logit
}

// Update learns the bit that followed Predict.
func (m *Model) Update(bit int) {
	m.random = m.random*1664525 + 1013904223
	// The error is cut to 1/64 with a random offset, so that small errors add
	// up rightly on average although weights and cells have only 16 bits.
	err := (int32(bit)<<16 - m.p + int32(m.random>>22)) >> 10
	learn(m, int32(2*bit-1), err, err*m.rate/4, int32(countLimit[m.random>>17&31]))
	if m.ticks++; m.ticks%fadeEvery == 0 {
		m.fadeRate()
	}
}

// Code predicts the bit at a node, codes it and learns it. It returns the bit,
// which a decoding Coder supplies.
func (m *Model) Code(c *Coder, node, bit int) int {
	m.Predict(node)
	bit = c.Code(bit, m.p)
	m.Update(bit)
	return bit
}

const (
	fadeEvery = 1024 // decisions between changes of the mixer's rate
	fadeHalf  = 32   // changes after which half of the boost is left
)

func (m *Model) fadeRate() {
	m.rate = int32(m.config.Mixer) + int32(m.config.Boost)*fadeHalf/int32(fadeHalf+m.ticks/fadeEvery)
}

// Hash joins two values into one context.
func Hash(a, b uint64) uint64 {
	h := (a + b*subtreeSalt + 1) * spread
	return h ^ h>>32
}
