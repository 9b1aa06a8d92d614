package words

import (
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
)

// The features of the word, gap and case streams. "1" is the latest token,
// which for a gap or a case is the token that it belongs to.
const (
	Key1 = predict.Fleeting + 1 + iota
	Key2
	Key3
	Key4
	Run4 // a hash of the last four keys
	Run6
	Class1Coarse // the first bits of a token's path
	Class1
	Class1Fine
	Class2Coarse
	Class2
	Class3
	Class4
	Content1 // the latest words with long paths
	Content2
	Suffix1
	Suffix2
	NextSuffix // of the next spelled word, which is known ahead
	NextKey
	Mark1 // the latest tokens that are not words
	Mark2
	SinceMark
	AfterMark
	Quote
	Opener     // the token after the innermost open bracket
	EpochShort // the number of tokens so far, coarsely
	EpochMiddle
	Guess1 // what the two match models expect
	Guess2
	GuessedShape
	Case1 // these three are of the last tokens whose shapes are known
	Cases
	Gaps
	Column
	End // the column at which the latest token would end
	EndCoarse
	Overhang // how far end passes the longest recent line
	LastLine // the length of the line before
	LineEnd  // and its last token
	LineFirst
	SinceLine
)

// The features of the spelling stream.
const (
	unit1 engine.Feature = iota + 2
	unit2
	unit3
	unit4
	units5 // a hash of the last five units
	prefix // a hash of the whole word so far
	position
	first
	kinds      // the first bits of the last units' paths
	complete   // whether the word so far is in a dictionary
	tail       // a hash of the units since it last was
	tailLength // and their number
	above      // the last word's unit here, while this word has matched it
	lastEnding
	lastWord
	wordEpoch
)

// SpellingDesign is the model that a lexicon's words are spelled with. It is
// frozen format: recipes and profiles may only be added at the ends.
var SpellingDesign = predict.Design{
	Sets: [...]int{predict.DepthSets, 3 * positionSets * engine.Levels, predict.Familiarities * 2 * engine.Levels},
	Recipes: []engine.Recipe{
		{unit1, unit2, unit3}, {prefix}, {unit1, unit2, unit3, unit4}, {unit1, unit2},
		{tailLength, unit1, complete}, {above}, {unit1, position}, {kinds},
		{units5}, {tail, complete}, {prefix, wordEpoch}, {prefix, lastWord},
		{first, position, kinds}, {unit2, unit3}, {lastEnding, unit1}, {},
	},
	Profiles: []predict.Profile{
		{Mask: 0b11011, Rates: engine.Rates{Mixer: 8, Boost: 72, Residual: 60, Floor: 2}},
		{Mask: 1<<8 - 1, Rates: engine.Rates{Mixer: 3, Boost: 56, Residual: 60, Floor: 1}},
		{Mask: 1<<15 - 1, Rates: engine.Rates{Mixer: 1, Boost: 48, Residual: 60, Floor: 1}},
	},
}
