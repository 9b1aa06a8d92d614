package mix

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// A matcher finds where the latest tokens came before, and guesses that what
// followed them then follows again. It keeps two such matches, found by runs of
// different lengths.
type matcher struct {
	runs
	memory  engine.Table
	window  []uint32 // symbol<<shapeBits | shape of each token, by position
	matches [2]match
}

// runs keeps the hashes of the latest two runs of symbols.
type runs struct {
	next   uint32 // the position of the next token
	recent [maxMatchOrder + 1]uint32
	orders [2]uint32
	drops  [2]uint32 // hashMultiplier to the power of each order
	hashes [2]uint32
}

func (r *runs) push(symbol uint32) {
	r.recent[r.next%uint32(len(r.recent))] = symbol
	for i, order := range r.orders {
		r.hashes[i] = r.hashes[i]*hashMultiplier + symbol - r.recent[(r.next-order)%uint32(len(r.recent))]*r.drops[i]
	}
	r.next++
}

type match struct {
	table  []uint32 // check<<24 | the position after a run, by its hash; nil if the match is off
	at     uint32   // the position of the guess
	hits   uint32   // a bit for each guess, the latest lowest; zero if there is no match
	state  int      // how far to trust it, below matchStates
	symbol uint32
}

func (t *match) slot(hash uint32) (slot *uint32, check uint32) {
	mixed := uint64(hash) * recipeMultiplier
	return &t.table[uint32(mixed>>40)&uint32(len(t.table)-1)], uint32(mixed>>32) << 24
}

const (
	matchStates    = 8
	shapeBits      = 6
	hashMultiplier = 0x2F0B4C47
	positionMask   = 1<<maxWindowBits - 1
	patience       = 0xFF // a match is dropped when none of these guesses was right
)

func matcherMemory(windowBits int) int64 { return 8 << windowBits }

func newMatcher(windowBits int, orders [2]int) *matcher {
	if orders == [2]int{} {
		return nil
	}
	m := &matcher{memory: engine.NewTable(windowBits - 3)}
	words, n := m.memory.Words(), 1<<windowBits
	m.window = words[:n]
	for i, order := range orders {
		if order > 0 {
			m.matches[i].table = words[n+i*n/2:][:n/2]
		}
		m.orders[i], m.drops[i] = uint32(order), 1
		for range order {
			m.drops[i] *= hashMultiplier
		}
	}
	return m
}

func (m *matcher) token(position uint32) *uint32 {
	return &m.window[position&uint32(len(m.window)-1)]
}

// guessedShape returns the shape that the latest token had where the first
// match that foresaw it found it, and how far to trust that; or 0.
func (m *matcher) guessedShape() uint32 {
	for i := range m.matches {
		if t := &m.matches[i]; t.hits&1 != 0 {
			return *m.token(t.at - 1)&(1<<shapeBits-1) | uint32(t.state)<<shapeBits
		}
	}
	return 0
}

// setShape records the shape of the latest token.
func (m *matcher) setShape(s shape) { *m.token(m.next - 1) |= uint32(s) }

// push takes in the next token's symbol and makes new guesses.
func (m *matcher) push(symbol uint32) {
	*m.token(m.next) = symbol << shapeBits
	m.runs.push(symbol)
	for i, order := range m.orders {
		t := &m.matches[i]
		if order == 0 {
			continue
		}
		if t.hits != 0 {
			t.at++
			if t.hits = t.hits<<1 | uint32(truth(t.symbol == symbol)); t.hits&patience == 0 {
				t.hits = 0
			}
		}
		slot, check := t.slot(m.hashes[i])
		// A run that has gone on for order tokens has nothing better to find.
		if run := bits.TrailingZeros32(^t.hits); run < int(order) && *slot&^positionMask == check && *slot != 0 {
			t.at, t.hits = *slot&positionMask, 1<<order-1
		}
		*slot = check | m.next&positionMask
		t.symbol, t.state = *m.token(t.at)>>shapeBits, t.trust()
	}
}

// trust grades a match by its latest run of right guesses.
func (t *match) trust() int {
	if t.hits == 0 {
		return 0
	}
	run := bits.TrailingZeros32(^t.hits)
	if run == 0 && t.hits&6 == 0 {
		return 0
	}
	return int(runStates[run])
}

var runStates = [33]uint8{
	1, 2, 2, 3, 3, 4, 4, 4, 5, 5, 5, 5, 5, 5, 5, 5,
	6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 7,
}

// guess returns the symbol expected and how far to trust it, or 0.
func (t *match) guess() uint32 {
	if t.state == 0 {
		return 0
	}
	return t.symbol*matchStates + uint32(t.state)
}
