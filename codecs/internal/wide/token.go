package wide

import (
	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/words"
)

// A shape is a token's gap and case as one of a node's 15 children: 3*gap + case.
type shape uint8

const cases = words.LastCase + 1

const (
	spaceShape  = shape(words.SpaceGap) * cases
	lineShape   = shape(words.LineGap) * cases // from here on, a gap breaks the line
	indentShape = shape(words.IndentGap) * cases
)

// shapes gives the shape for a words.Shape, and gapOf and caseOf take one apart.
var shapes, gapOf, caseOf = func() (all [64]shape, gaps [16]words.Gap, letterCases [16]uint8) {
	for s := range shape(lockstep.Children) {
		gaps[s], letterCases[s] = words.Gap(s/cases), uint8(s%cases)
		all[words.MakeShape(gaps[s], letterCases[s])] = s
	}
	return all, gaps, letterCases
}()

// A token is a place in the text. Until it is coded it is zero in a decoder, and
// a words.Token in an encoder, which so needs no second copy of the text. Once
// coded it has the top bit set, then a word's number, a trail and a shape.
//
// The trail has a bit for whether the token was as guessed, above it the same
// for the token that the guess was copied from, and so on for four generations.
// It tells a field of a log that never changes from one that always does.
type token uint32

const (
	coded      token = 1 << 31
	trailShift       = 4
	wordShift        = 8
	maxWords         = 1 << (31 - wordShift)
)

func makeToken(number uint32, trail uint32, s shape) token {
	return coded | token(number<<wordShift|trail&15<<trailShift) | token(s)
}

func (t token) number() uint32 { return uint32(t&^coded) >> wordShift }
func (t token) trail() uint32  { return uint32(t) >> trailShift & 15 }
func (t token) shape() shape   { return shape(t & 15) }

// sameWord reports whether two tokens have one number, and are both coded or both not.
func (t token) sameWord(other token) bool { return t^other < 1<<wordShift }
