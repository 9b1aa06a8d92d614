package mix

import "math/bits"

// A matcher finds where the latest tokens came before, and guesses that what
// followed them then follows again. It keeps two such matches, found by runs of
// different lengths.
type matcher struct {
	window  []uint32 // symbol<<shapeBits | shape of each token, by position
	next    uint32   // the position of the next token
	matches [2]match
}

type match struct {
	order  int      // tokens in the run that finds it, or 0 if it is off
	drop   uint32   // hashMultiplier to the power of order
	hash   uint32   // of the last run
	table  []uint32 // check<<24 | the position after a run, by its hash
	at     uint32   // the position of the guess
	hits   uint32   // a bit for each guess, the latest lowest; zero if there is no match
	state  int      // how far to trust it, below matchStates
	symbol uint32
}

const (
	matchStates    = 8
	shapeBits      = 6
	hashMultiplier = 0x2F0B4C47
	positionMask   = 1<<maxWindowBits - 1
	patience       = 0xFF // a match is dropped when none of these guesses was right
)

func matcherMemory(windowBits int) int64 { return (4 + 2*2) << windowBits }

func newMatcher(windowBits int, orders [2]int) *matcher {
	m := &matcher{window: make([]uint32, 1<<windowBits)}
	for i, order := range orders {
		if order > 0 {
			m.matches[i] = match{order: order, drop: 1, table: make([]uint32, 1<<(windowBits-1))}
		}
		for range order {
			m.matches[i].drop *= hashMultiplier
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
func (m *matcher) setShape(shape uint32) { *m.token(m.next - 1) |= shape }

// push takes in the next token's symbol and makes new guesses.
func (m *matcher) push(symbol uint32) {
	*m.token(m.next) = symbol << shapeBits
	m.next++
	for i := range m.matches {
		t := &m.matches[i]
		if t.order == 0 {
			continue
		}
		if t.hits != 0 {
			t.at++
			if t.hits = t.hits<<1 | uint32(truth(t.symbol == symbol)); t.hits&patience == 0 {
				t.hits = 0
			}
		}
		t.hash = t.hash*hashMultiplier + symbol - *m.token(m.next - 1 - uint32(t.order))>>shapeBits*t.drop
		mixed := uint64(t.hash) * recipeMultiplier
		slot := &t.table[uint32(mixed>>40)&uint32(len(t.table)-1)]
		check := uint32(mixed>>32) << 24
		// A run that has gone on for order tokens has nothing better to find.
		if run := bits.TrailingZeros32(^t.hits); run < t.order && *slot&^positionMask == check && *slot != 0 {
			t.at, t.hits = *slot&positionMask, 1<<t.order-1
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
