package cm

import (
	"encoding/binary"
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

const (
	matchers    = 3
	matchGrades = 16
	longestRun  = 32     // how far back a candidate is checked
	patience    = 0xFFFF // a match is dropped when none of these guesses was right
	oddsRate    = 7      // the odds move by 1/128 of their error
)

// matchDesigns says how each matcher takes a new match. The first keeps the
// longest. The others take the latest: by four bytes, and by the shape of the
// text, which finds lines that differ only in their numbers.
var matchDesigns = [matchers]matchDesign{{least: 12, loyal: true}, {least: 4}, {least: 1}}

type matchDesign struct {
	least int  // bytes that must agree
	loyal bool // it does not leave a match for a shorter one
}

// A matcher finds where the latest bytes came before, and guesses that what
// followed then follows again. It outlasts a few wrong guesses.
type matcher struct {
	matchDesign
	table []int32 // the position after each context, by its hash
	shift uint32
	at    int    // the position of the guess, or 0
	hits  uint32 // a bit for each guess, the latest lowest
	grade uint32 // how far to trust it, below matchGrades
	guess uint32 // 256 + the byte expected, or 0

	// odds holds the probability that a guessed bit is right: by grade, by how
	// the other two matchers vote, and by whether it is the first of its byte.
	odds [matchGrades][9][2]uint16
}

func (t *matcher) init(d matchDesign, tableBits int) {
	t.matchDesign, t.table, t.shift = d, make([]int32, 1<<tableBits), uint32(32-tableBits)
	for g := range t.odds {
		for v := range t.odds[g] {
			t.odds[g][v] = [2]uint16{3 << 14, 3 << 14}
		}
	}
}

// advance takes in the last byte of past, after which the context is key.
func (t *matcher) advance(past []byte, key uint32) {
	n := len(past)
	if t.at != 0 {
		t.hits <<= 1
		if past[t.at] == past[n-1] {
			t.hits |= 1
		}
		if t.at++; t.hits&patience == 0 {
			t.at, t.hits = 0, 0
		}
	}
	slot, need := &t.table[key*hashStep>>t.shift], t.least
	if t.loyal {
		need = max(need, bits.TrailingZeros32(^t.hits)+1)
	}
	if found := int(*slot); found != 0 && found != t.at && need <= longestRun {
		if hits := agreement(past[:found], past); bits.TrailingZeros32(^hits) >= need {
			t.at, t.hits = found, hits
		}
	}
	*slot = int32(n)
	t.grade, t.guess = 0, 0
	if t.at != 0 {
		t.grade, t.guess = grade(t.hits), 256+uint32(past[t.at])
	}
}

// agreement has a bit for each of the last bytes of a that equals the one as
// far from the end of b, which is longer. The last byte's bit is the lowest.
func agreement(a, b []byte) (hits uint32) {
	a = a[max(0, len(a)-longestRun):]
	b = b[len(b)-len(a):]
	for ; len(a) >= 8; a, b = a[8:], b[8:] {
		const low7 = 0x7F7F7F7F7F7F7F7F
		x := binary.BigEndian.Uint64(a) ^ binary.BigEndian.Uint64(b)
		equal := ^((x&low7 + low7) | x | low7) >> 7 // the low bit of each byte that is zero
		hits = hits<<8 | uint32(equal*0x0102040810204080>>56)
	}
	for i := range a {
		if hits <<= 1; a[i] == b[i] {
			hits |= 1
		}
	}
	return hits
}

// grade rates a match by its latest run of right guesses, and by how many of
// the last 32 were right.
func grade(hits uint32) uint32 {
	g := uint32(runGrades[bits.TrailingZeros32(^hits)])
	if g < matchGrades-1 && bits.OnesCount32(hits) >= 26 {
		g++
	}
	return g
}

var runGrades = [longestRun + 1]uint8{
	1, 3, 3, 5, 5, 5, 7, 7, 9, 9, 9, 9, 11, 11, 11, 11,
	11, 11, 11, 11, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 15,
}

// stretched[p>>4] is the logit of a 16-bit probability p.
var stretched = func() (t [4096]int16) {
	x := int32(-2047)
	for i := range t {
		for x < 2047 && engine.Squash(x) < int32(i<<4+8) {
			x++
		}
		t[i] = int16(x)
	}
	return t
}()
