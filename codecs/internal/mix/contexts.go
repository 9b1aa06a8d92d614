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
	content1 // the latest words with long paths
	content2
	suffix1
	suffix2
	nextSuffix // of the next spelled word, which is known ahead
	nextKey
	mark1 // the latest tokens that are not words
	mark2
	sinceMark
	afterMark
	quote
	opener     // the token after the innermost open bracket
	epochShort // the number of tokens so far, coarsely
	epochMiddle
	guess1 // what the two match models expect
	guess2
	guessedShape
	case1 // these three are of the last tokens whose shapes are known
	cases
	gaps
	column
	end // the column at which the latest token would end
	endCoarse
	overhang // how far end passes the longest recent line
	lastLine // the length of the line before
	lineEnd  // and its last token
	lineFirst
	sinceLine
)

// The features of the spelling stream.
const (
	unit1 feature = iota + 2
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

const fleetingCount = 5

// A design is what is fixed about a stream's model.
type design struct {
	sets     [engine.Selectors]int
	recipes  []recipe // roughly by worth; a profile's mask picks from these
	profiles []profile
}

// A profile is a choice of contexts and rates. A header either names one of its
// design's, from 1, or spells one out.
type profile struct {
	contexts uint64 // a bit for each recipe
	rates    engine.Rates
}

func rates(mixer, boost, residual, floor uint8) engine.Rates {
	return engine.Rates{Mixer: mixer, Boost: boost, Residual: residual, Floor: floor}
}

var designs = [streams]design{
	wordStream: {
		sets: [...]int{depthSets, matchStates * matchStates * engine.Levels, familiarities * 2 * engine.Levels},
		recipes: []recipe{
			{key1}, {key1, key2}, {key1, key2, key3}, {3: fleeting},
			{class1, class2Coarse, quote}, {guess1, key1}, {mark1, mark2, sinceMark}, {content1},
			{column, class1Coarse}, {key2}, {class1Coarse, class2Coarse, class3, case1}, {guess1, guess2},
			{class1, epochMiddle}, {suffix1}, {run6}, {epochShort},
			{run4}, {nextSuffix, class1}, {nextKey, key1}, {sinceLine, lineEnd},
			{key2, key3}, {key1, content2}, {class1Fine}, {nextKey},
			{content2}, {column, lastLine}, {suffix1, suffix2}, {mark1, afterMark},
			{opener, key1, key2}, {key1, key3}, {}, {key1, class2},
			{class1, key2}, {class1Fine, class2, class3, class4}, {lineFirst, key1}, {content1, content2},
		},
		profiles: []profile{
			{0b1011, rates(2, 21, 40, 14)},
			{0b11011, rates(2, 21, 40, 14)},
			{1<<7 - 1, rates(3, 32, 16, 10)},
			{1<<11 - 1, rates(3, 32, 16, 7)},
			{1<<15 - 1, rates(3, 32, 18, 5)},
			{1<<22 - 1, rates(3, 32, 20, 4)},
			{1<<30 - 1, rates(3, 18, 8, 5)},
		},
	},
	gapStream: {
		sets: [...]int{gapNodes, int(spacings), familiarities},
		recipes: []recipe{
			{key2, gaps}, {end}, {overhang}, {key1, key2},
			{key1}, {end, column}, {class1Coarse, class2, endCoarse}, {guessedShape, gaps},
			{end, lastLine}, {key2, key3, gaps}, {end, epochMiddle}, {key1, key2, key3},
			{lineFirst, mark1}, {end, mark1}, {run4}, {column, lastLine, class2Coarse},
		},
		profiles: []profile{{1<<4 - 1, rates(24, 64, 150, 4)}, {1<<8 - 1, rates(20, 64, 150, 3)}, {1<<16 - 1, rates(16, 64, 150, 2)}},
	},
	caseStream: {
		sets: [...]int{caseNodes, gapKinds, familiarities},
		recipes: []recipe{
			{key1}, {key2, gaps}, {key1, key2}, {class1, cases, gaps},
			{key2, key3, gaps}, {key1, case1}, {key1, key2, key3}, {guessedShape, cases},
			{suffix1, class2}, {cases, gaps, epochShort}, {key1, epochMiddle}, {key2, key3, key4, class1Coarse},
			{mark1, sinceMark, quote}, {lineFirst, cases}, {key2, class1, key3}, {run4},
		},
		profiles: []profile{{1<<4 - 1, rates(32, 64, 120, 4)}, {1<<8 - 1, rates(16, 64, 100, 4)}, {1<<16 - 1, rates(10, 64, 80, 4)}},
	},
	spellingStream: {
		sets: [...]int{depthSets, 3 * positionSets * engine.Levels, familiarities * 2 * engine.Levels},
		recipes: []recipe{
			{unit1, unit2, unit3}, {prefix}, {unit1, unit2, unit3, unit4}, {unit1, unit2},
			{tailLength, unit1, complete}, {above}, {unit1, position}, {kinds},
			{units5}, {tail, complete}, {prefix, wordEpoch}, {prefix, lastWord},
			{first, position, kinds}, {unit2, unit3}, {lastEnding, unit1}, {},
		},
		profiles: []profile{{0b11011, rates(8, 72, 60, 2)}, {1<<8 - 1, rates(3, 56, 60, 1)}, {1<<15 - 1, rates(1, 48, 60, 1)}},
	},
}
