package cm

import "github.com/tarc-project/tarc/codecs/internal/engine"

// recipes lists the contexts that a header may choose from. Their numbers are
// stored in archives.
var recipes = [...]engine.Recipe{
	0: {last1},
	1: {last2},
	2: {last3},
	3: {last4},
	4: {last6},
	5: {last8},
	6: {},
	7: {0, 0, 0, fleeting},

	8:  {word, last1},
	9:  {word, word1, last1},
	10: {word, word2},
	11: {shape2, number},
	12: {shape4, number},
	13: {lineShape},
	14: {marks, word},
	15: {classes},

	16: {after1, last1},
	17: {after2, last1},
	18: {after3},
	19: {afterWord},

	20: {column, above},
	21: {lineStart, indent, last1},
	22: {field, fieldAbove},
	23: {opener, last1},
	24: {element, word, last1},
	25: {numberGuess},
	26: {numberGuess, shape4},

	27: {guess0, last1},
	28: {guess2, shape2},
	29: {guessBytes},

	30: {second},
	31: {thirdFourth},
	32: {second, third},
	33: {last1, third},
	34: {fourth, alignment},
	35: {highBits},
	36: {alignment, last1},

	37: {above, last1, aboveBefore},
	38: {column, last1},
	39: {above, above2},
	40: {above, aboveNext, last1},
	41: {column},
	42: {above, above2, aboveNext, aboveBefore},
	43: {fieldAbove, last1},
	44: {column, above, above2, last1},
}
