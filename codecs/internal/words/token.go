package words

// A Gap is the white space before a token that is not itself a token.
type Gap uint8

// The gaps. The first three are also their numbers of spaces.
const (
	NoGap Gap = iota
	SpaceGap
	DoubleGap // two spaces
	LineGap
	IndentGap // the latest line break that had more than a line feed
	GapKinds  = 5
)

// LastCase is the highest case of a word. Cases are the flags of package
// capconv: no capital, the first letter, or all.
const LastCase = 2

// MaxAliases is the most aliases that one symbol has, since the case picks one.
const MaxAliases = 7

// A Shape is a token's gap and case: gap<<3 | case. For a symbol with aliases,
// the case says which of them it is.
type Shape uint8

const shapeBits = 6

// MakeShape joins a gap and a case.
func MakeShape(g Gap, letterCase uint8) Shape { return Shape(g)<<3 | Shape(letterCase) }

// Gap returns the white space before the word.
func (s Shape) Gap() Gap { return Gap(s >> 3) }

// Case returns the word's capitals, or the number of its alias.
func (s Shape) Case() uint8 { return uint8(s & 7) }

// A Token is one use of a word: its symbol and its shape.
type Token uint32

// MakeToken joins a symbol, a gap and a case.
func MakeToken(symbol uint32, g Gap, letterCase uint8) Token {
	return Token(symbol<<shapeBits) | Token(MakeShape(g, letterCase))
}

// Symbol returns the word's number: a Parser's, or in a Plan, its leaf's.
func (t Token) Symbol() uint32 { return uint32(t >> shapeBits) }

// Shape returns the token's gap and case.
func (t Token) Shape() Shape { return Shape(t & (1<<shapeBits - 1)) }
