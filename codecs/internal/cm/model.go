package cm

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// orders is how many of the first contexts choose a weight set by being known.
const orders = 5

var weightSets = [engine.Selectors]int{(orders + 1) * 8, 27 * 4, 256}

const recipeMultiplier = 0x2545F4914F6CDD1D

type model struct {
	history
	mixer    *engine.Model
	coder    *engine.Coder
	recipes  []recipe
	contexts []uint64
	matches  [matchers]matcher
	given    [matchers]*engine.Bucket
}

func newModel(h header, coder *engine.Coder, data []byte) *model {
	m := &model{mixer: engine.New(h.config()), coder: coder}
	m.data, m.stride = data, h.stride
	for mask := h.contexts; mask != 0; mask &= mask - 1 {
		r := recipes[bits.TrailingZeros64(mask)]
		if r[3] == fleeting {
			m.mixer.Limit(len(m.recipes), 3)
		}
		m.recipes = append(m.recipes, r)
	}
	m.contexts = make([]uint64, len(m.recipes))
	for i, least := range [matchers]int{12, 4, 1} {
		m.matches[i].init(h.matchBits, least)
		m.given[i] = m.mixer.Given(i)
		m.mixer.SetWeight(len(m.recipes)+i, engine.Weight{Estimate: engine.One / 8})
	}
	return m
}

// advance takes in the byte before position n, and works out the next contexts.
func (m *model) advance(n int) {
	m.history.advance(n)
	f := &m.f
	for i, key := range [matchers]uint32{f[last12], f[last4], mixIn(f[shape4], f[word1]+f[numberSoFar])} {
		t := &m.matches[i]
		t.advance(m.data[:n], key)
		f[guess0+feature(i)] = t.guess<<4 | t.grade
	}
	f[guessBytes] = m.matches[0].guess<<18 | m.matches[1].guess<<9 | m.matches[2].guess
	const k = recipeMultiplier
	for i, r := range m.recipes {
		m.contexts[i] = ((uint64(f[r[3]&63])*k+uint64(f[r[2]&63]))*k+uint64(f[r[1]&63]))*k + uint64(f[r[0]&63])
	}
}

// code codes one byte and returns it. A decoder ignores the byte passed in.
func (m *model) code(c byte) byte {
	partial, node := uint32(1), 1
	class := int(m.f[classes] & 7)
	for shift := 7; shift >= 0; shift-- {
		if shift&3 == 3 {
			m.mixer.Select(m.contexts, partial)
			node = 1
		}
		votes := 0
		var vote [matchers]int
		for i := range m.matches {
			if g := m.matches[i].guess >> shift; g>>1 == partial {
				vote[i] = 1 + int(g&1)
			}
			votes = votes*3 + vote[i]
		}
		for i := range m.matches {
			t := &m.matches[i]
			var cell engine.Cell
			if vote[i] != 0 {
				a, b := vote[(i+1)%3], vote[(i+2)%3]
				t.used = &t.odds[(int(t.grade)*16+(a*vote[i]%3)*3+b*vote[i]%3)*2+shift/7]
				sign := int32(2*vote[i] - 3)
				cell = engine.MakeCell(sign*int32(stretched[*t.used>>4]), sign*int32(*t.used>>9))
			}
			m.given[i][node] = cell
		}
		known := 0
		for i := range orders {
			known += min(m.mixer.Count(i, node), 1)
		}
		m.mixer.Use(0, known*8+class)
		m.mixer.Use(1, votes*4+int(m.matches[0].grade>>2))
		m.mixer.Use(2, int(partial))
		bit := m.mixer.Code(m.coder, node, int(c>>shift&1))
		for i := range m.matches {
			if t := &m.matches[i]; vote[i] == 1+bit {
				*t.used += (0xFFFF - *t.used) >> 7
			} else if vote[i] != 0 {
				*t.used -= *t.used >> 7
			}
		}
		partial, node = partial<<1|uint32(bit), node<<1|bit
	}
	return byte(partial)
}
