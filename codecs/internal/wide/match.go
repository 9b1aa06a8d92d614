package wide

import (
	"math/bits"
	"unsafe"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// A match is a place where a lane's latest words came before. It guesses that
// what followed them then follows again. It outlives a few wrong guesses, since
// in a log or a table the next field is likely to agree again.
//
// A match takes in a token by roll, seek and peek. Each ends by asking for the
// memory that the next needs, so it pays to do each for all lanes in turn.
type match struct {
	hash  uint64 // of the latest keys
	salt  uint64 // keeps a lane's runs apart from the others', unless it is zero
	slot  *uint32
	check uint32
	at    uint32 // the place of the guess
	hits  uint32 // a bit for each guess, the latest lowest; zero if there is no match
	guess token  // zero if there is no match
}

// A finder finds matches by runs of one length.
type finder struct {
	places []uint32 // a check, above the place after the latest run with some hash
	shift  uint8    // of a run's hash for each word, so that older words drop out
	bits   uint8    // 64 less those of an index into places
	full   uint32   // a one for each word of a run
	mask   uint32   // the bits of a place
	memory engine.Table
}

const (
	patience       = 0xFF // a match is dropped when none of these guesses was right
	runMultiplier  = 0x9E3779B97F4A7C15
	minFinderBits  = 8
	maxFinderBits  = 24
	minRun, maxRun = 2, 32
)

func newFinder(length, tableBits, tokens int) finder {
	f := finder{
		shift: uint8((64 + length - 1) / length), bits: uint8(64 - tableBits),
		full: uint32(uint64(1)<<length - 1), mask: 1<<bits.Len(uint(tokens)) - 1,
		memory: engine.NewTable(tableBits - 4),
	}
	f.places = f.memory.Words()
	return f
}

// roll adds a word's key to the run.
func (f *finder) roll(m *match, key uint32) {
	m.hash = m.hash<<(f.shift&63) + uint64(key)
	mixed := (m.hash + m.salt) * runMultiplier
	m.slot, m.check = &f.places[mixed>>(f.bits&63)], uint32(mixed>>16)&^f.mask
}

// seek moves the match past the token t, or to where the run last came. next is
// the place after t.
func (f *finder) seek(m *match, t token, next uint32) {
	m.at++
	m.hits = m.hits<<1 | bit(t.sameWord(m.guess))
	// A match that was just right is as good as any to be found.
	if m.hits&1 == 0 {
		if found := *m.slot ^ m.check; found-1 < f.mask {
			m.at, m.hits = found, f.full
		}
	}
	*m.slot = m.check | next
}

// ask asks for the token that peek will read.
func (m *match) ask(text []token) {
	engine.Touch(unsafe.Pointer(&text[min(uint(m.at), uint(len(text)-1))]))
}

// peek makes a new guess. Another lane's text ends where that lane has got to.
func (m *match) peek(text []token) {
	var guess token
	if m.hits&patience != 0 && uint(m.at) < uint(len(text)) {
		guess = text[m.at]
	}
	valid := uint32(int32(guess) >> 31)
	m.hits, m.guess = m.hits&valid, guess&token(valid)
}

const trustLevels = 32

// trust grades a match by its latest run of right guesses, and then by how many
// of the last 32 were right. It is 0 if there is no match.
func (m *match) trust() uint32 {
	return uint32(runGrades[bits.TrailingZeros32(^m.hits)] + hitGrades[bits.OnesCount32(m.hits)])
}

var (
	runGrades = [33]uint8{
		0, 4, 8, 8, 12, 12, 16, 16, 16, 16, 20, 20, 20, 20, 20, 20,
		24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 28,
	}
	hitGrades = [33]uint8{
		0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2,
		2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3,
	}
)

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}
