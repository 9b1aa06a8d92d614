package cm

// A recipe names the features that make up one context.
type recipe [4]feature

// recipes lists the contexts that a header may choose from.
var recipes = []recipe{
	{last1}, {last2}, {last3}, {last4}, {last6}, {last8}, {last12}, {},
	{word, last1}, {word, word1, last1}, {word, word2}, {word, word1, word2}, {word, word3},
	{shape2, numberSoFar}, {shape4, numberSoFar}, {lineShape}, {lineShape, numberSoFar}, {marks, word}, {classes},
	{after1, last1}, {after2, last1}, {after3}, {afterWord}, {after2},
	{column, above}, {above, last1, aboveBefore}, {column, last1}, {lineStart, indent, last1}, {field, fieldAbove}, {field, word, numberSoFar},
	{opener, last1}, {element, word, last1}, {element, shape2}, {numberGuess}, {numberGuess, shape4},
	{guess0, last1}, {guess1}, {guess2, shape2}, {guessBytes},
	{0, 0, 0, fleeting}, {last1, 0, 0, fleeting}, {last2, 0, 0, fleeting}, {word, numberSoFar, 0, fleeting},
	{second}, {thirdFourth}, {second, third}, {last1, third}, {fourth, alignment}, {highBits}, {alignment, last1},
	{above, above2}, {above, aboveNext, last1}, {column}, {above, above2, aboveNext, aboveBefore}, {fieldAbove, last1}, {last1, fourth},
	{numberSoFar, last1}, {column, above, above2, last1}, {word1, last1}, {opener, word, lineStart},
}
