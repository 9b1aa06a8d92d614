package cm

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

const (
	matchers    = 3
	matchGrades = 16
	longestRun  = 32 // how far back a candidate is checked
	patience    = 0xFFFF
)

// A matcher finds where the latest bytes came before, and guesses that what
// followed then follows again. It outlasts a few wrong guesses.
type matcher struct {
	table []int32 // the position after each context, by its hash
	shift uint32
	least int
	at    int    // the position of the guess, or 0
	hits  uint32 // a bit for each guess, the latest lowest
	grade uint32 // how far to trust it, below matchGrades
	guess uint32 // 256 + the byte expected, or 0

	odds [matchGrades * 16 * 2]uint16 // that the guessed bit is right
	used *uint16
}

func (t *matcher) init(tableBits, least int) {
	t.table, t.shift, t.least = make([]int32, 1<<tableBits), uint32(32-tableBits), least
	for i := range t.odds {
		t.odds[i] = 3 << 14
	}
}

// advance takes in the last byte of data, after which the context is key.
func (t *matcher) advance(data []byte, key uint32) {
	n := len(data)
	if t.at != 0 {
		t.hits <<= 1
		if data[t.at] == data[n-1] {
			t.hits |= 1
		}
		if t.at++; t.hits&patience == 0 {
			t.at, t.hits = 0, 0
		}
	}
	slot := &t.table[key*hashStep>>t.shift]
	if found, run := int(*slot), bits.TrailingZeros32(^t.hits); found != 0 && found != t.at && (run < longestRun || t.least < 8) {
		var hits uint32
		for i := range min(found, longestRun) {
			if data[found-1-i] == data[n-1-i] {
				hits |= 1 << i
			}
		}
		if length := bits.TrailingZeros32(^hits); length >= t.least && (length >= run || t.least < 8) {
			t.at, t.hits = found, hits
		}
	}
	*slot = int32(n)
	t.grade, t.guess = 0, 0
	if t.at != 0 {
		t.grade, t.guess = grade(t.hits), 256+uint32(data[t.at])
	}
}

// grade rates a match by its latest run of right guesses, and by how many of
// the last 32 were right.
func grade(hits uint32) uint32 {
	g := uint32(runGrades[bits.TrailingZeros32(^hits)])
	if g < 15 && bits.OnesCount32(hits) >= 26 {
		g++
	}
	return g
}

var runGrades = [33]uint8{
	1, 3, 3, 5, 5, 5, 7, 7, 9, 9, 9, 9, 11, 11, 11, 11,
	11, 11, 11, 11, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 15,
}

// stretched[p>>4] is the logit of a 16-bit probability.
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
