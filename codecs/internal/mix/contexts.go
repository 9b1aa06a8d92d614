package mix

import "github.com/tarc-project/tarc/codecs/internal/engine"

// The features of the word, gap and case streams. "1" is the latest token,
// which for a gap or a case is the token that it belongs to.
const (
	_        feature = iota
	fleeting         // always zero: a context that ends with it adapts quickly
	key1
	key2
	key3
	key4
	run4 // a hash of the last four keys
	run6
	class1Coarse // the first bits of a token's path
	class1
	class1Fine
	class2Coarse
	class2
	class3
	class4
	content1 // the latest tokens with long paths
	content2
	content3
	suffix1
	suffix2
	nextSuffix // of the next spelled word, which is known ahead
	nextKey
	mark1 // the latest tokens that are not words
	mark2
	quote
	opener // the token after the innermost open bracket
	afterMark
	lineFirst
	epochShort // the number of tokens so far, coarsely
	epochMiddle
	epochLong
	guess1 // what the two match models expect
	guess2
	guessedShape
	case1 // these three are of the last token whose shape is known
	cases
	gaps
	column
	end // the column at which the latest token would end
	endCoarse
	lastLine // the length of the line before
	overhang // how far end passes the longest recent line
	symbol1
	symbol2
	sinceMark
)

// The features of the spelling stream.
const (
	unit1 feature = iota + 2
	unit2
	unit3
	unit4
	units5 // a hash of the last five units
	units6
	prefix // a hash of the whole word so far
	position
	above // the last word's unit here, while this word has matched it
	lastEnding
	kind1 // the first bits of a unit's path
	kind2
	kinds
	first
	wordEpoch
	lastWord
)

const fleetingCount = 5

// A design is what is fixed about a stream's model.
type design struct {
	recipes []recipe // a header's mask picks from these
	sets    [engine.Selectors]int
	rates   engine.Rates
}

var designs = [streams]design{
	wordStream: {
		sets:  [...]int{depthSets, matchStates * matchStates * engine.Levels, familiarities * 2 * engine.Levels},
		rates: engine.Rates{Mixer: 8, Boost: 32, Residual: 50, Floor: 3},
		recipes: []recipe{
			{key1}, {key1, key2}, {key1, key2, key3}, {},
			{class1, class2Coarse, quote}, {content1}, {3: fleeting}, {key2},
			{class1Coarse, class2Coarse, class3, case1}, {key1, class2}, {content1, content2}, {class1Fine},
			{class1, epochMiddle}, {epochLong}, {key1, key3}, {lineFirst, key1},
			{nextSuffix, class1}, {suffix1, nextSuffix}, {run4}, {run6},
			{guess1, key1}, {content2}, {mark1, afterMark}, {opener, key1, key2},
			{epochShort}, {key1, epochLong}, {key2, key3}, {suffix1},
			{nextKey}, {class1, key2}, {column, lastLine}, {mark1, mark2, sinceMark},
			{key1, content2}, {guess1, guess2}, {symbol1, symbol2, nextSuffix}, {class1Fine, class2, class3, class4},
		},
	},
	gapStream: {
		sets:  [...]int{gapNodes, 3, familiarities},
		rates: engine.Rates{Mixer: 16, Boost: 64, Residual: 80, Floor: 4},
		recipes: []recipe{
			{key2, gaps}, {end}, {overhang}, {key1, key2},
			{key1}, {end, column}, {class1Coarse, class2, endCoarse}, {guessedShape, gaps},
			{end, lastLine}, {key2, key3, gaps}, {end, epochMiddle}, {key1, key2, key3},
			{lineFirst, mark1}, {end, mark1}, {run4}, {column, lastLine, class2Coarse},
		},
	},
	caseStream: {
		sets:  [...]int{caseNodes, gapKinds, familiarities},
		rates: engine.Rates{Mixer: 16, Boost: 64, Residual: 80, Floor: 4},
		recipes: []recipe{
			{key1}, {key2, gaps}, {key1, key2}, {class1, cases, gaps},
			{key2, key3, gaps}, {key1, case1}, {key1, key2, key3}, {guessedShape, cases},
			{suffix1, class2}, {cases, gaps, epochShort}, {key1, epochMiddle}, {key2, key3, key4, class1Coarse},
			{mark1, sinceMark, quote}, {lineFirst, cases}, {key2, class1, key3}, {run4},
		},
	},
	spellingStream: {
		sets:  [...]int{depthSets, 2 * positionSets * engine.Levels, familiarities * 2 * engine.Levels},
		rates: engine.Rates{Mixer: 12, Boost: 48, Residual: 60, Floor: 3},
		recipes: []recipe{
			{unit1, unit2, unit3}, {prefix}, {unit1, unit2, unit3, unit4}, {unit1, unit2},
			{unit1, position}, {above}, {units5}, {},
			{kinds}, {unit2, unit3}, {units6}, {prefix, wordEpoch},
			{lastEnding, unit1}, {unit1, unit2, position}, {prefix, lastWord}, {unit1, kind2, first},
		},
	},
}
