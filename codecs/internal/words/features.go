package words

import (
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
)

// The features that History and Matcher keep, for a model's recipes. "1" is the
// latest token, which for a gap or a case is the token that it belongs to.
// spec/mix-tokens.md has a glossary that says what each is good for.
const (
	// The words themselves.
	Key1 = predict.Fleeting + 1 + iota
	Key2
	Key3
	Key4
	Run4 // a hash of the last four keys
	Run6 // and of the last six

	// The first bits of each token's path. A tree by context puts words that are
	// used alike together, so those bits are a word class, which has been seen
	// often even where the word has not.
	Class1Coarse
	Class1
	Class1Fine
	Class2Coarse
	Class2
	Class3
	Class4

	// The latest words that are rare enough to give the topic.
	Content1
	Content2

	// The last two characters of a word, which often give its part of speech.
	Suffix1
	Suffix2

	// The next spelled word. The lexicon has it already, so it can tell when the
	// escape is due.
	NextSuffix
	NextKey

	// Punctuation, and white space that is a token.
	Mark1
	Mark2
	SinceMark // the words since, up to 12
	AfterMark // the first of them
	Quote     // the quotation mark that is open, or 0
	Opener    // the token after the innermost open bracket

	// The number of tokens so far, coarsely. A context with one starts afresh
	// now and then, and so knows only the recent text.
	EpochShort
	EpochMiddle

	// What the two matches expect, and how far to trust it.
	Guess1
	Guess2
	GuessedShape

	// The shapes of the last tokens for which they are known.
	Case1
	Cases // three of them
	Gaps  // two

	// The place on the page, which tells when a wrapped line will break.
	Column
	End // the column at which the latest token would end
	EndCoarse
	Overhang  // how far End passes the longest recent line
	LastLine  // the length of the line before
	LineEnd   // and its last token
	LineFirst // the first token of this line
	SinceLine // the tokens since the line break, up to 24
)

// The features of the spelling stream. spec/mix.md has their glossary.
const (
	unit1 = predict.Fleeting + 1 + iota // the latest units of this word
	unit2
	unit3
	unit4
	units5     // a hash of the last five
	prefix     // a hash of the whole word so far
	position   // its number of units, up to 15
	first      // its first unit
	kinds      // the first bits of the last units' paths: vowel or consonant, roughly
	complete   // whether the word so far is in a dictionary
	tail       // a hash of the units since it last was
	tailLength // and their number
	above      // the last word's unit here, while this word has matched it
	lastEnding // the last two units of the word before
	lastWord   // a hash of all of that word
	wordEpoch  // the number of words so far, coarsely
)

// SpellingDesign is the model that a lexicon's words are spelled with. It is
// frozen format: recipes and profiles may only be added at the ends.
var SpellingDesign = predict.Design{
	// By depth; by the position in the word; by familiarity.
	Sets: [...]int{predict.DepthSets, 3 * positionSets * engine.Levels, predict.Familiarities * 2 * engine.Levels},
	Recipes: []engine.Recipe{
		0:  {unit1, unit2, unit3},
		1:  {prefix},
		2:  {unit1, unit2, unit3, unit4},
		3:  {unit1, unit2},
		4:  {tailLength, unit1, complete},
		5:  {above},
		6:  {unit1, position},
		7:  {kinds},
		8:  {units5},
		9:  {tail, complete},
		10: {prefix, wordEpoch},
		11: {prefix, lastWord},
		12: {first, position, kinds},
		13: {unit2, unit3},
		14: {lastEnding, unit1},
		15: {},
	},
	Profiles: []predict.Profile{
		{Mask: 0b11011, Rates: engine.Rates{Mixer: 8, Boost: 72, Residual: 60, Floor: 2}},
		{Mask: 1<<8 - 1, Rates: engine.Rates{Mixer: 3, Boost: 56, Residual: 60, Floor: 1}},
		{Mask: 1<<15 - 1, Rates: engine.Rates{Mixer: 1, Boost: 48, Residual: 60, Floor: 1}},
	},
}
