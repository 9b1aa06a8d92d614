package cm

import "github.com/tarc-project/tarc/codecs/internal/engine"

const (
	orders        = 5 // the first contexts, which choose a weight set by being known
	fleetingCount = 3
)

// The mixer's weights are chosen by the orders known and the last byte's class,
// by the matchers' votes and the first one's grade, and by the bits so far.
var weightSets = [engine.Selectors]int{(orders + 1) * 8, 27 * 4, 256}

// A model predicts bytes, for the encoder and the decoder alike.
type model struct {
	history
	mixer    *engine.Model
	coder    *engine.Coder
	contexts engine.Contexts
	matches  [matchers]matcher
}

func newModel(h header, coder *engine.Coder) *model {
	m := &model{mixer: engine.New(h.config()), coder: coder, contexts: engine.NewContexts(recipes[:], h.contexts)}
	m.stride = h.stride
	for i, r := range m.contexts.Recipes {
		if r[3] == fleeting {
			m.mixer.Limit(i, fleetingCount)
		}
	}
	for i, d := range matchDesigns {
		m.matches[i].init(d, h.matchBits)
		m.mixer.SetWeight(len(m.contexts.Recipes)+i, engine.Weight{Estimate: engine.One / 8})
	}
	return m
}

// advance takes in the last byte of past, and works out the next contexts.
func (m *model) advance(past []byte) {
	m.history.advance(past)
	f := &m.f
	for i, key := range [matchers]uint32{f[last12], f[last4], mixIn(f[shape4], f[word1]+f[number])} {
		t := &m.matches[i]
		t.advance(past, key)
		f[guess0+engine.Feature(i)] = t.guess<<4 | t.grade
	}
	f[guessBytes] = m.matches[0].guess<<18 | m.matches[1].guess<<9 | m.matches[2].guess
	m.contexts.Compute(f)
}

// code codes one byte and returns it. A decoder ignores the byte passed in.
func (m *model) code(c byte) byte {
	partial, node := uint32(1), 1 // the bits so far, of the byte and of its half, after a 1
	class := int(m.f[classes] & 7)
	for shift := 7; shift >= 0; shift-- {
		if shift&3 == 3 {
			m.mixer.Select(m.contexts.Values, partial)
			node = 1
		}
		// A matcher votes 1 for a zero and 2 for a one, or 0 if it is out.
		var votes [matchers]int
		for i := range votes {
			if g := m.matches[i].guess >> shift; g>>1 == partial {
				votes[i] = 1 + int(g&1)
			}
		}
		odds := m.advise(&votes, node, shift/7)
		known := 0
		for i := range orders {
			known += min(m.mixer.Count(i, node), 1)
		}
		m.mixer.Use(0, known*8+class)
		m.mixer.Use(1, (votes[0]*9+votes[1]*3+votes[2])*4+int(m.matches[0].grade>>2))
		m.mixer.Use(2, int(partial))
		bit := m.mixer.Code(m.coder, node, int(c>>shift&1))
		for i, p := range odds {
			if votes[i] == 1+bit {
				*p += (0xFFFF - *p) >> oddsRate
			} else if p != nil {
				*p -= *p >> oddsRate
			}
		}
		partial, node = partial<<1|uint32(bit), node<<1|bit
	}
	return byte(partial)
}

// relation[a][b] is 0 if b is out, 1 if it votes as a does, and 2 if not.
var relation = [3][3]int{1: {0, 1, 2}, 2: {0, 2, 1}}

// advise gives the mixer the matchers' inputs, and returns the odds behind each.
func (m *model) advise(votes *[matchers]int, node, first int) (odds [matchers]*uint16) {
	for i, vote := range votes {
		var cell engine.Cell
		if t := &m.matches[i]; vote != 0 {
			others := relation[vote][votes[(i+1)%matchers]]*3 + relation[vote][votes[(i+2)%matchers]]
			odds[i] = &t.odds[t.grade][others][first]
			sign, p := int32(2*vote-3), *odds[i]
			cell = engine.MakeCell(sign*int32(stretched[p>>4]), sign*int32(p>>9))
		}
		m.mixer.Given(i)[node] = cell
	}
	return odds
}
