package stage

import (
	"cmp"
	"slices"
)

// SortBySuffix sorts each frequency group of a word list alphabetically from
// the words' ends. Words that end alike are used alike, and so come to have
// codewords that are alike. ends holds the position after each group.
func SortBySuffix(words []string, ends []int) {
	start := 0
	for _, end := range ends {
		end = min(end, len(words))
		slices.SortFunc(words[start:end], compareFromEnd)
		start = end
	}
}

func compareFromEnd(a, b string) int {
	for i, j := len(a)-1, len(b)-1; i >= 0 && j >= 0; i, j = i-1, j-1 {
		if a[i] != b[j] {
			return cmp.Compare(a[i], b[j])
		}
	}
	return len(a) - len(b)
}
