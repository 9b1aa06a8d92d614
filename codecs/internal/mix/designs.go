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
		// By depth; by the two guesses' states; by familiarity.
		Sets: [...]int{predict.DepthSets, words.MatchStates * words.MatchStates * engine.Levels, predict.Familiarities * 2 * engine.Levels},
		Recipes: []engine.Recipe{
			0:  {words.Key1},
			1:  {words.Key1, words.Key2},
			2:  {words.Key1, words.Key2, words.Key3},
			3:  {3: predict.Fleeting},
			4:  {words.Class1, words.Class2Coarse, words.Quote},
			5:  {words.Guess1, words.Key1},
			6:  {words.Mark1, words.Mark2, words.SinceMark},
			7:  {words.Content1},
			8:  {words.Column, words.Class1Coarse},
			9:  {words.Key2},
			10: {words.Class1Coarse, words.Class2Coarse, words.Class3, words.Case1},
			11: {words.Guess1, words.Guess2},
			12: {words.Class1, words.EpochMiddle},
			13: {words.Suffix1},
			14: {words.Run6},
			15: {words.EpochShort},
			16: {words.Run4},
			17: {words.NextSuffix, words.Class1},
			18: {words.NextKey, words.Key1},
			19: {words.SinceLine, words.LineEnd},
			20: {words.Key2, words.Key3},
			21: {words.Key1, words.Content2},
			22: {words.Class1Fine},
			23: {words.NextKey},
			24: {words.Content2},
			25: {words.Column, words.LastLine},
			26: {words.Suffix1, words.Suffix2},
			27: {words.Mark1, words.AfterMark},
			28: {words.Opener, words.Key1, words.Key2},
			29: {words.Key1, words.Key3},
			30: {},
			31: {words.Key1, words.Class2},
			32: {words.Class1, words.Key2},
			33: {words.Class1Fine, words.Class2, words.Class3, words.Class4},
			34: {words.LineFirst, words.Key1},
			35: {words.Content1, words.Content2},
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
		// By node; by the word's spacing; by familiarity.
		Sets: [...]int{gapNodes, int(words.Spacings), predict.Familiarities},
		Recipes: []engine.Recipe{
			0:  {words.Key2, words.Gaps},
			1:  {words.End},
			2:  {words.Overhang},
			3:  {words.Key1, words.Key2},
			4:  {words.Key1},
			5:  {words.End, words.Column},
			6:  {words.Class1Coarse, words.Class2, words.EndCoarse},
			7:  {words.GuessedShape, words.Gaps},
			8:  {words.End, words.LastLine},
			9:  {words.Key2, words.Key3, words.Gaps},
			10: {words.End, words.EpochMiddle},
			11: {words.Key1, words.Key2, words.Key3},
			12: {words.LineFirst, words.Mark1},
			13: {words.End, words.Mark1},
			14: {words.Run4},
			15: {words.Column, words.LastLine, words.Class2Coarse},
		},
		Profiles: []predict.Profile{
			{Mask: 1<<4 - 1, Rates: engine.Rates{Mixer: 24, Boost: 64, Residual: 150, Floor: 4}},
			{Mask: 1<<8 - 1, Rates: engine.Rates{Mixer: 20, Boost: 64, Residual: 150, Floor: 3}},
			{Mask: 1<<16 - 1, Rates: engine.Rates{Mixer: 16, Boost: 64, Residual: 150, Floor: 2}},
		},
	},
	CaseStream: {
		// By node; by the gap; by familiarity.
		Sets: [...]int{caseNodes, words.GapKinds, predict.Familiarities},
		Recipes: []engine.Recipe{
			0:  {words.Key1},
			1:  {words.Key2, words.Gaps},
			2:  {words.Key1, words.Key2},
			3:  {words.Class1, words.Cases, words.Gaps},
			4:  {words.Key2, words.Key3, words.Gaps},
			5:  {words.Key1, words.Case1},
			6:  {words.Key1, words.Key2, words.Key3},
			7:  {words.GuessedShape, words.Cases},
			8:  {words.Suffix1, words.Class2},
			9:  {words.Cases, words.Gaps, words.EpochShort},
			10: {words.Key1, words.EpochMiddle},
			11: {words.Key2, words.Key3, words.Key4, words.Class1Coarse},
			12: {words.Mark1, words.SinceMark, words.Quote},
			13: {words.LineFirst, words.Cases},
			14: {words.Key2, words.Class1, words.Key3},
			15: {words.Run4},
		},
		Profiles: []predict.Profile{
			{Mask: 1<<4 - 1, Rates: engine.Rates{Mixer: 32, Boost: 64, Residual: 120, Floor: 4}},
			{Mask: 1<<8 - 1, Rates: engine.Rates{Mixer: 16, Boost: 64, Residual: 100, Floor: 4}},
			{Mask: 1<<16 - 1, Rates: engine.Rates{Mixer: 10, Boost: 64, Residual: 80, Floor: 4}},
		},
	},
	SpellingStream: &words.SpellingDesign,
}
