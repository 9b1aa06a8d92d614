// Package lockstep codes paths through a tree that has 15 children to a node,
// for several lanes at once. spec/lockstep.md defines it.
//
// A step codes one child. Each of a lane's contexts has, for the node, a bucket
// of 15 logits. Their sum goes through a softmax, which gives the coder its
// odds, and then every bucket moves a little towards the child that came. All
// 15 fit in one vector register, so a step does the work of four binary
// decisions in about the time of one.
//
// One step is a long chain of instructions that wait for each other, and starts
// with cache misses. Lanes are independent texts that share the tables. They go
// through each phase of a step together, so that the processor has another lane's
// work at hand while one waits. Each is at its own depth: one that reaches a leaf
// starts its next walk without waiting for the others.
//
// walk.go is the definition in plain Go. The assembly, which gen writes, gives
// the same bytes.
package lockstep

import (
	"slices"
	"unsafe"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// Limits of the format.
const (
	Children     = 15
	MaxLanes     = 16
	Features     = 16
	MinContexts  = 3
	MaxContexts  = 8
	MinTableBits = 6
	MaxTableBits = 22
)

// A bucket holds a logit for each child, in 1/1024 bit, and then a tag: twelve
// bits of its context's hash above four that say how often it has been used.
type bucket [Children + 1]int16

// A Context is a choice of features, and how fast its buckets learn. A bucket's
// rate starts at Floor+Boost and falls towards Floor as it is used.
type Context struct {
	Features     [3]uint8 // each below Features
	Floor, Boost uint8    // in units of floorUnit and boostUnit
	// A context that has no bucket at one node has none further down either. Unless
	// it is Eager, it sleeps for the rest of the walk. It then takes a few uses to
	// learn a path, but the many that come only once cost one cache miss, not three.
	Eager bool
}

const floorUnit, boostUnit = 4, 16

// A Config is all that is chosen about a Model.
type Config struct {
	Contexts  []Context
	TableBits int   // the table has 1<<TableBits buckets
	BiasRate  uint8 // of a node's own logits, in units of floorUnit; below 8 the noise is too weak to stop them creeping
	GuessRate uint8 // of the guesses' weights; 0 ignores the guesses
}

// Memory returns the bytes of the table.
func (c Config) Memory() int64 { return int64(unsafe.Sizeof(bucket{})) << c.TableBits }

// A Guess is a path that is likely, or unlikely: the model learns which.
type Guess struct {
	Path Path
	// Kind picks the weight that is added to the logit of the child on Path.
	// It is below the number of kinds that New was given.
	Kind uint32
	_    uint32
}

// Each kind of guess has a weight for each of the first depths, twice: for when
// the other guess expects the same child, and when it does not.
const (
	guessDepths    = 4
	weightsPerKind = 2 * guessDepths
)

// A Lane is one text's side of a walk. The caller fills in the first three
// fields, and finds the result in the fourth.
type Lane struct {
	Features [Features]uint32
	Guesses  [2]Guess // used up by a walk
	Path     Path     // what to encode; used up too
	Symbol   uint32   // the leaf that was reached

	// The rest passes from one phase of a step to the next.
	node, next uint32
	child      uint32
	scale      uint32    //nolint:unused // only by the assembly: turns odds into frequencies
	depth      uint32    // of the node, as far as guesses tell depths apart
	contexts   [8]uint32 // hashes, before the node is added; the vectors start on multiples of 32 bytes
	slots      [8]uint32 //nolint:unused // likewise: the offsets of their pairs in the table, in bytes
	from, to   [8]uint32 // the buckets to read and to write
	checks     [8]uint16 //nolint:unused // likewise
	rates      [8]uint16
	tags       [8]uint16
	awake      [8]uint16  // all ones for each context that takes part in the step
	weights    [2]uint32  // indexes of the guesses' weights
	_          [12]uint16 // the last, which stays zero, stands before sums
	sums       [16]uint16
	odds       [16]uint16
	_          [96]byte
}

// The assembly finds a lane by a shift.
var _ = [1]struct{}{}[unsafe.Sizeof(Lane{})-512]

// Lanes are all the lanes of a walk.
type Lanes [MaxLanes]Lane

// A Model predicts the paths of one Tree.
type Model struct {
	picks          [3][8]uint32 // features by context; the top bit marks the upper eight
	floors, boosts [8]uint16
	eager          [8]uint16 // all ones if it is

	table    []bucket
	biases   []bucket // by node
	children []branch // 16 to a node
	weights  []int32  // of the guesses: logits with 16 more bits of fraction

	contexts  int
	shift     uint64 // of a hash, to give a pair of buckets
	biasRate  uint32
	guessRate int32
	random    uint32
	memory    engine.Table
}

// The first two buckets of the table belong to no context. One stays zero, to
// be read for a context that has no bucket. The other takes the writes of a
// context that is refused one.
const (
	zeroBucket = iota
	spareBucket
	firstPair = 1 // of those that contexts may have
)

// New returns a Model that knows nothing but the tree, and takes guesses of so
// many kinds. The Config must be within the limits.
func New(t *Tree, c Config, kinds int) *Model {
	m := &Model{
		biases: slices.Clone(t.biases), children: t.children, weights: make([]int32, kinds*weightsPerKind),
		contexts: len(c.Contexts), shift: uint64(33 - c.TableBits),
		biasRate: floorUnit * uint32(c.BiasRate), guessRate: int32(c.GuessRate),
		memory: engine.NewTable(c.TableBits - 1),
	}
	m.table = unsafe.Slice((*bucket)(unsafe.Pointer(&m.memory.Words()[0])), 1<<c.TableBits)
	for i, context := range c.Contexts {
		for j, f := range context.Features {
			m.picks[j][i] = uint32(f) | uint32(f)>>3<<31
		}
		if context.Eager {
			m.eager[i] = 0xFFFF
		}
		m.floors[i], m.boosts[i] = floorUnit*uint16(context.Floor), boostUnit*uint16(context.Boost)
	}
	return m
}

// Release frees the table. The Model must not be used again.
func (m *Model) Release() { m.memory.Release() }

// Step puts the fresh lanes at the root, and then codes a child for each active
// lane. It returns those of them that have not reached a leaf.
//
// A lane's buckets are asked for as soon as its node is known. Memory takes about
// as long as a step, so a fresh lane is best left out of this one.
func (m *Model) Step(c *Coder, lanes *Lanes, fresh, active uint32) (deeper uint32) {
	c.makeRoom()
	return step(m, c, lanes, fresh, active, &tables)
}
