package mix

import (
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
)

// This file is frozen format: archives store these numbers. Recipes and profiles
// may be added at the ends of their lists, and nothing else may change. Which of
// them a level uses is in encoder_levels.go.

// A Stream is one of the four things that the codec models.
type Stream int

// The streams, in the order in which headers and dictionaries store them.
const (
	WordStream Stream = iota
	GapStream
	CaseStream
	SpellingStream
	Streams // their number
)

// designs has each stream's recipes and profiles, as spec/mix*.md list them.
var designs = [Streams]*predict.Design{
	WordStream: {
		Sets: [...]int{predict.DepthSets, words.MatchStates * words.MatchStates * engine.Levels, predict.Familiarities * 2 * engine.Levels},
		Recipes: []engine.Recipe{
			{words.Key1}, {words.Key1, words.Key2}, {words.Key1, words.Key2, words.Key3}, {3: predict.Fleeting},
			{words.Class1, words.Class2Coarse, words.Quote}, {words.Guess1, words.Key1}, {words.Mark1, words.Mark2, words.SinceMark}, {words.Content1},
			{words.Column, words.Class1Coarse}, {words.Key2}, {words.Class1Coarse, words.Class2Coarse, words.Class3, words.Case1}, {words.Guess1, words.Guess2},
			{words.Class1, words.EpochMiddle}, {words.Suffix1}, {words.Run6}, {words.EpochShort},
			{words.Run4}, {words.NextSuffix, words.Class1}, {words.NextKey, words.Key1}, {words.SinceLine, words.LineEnd},
			{words.Key2, words.Key3}, {words.Key1, words.Content2}, {words.Class1Fine}, {words.NextKey},
			{words.Content2}, {words.Column, words.LastLine}, {words.Suffix1, words.Suffix2}, {words.Mark1, words.AfterMark},
			{words.Opener, words.Key1, words.Key2}, {words.Key1, words.Key3}, {}, {words.Key1, words.Class2},
			{words.Class1, words.Key2}, {words.Class1Fine, words.Class2, words.Class3, words.Class4}, {words.LineFirst, words.Key1}, {words.Content1, words.Content2},
		},
		Profiles: []predict.Profile{
			{Mask: 0b1011, Rates: engine.Rates{Mixer: 2, Boost: 21, Residual: 40, Floor: 14}},
			{Mask: 0b11011, Rates: engine.Rates{Mixer: 2, Boost: 21, Residual: 40, Floor: 14}},
			{Mask: 1<<7 - 1, Rates: engine.Rates{Mixer: 3, Boost: 32, Residual: 16, Floor: 10}},
			{Mask: 1<<11 - 1, Rates: engine.Rates{Mixer: 3, Boost: 32, Residual: 16, Floor: 7}},
			{Mask: 1<<15 - 1, Rates: engine.Rates{Mixer: 3, Boost: 32, Residual: 18, Floor: 5}},
			{Mask: 1<<22 - 1, Rates: engine.Rates{Mixer: 3, Boost: 32, Residual: 20, Floor: 4}},
			{Mask: 1<<30 - 1, Rates: engine.Rates{Mixer: 3, Boost: 18, Residual: 8, Floor: 5}},
		},
	},
	GapStream: {
		Sets: [...]int{gapNodes, int(words.Spacings), predict.Familiarities},
		Recipes: []engine.Recipe{
			{words.Key2, words.Gaps}, {words.End}, {words.Overhang}, {words.Key1, words.Key2},
			{words.Key1}, {words.End, words.Column}, {words.Class1Coarse, words.Class2, words.EndCoarse}, {words.GuessedShape, words.Gaps},
			{words.End, words.LastLine}, {words.Key2, words.Key3, words.Gaps}, {words.End, words.EpochMiddle}, {words.Key1, words.Key2, words.Key3},
			{words.LineFirst, words.Mark1}, {words.End, words.Mark1}, {words.Run4}, {words.Column, words.LastLine, words.Class2Coarse},
		},
		Profiles: []predict.Profile{
			{Mask: 1<<4 - 1, Rates: engine.Rates{Mixer: 24, Boost: 64, Residual: 150, Floor: 4}},
			{Mask: 1<<8 - 1, Rates: engine.Rates{Mixer: 20, Boost: 64, Residual: 150, Floor: 3}},
			{Mask: 1<<16 - 1, Rates: engine.Rates{Mixer: 16, Boost: 64, Residual: 150, Floor: 2}},
		},
	},
	CaseStream: {
		Sets: [...]int{caseNodes, words.GapKinds, predict.Familiarities},
		Recipes: []engine.Recipe{
			{words.Key1}, {words.Key2, words.Gaps}, {words.Key1, words.Key2}, {words.Class1, words.Cases, words.Gaps},
			{words.Key2, words.Key3, words.Gaps}, {words.Key1, words.Case1}, {words.Key1, words.Key2, words.Key3}, {words.GuessedShape, words.Cases},
			{words.Suffix1, words.Class2}, {words.Cases, words.Gaps, words.EpochShort}, {words.Key1, words.EpochMiddle}, {words.Key2, words.Key3, words.Key4, words.Class1Coarse},
			{words.Mark1, words.SinceMark, words.Quote}, {words.LineFirst, words.Cases}, {words.Key2, words.Class1, words.Key3}, {words.Run4},
		},
		Profiles: []predict.Profile{
			{Mask: 1<<4 - 1, Rates: engine.Rates{Mixer: 32, Boost: 64, Residual: 120, Floor: 4}},
			{Mask: 1<<8 - 1, Rates: engine.Rates{Mixer: 16, Boost: 64, Residual: 100, Floor: 4}},
			{Mask: 1<<16 - 1, Rates: engine.Rates{Mixer: 10, Boost: 64, Residual: 80, Floor: 4}},
		},
	},
	SpellingStream: &words.SpellingDesign,
}
