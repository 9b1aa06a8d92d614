package words

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// Contexts learn a phrase only after seeing it several times. A match knows it the
// second time, however long it is. A match found by a long run is seldom wrong,
// and one found by a short run is there sooner, so there is one of each.
//
// A match outlives a wrong guess: in logs and tables one field differs, and the
// rest of the line is as before. Nothing checks that a slot's run really was the
// same, beyond eight bits of hash. A false match only guesses badly, and is dropped.

// A Matcher finds where the latest tokens came before, and guesses that what
// followed them then follows again. It keeps two such matches, found by runs of
// different lengths.
type Matcher struct {
	runs
	memory  engine.Table
	window  []uint32 // symbol<<shapeBits | shape of each token, by position
	Matches [2]Match
}

// runs keeps the hashes of the latest two runs of symbols.
type runs struct {
	next   uint32 // the position of the next token
	recent [MaxMatchOrder + 1]uint32
	orders [2]uint32
	drops  [2]uint32 // hashMultiplier to the power of each order
	hashes [2]uint32
}

// push rolls each hash on: it adds the new symbol, and takes out the one that
// leaves its run.
func (r *runs) push(symbol uint32) {
	r.recent[r.next%uint32(len(r.recent))] = symbol
	for i, order := range r.orders {
		r.hashes[i] = r.hashes[i]*hashMultiplier + symbol - r.recent[(r.next-order)%uint32(len(r.recent))]*r.drops[i]
	}
	r.next++
}

// A Match is a place in the window that the text is following. Its guess at the
// next token is Symbol, unless its State is 0.
type Match struct {
	table  []uint32 // check<<24 | the position after a run, by its hash; nil if the match is off
	at     uint32   // the position of the guess
	hits   uint32   // a bit for each guess, the latest lowest; zero if there is no match
	State  int      // how far to trust it, below MatchStates
	Symbol uint32
}

// slot returns the table's element for a run, and the check that it must have.
func (t *Match) slot(hash uint32) (slot *uint32, check uint32) {
	mixed := uint64(hash) * slotMultiplier
	return &t.table[uint32(mixed>>40)&uint32(len(t.table)-1)], uint32(mixed>>32) << 24
}

// Limits of a Matcher.
const (
	MinWindowBits = 8
	MaxWindowBits = 24 // a slot keeps its other eight bits for a check
	MaxMatchOrder = 15
	MatchStates   = 8 // the values of Match.State
)

const (
	slotMultiplier = 0x2545F4914F6CDD1D
	hashMultiplier = 0x2F0B4C47
	positionMask   = 1<<MaxWindowBits - 1
	patience       = 0xFF // a match is dropped when none of these guesses was right
)

// MatcherMemory returns the bytes that a Matcher takes.
func MatcherMemory(windowBits int) int64 { return 8 << windowBits }

// NewMatcher returns a Matcher that remembers 1<<windowBits tokens, and finds
// each match by a run of so many symbols. An order of 0 turns its match off, and
// with both off there is no Matcher: the result is nil. Close any other.
func NewMatcher(windowBits int, orders [2]int) *Matcher {
	if orders == [2]int{} {
		return nil
	}
	m := &Matcher{memory: engine.NewTable(windowBits - 3)}
	// One piece of memory holds the window and then the two tables.
	words, n := m.memory.Words(), 1<<windowBits
	m.window = words[:n]
	for i, order := range orders {
		if order > 0 {
			m.Matches[i].table = words[n+i*n/2:][:n/2]
		}
		m.orders[i], m.drops[i] = uint32(order), 1
		for range order {
			m.drops[i] *= hashMultiplier
		}
	}
	return m
}

// Close frees the window. The Matcher must not be used again.
func (m *Matcher) Close() { m.memory.Release() }

// token returns a place in the window. Positions wrap, so any one is in range.
func (m *Matcher) token(position uint32) *uint32 {
	return &m.window[position&uint32(len(m.window)-1)]
}

// guessedShape returns the shape that the latest token had where the first
// match that foresaw it found it, and how far to trust that; or 0.
func (m *Matcher) guessedShape() uint32 {
	for i := range m.Matches {
		if t := &m.Matches[i]; t.hits&1 != 0 {
			return *m.token(t.at - 1)&(1<<shapeBits-1) | uint32(t.State)<<shapeBits
		}
	}
	return 0
}

// SetShape records the shape of the latest token.
func (m *Matcher) SetShape(s Shape) { *m.token(m.next - 1) |= uint32(s) }

// Push takes in the next token's symbol and makes new guesses. It sets the
// features Guess1, Guess2 and GuessedShape in f.
func (m *Matcher) Push(symbol uint32, f *engine.Features) {
	*m.token(m.next) = symbol << shapeBits
	m.push(symbol)
	for i, order := range m.orders {
		t := &m.Matches[i]
		if order == 0 {
			continue
		}
		if t.hits != 0 {
			t.at++
			if t.hits = t.hits<<1 | uint32(engine.Bit(t.Symbol == symbol)); t.hits&patience == 0 {
				t.hits = 0
			}
		}
		slot, check := t.slot(m.hashes[i])
		// A run that has gone on for order tokens has nothing better to find.
		if run := bits.TrailingZeros32(^t.hits); run < int(order) && *slot&^positionMask == check && *slot != 0 {
			// The run that found it counts as so many right guesses.
			t.at, t.hits = *slot&positionMask, 1<<order-1
		}
		*slot = check | m.next&positionMask
		t.Symbol, t.State = *m.token(t.at)>>shapeBits, t.trust()
	}
	f[Guess1], f[Guess2], f[GuessedShape] = m.Matches[0].guess(), m.Matches[1].guess(), m.guessedShape()
}

// trust grades a match by its latest run of right guesses.
func (t *Match) trust() int {
	if t.hits == 0 {
		return 0
	}
	run := bits.TrailingZeros32(^t.hits)
	if run == 0 && t.hits&6 == 0 {
		return 0
	}
	return int(runStates[run])
}

// runStates gives the state for each length of a run of right guesses.
var runStates = [33]uint8{
	1, 2, 2, 3, 3, 4, 4, 4, 5, 5, 5, 5, 5, 5, 5, 5,
	6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 7,
}

// guess returns the symbol expected and how far to trust it, or 0.
func (t *Match) guess() uint32 {
	if t.State == 0 {
		return 0
	}
	return t.Symbol*MatchStates + uint32(t.State)
}
