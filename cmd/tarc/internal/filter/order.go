package filter

import (
	"cmp"
	"math"
	"slices"

	"github.com/tarc-project/tarc/internal/stage"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/online"
)

// rankWords sorts words by their claim to a short codeword.
func rankWords(ids []uint32, v *text.Vocabulary, o online.Order) {
	claim := func(id uint32) int { return int(v.Counts[id]) }
	if o == online.Weight {
		claim = func(id uint32) int { return int(v.Counts[id]) * len(v.Word(id)) }
	}
	slices.SortFunc(ids, func(a, b uint32) int { return cmp.Or(cmp.Compare(claim(b), claim(a)), cmp.Compare(a, b)) })
}

// arrange puts each tier in the order asked for. Auto is alphabetical, which is
// cheapest to store, between each two of the positions in groups.
func (l *lister) arrange(own ownWords, o online.Order, groups []int, tokens []text.Token, v *text.Vocabulary) {
	var places map[string]int
	if o == online.Context {
		places = placesByContext(slices.Concat(own...), tokens, v)
	}
	position := 0
	for tier, words := range own {
		switch o {
		case online.Auto:
			sortGroups(words, position, groups)
		case online.Prefix:
			slices.Sort(words)
		case online.Suffix:
			stage.SortBySuffix(words, []int{len(words)})
		case online.Context:
			slices.SortFunc(words, func(a, b string) int { return places[a] - places[b] })
		}
		position = l.ends[tier]
	}
}

// sortGroups sorts words, the first of which is at position, within each group.
func sortGroups(words []string, position int, groups []int) {
	for len(words) > 0 {
		i, _ := slices.BinarySearch(groups, position+1)
		n := min(groups[i]-position, len(words))
		slices.Sort(words[:n])
		words, position = words[n:], position+n
	}
}

// contextPasses is the effort of the ordering by context.
const contextPasses = 2

// placesByContext numbers words so that those with like neighbours are close.
func placesByContext(words []string, tokens []text.Token, v *text.Vocabulary) map[string]int {
	if len(words) < 2 {
		return nil
	}
	slices.Sort(words)
	symbols, counts := slices.Repeat([]uint32{math.MaxUint32}, v.Len()), make([]uint32, len(words))
	for symbol, word := range words {
		id, _ := v.Lookup([]byte(word))
		symbols[id], counts[symbol] = uint32(symbol), v.Counts[id]
	}
	sequence := make([]uint32, len(tokens))
	for i, t := range tokens {
		sequence[i] = symbols[t.ID()]
	}
	places := make(map[string]int, len(words))
	for place, symbol := range wordtree.ByContext(sequence, counts, contextPasses).Order {
		places[words[symbol]] = place
	}
	return places
}
