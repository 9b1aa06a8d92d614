// Package predict codes one stream of a word model, such as its words or their
// spelling, on the engine. A Design lists the contexts that the stream may have,
// a Tuning picks some, and a Predictor codes with them: yes or no, or a path
// down a Tree. A static dictionary adds a Prior, of advice and starting weights.
//
// All of it is format, which spec/mix.md and spec/mix-prior.md define.
package predict

import "github.com/tarc-project/tarc/codecs/internal/engine"

// DepthSets is how many weight sets a stream that descends a tree has for
// selector 0: one for each level, with the deepest four shared.
const DepthSets = 24

// A Predictor codes one stream's decisions, in either direction. For each
// symbol, Look once, and then Enter and Descend or Decide for each subtree.
type Predictor struct {
	*engine.Model
	Coder    *engine.Coder
	Contexts engine.Contexts

	adviser Adviser        // nil without a prior
	advice  *engine.Bucket // the given input that it fills
	learner Learner        // the adviser, if it is being trained
	tuning  Tuning
	prior   *Prior
}

// New returns a Predictor that knows only the prior, which may be nil. Close it
// when done.
func New(t Tuning, p *Prior, coder *engine.Coder) *Predictor {
	config := t.config(p != nil)
	m := &Predictor{Model: engine.New(config), Coder: coder, Contexts: engine.NewContexts(t.Design.Recipes, t.Mask), tuning: t, prior: p}
	for i, r := range m.Contexts.Recipes {
		m.SetWeight(i, engine.Weight{Estimate: int16(engine.One * 3 / 2 / (config.Contexts + 1)), Residual: engine.One * 7 / 32})
		if r[3] == Fleeting {
			m.Limit(i, fleetingCount)
		}
	}
	if t.Guesses {
		m.SetWeight(config.Contexts, engine.Weight{Estimate: engine.One / 8, Residual: engine.One / 8})
	}
	if p != nil {
		m.adviser, m.advice = p.Advice.Adviser(t.Design), m.Given(config.Given-1)
		m.learner, _ = m.adviser.(Learner)
		// Advice is trained to be added to the mix as it is.
		m.SetWeight(config.Contexts+config.Given-1, engine.Weight{Estimate: engine.One})
		m.loadWeights()
	}
	return m
}

// Close frees the table. The Predictor must not be used again.
func (m *Predictor) Close() {
	if m.prior != nil && m.prior.Trained != nil {
		m.prior.Trained(m.storedWeights())
	}
	m.Release()
}

// Look takes the contexts for the next symbol from f.
func (m *Predictor) Look(f *engine.Features) {
	m.Contexts.Compute(f)
	if m.adviser != nil {
		m.adviser.Look(f)
	}
}

// Enter moves to a subtree: four levels of the tree.
func (m *Predictor) Enter(subtree uint32) {
	m.Select(m.Contexts.Values, subtree)
	if m.adviser != nil {
		m.adviser.Advise(subtree, m.advice)
	}
}

// PrefetchPath asks for the buckets that coding p in these contexts will need.
func (m *Predictor) PrefetchPath(contexts []uint64, p Path) {
	for subtree := uint32(0); ; p <<= 4 {
		// The path ends in this subtree if its closing 1 is among the top five bits.
		if m.Prefetch(contexts, subtree); p<<5 == 0 {
			return
		}
		subtree = NextSubtree(subtree, 16+int(p.Top(4)))
	}
}

// Descend codes the part of p in the subtree entered, which is t's branch at,
// and returns the node that it leaves by and the branch below.
func (m *Predictor) Descend(t *Tree, at Branch, p Path) (int, Branch) {
	inner, exits := t.subtree(at)
	node := m.Walk(m.Coder, *inner, uint64(p))
	if m.learner != nil {
		for n := node; n > 1; n >>= 1 {
			m.learner.Learn(n>>1, n&1, m.Probability(n>>1))
		}
	}
	return node, Branch(exits[exit(node)])
}

// Decide codes a yes or no with the weights kept for its node.
func (m *Predictor) Decide(node int, yes bool) bool {
	m.Use(0, node)
	bit := m.Code(m.Coder, node, engine.Bit(yes))
	if m.learner != nil {
		m.learner.Learn(node, bit, m.Probability(node))
	}
	return bit == 1
}

// Familiarity says how well the first three contexts know the subtree entered,
// as a number below Familiarities. It picks weights, so that the mixer can trust
// a long context where it has been seen and fall back on short ones elsewhere.
func (m *Predictor) Familiarity() int {
	return int(countBands[m.Count(0, 1)]*9 + countBands[m.Count(1, 1)]*3 + countBands[m.Count(2, 1)])
}

// Familiarities is the number of values that Familiarity has.
const Familiarities = 27

// countBands grades a count as never, seldom or often.
var countBands = [engine.MaxCount + 1]uint8{0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2}
