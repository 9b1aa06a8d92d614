package mix

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// A stream is one of the four things that the codec models.
type stream int

const (
	wordStream stream = iota
	gapStream
	caseStream
	spellingStream
	streams
)

// A feature numbers one fact about what came before. Feature 0 is always zero.
type feature uint8

// features holds the present value of every feature.
type features [64]uint32

// A recipe names the features that make up one context.
type recipe [4]feature

const recipeMultiplier = 0x2545F4914F6CDD1D

// A contextSet is some of a stream's contexts, and their present values.
type contextSet struct {
	recipes []recipe
	values  []uint64
}

func newContextSet(s stream, mask uint64) contextSet {
	var c contextSet
	for ; mask != 0; mask &= mask - 1 {
		c.recipes = append(c.recipes, designs[s].recipes[bits.TrailingZeros64(mask)])
	}
	c.values = make([]uint64, len(c.recipes))
	return c
}

func (c *contextSet) compute(f *features) {
	const m = recipeMultiplier
	values := c.values[:len(c.recipes)]
	for i, r := range c.recipes {
		values[i] = ((uint64(f[r[3]&63])*m+uint64(f[r[2]&63]))*m+uint64(f[r[1]&63]))*m + uint64(f[r[0]&63])
	}
}

// A predictor codes one stream's decisions from its contexts, and from a static
// dictionary's statistics where there are any.
type predictor struct {
	*engine.Model
	coder    *engine.Coder
	contexts contextSet
	adviser  adviser // nil without a static dictionary
	advice   *engine.Bucket
	pupil    *learner // the adviser, if it is being trained
	release  func()
}

func newPredictor(s stream, t tuning, p *prior, coder *engine.Coder) *predictor {
	config := t.config(s, p != nil)
	m := &predictor{Model: engine.New(config), coder: coder, contexts: newContextSet(s, t.contexts)}
	for i, r := range m.contexts.recipes {
		m.SetWeight(i, engine.Weight{Estimate: int16(engine.One * 3 / 2 / (config.Contexts + 1)), Residual: engine.One * 7 / 32})
		if r[3] == fleeting {
			m.Limit(i, fleetingCount)
		}
	}
	if t.guesses {
		m.SetWeight(config.Contexts, engine.Weight{Estimate: engine.One / 8, Residual: engine.One / 8})
	}
	m.release = m.Release
	if p != nil && p.training {
		m.release = func() {
			p.keepWeights(s, t.inputs(), m.Model)
			m.Release()
		}
	}
	if p != nil {
		m.adviser, m.advice = p.advice[s].adviser(s), m.Given(config.Given-1)
		m.pupil, _ = m.adviser.(*learner)
		m.SetWeight(config.Contexts+config.Given-1, engine.Weight{Estimate: engine.One})
		p.loadWeights(s, t.inputs(), m.Model)
	}
	return m
}

// look takes the contexts for the next symbol from f.
func (m *predictor) look(f *features) {
	m.contexts.compute(f)
	if m.adviser != nil {
		m.adviser.look(f)
	}
}

// enter moves to a subtree: four levels of the tree.
func (m *predictor) enter(subtree uint32) {
	m.Select(m.contexts.values, subtree)
	if m.adviser != nil {
		m.adviser.advise(subtree, m.advice)
	}
}

// prefetch asks for the buckets that coding p in these contexts will need.
func (m *predictor) prefetch(contexts []uint64, p path) {
	for subtree := uint32(0); ; p <<= 4 {
		if m.Prefetch(contexts, subtree); p<<5 == 0 {
			return
		}
		subtree = nextSubtree(subtree, 16+int(p.top(4)))
	}
}

// descend codes the part of p in the subtree entered, which is t's branch at,
// and returns the node that it leaves by and the branch below.
func (m *predictor) descend(t *codeTree, at branch, p path) (int, branch) {
	inner, exits := t.subtree(at)
	node := m.Walk(m.coder, *inner, uint64(p))
	if m.pupil != nil {
		for n := node; n > 1; n >>= 1 {
			m.pupil.learn(n>>1, n&1, m.Probability(n>>1))
		}
	}
	return node, branch(exits[exit(node)])
}

// decide codes a yes or no with the weights kept for its node.
func (m *predictor) decide(node int, yes bool) bool {
	m.Use(0, node)
	bit := m.Code(m.coder, node, truth(yes))
	if m.pupil != nil {
		m.pupil.learn(node, bit, m.Probability(node))
	}
	return bit == 1
}

// familiarity says how well the first three contexts know the subtree entered,
// as a number below familiarities.
func (m *predictor) familiarity() int {
	return int(countBands[m.Count(0, 1)]*9 + countBands[m.Count(1, 1)]*3 + countBands[m.Count(2, 1)])
}

const familiarities = 27

var countBands = [engine.MaxCount + 1]uint8{0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2}
