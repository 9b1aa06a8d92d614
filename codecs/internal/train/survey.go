package train

import (
	"cmp"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// A survey finds the words and units of a static dictionary, and their trees.
type survey struct {
	*words.Parser
	seq      []uint32 // the usual word of every token
	uses     []use    // by word
	lastText []int    // by word: the last text that had it
}

// A use says how much the training texts use a word.
type use struct {
	count, capitals uint32
	texts           uint32 // how many have it
	worth           uint32 // its count, with less for each repeat within one text
	here            uint32 // its count in the present text
}

// newSurvey parses the pieces with one Parser, so that a word has one number in all.
func newSurvey(pieces []piece) (*survey, error) {
	s := &survey{Parser: words.NewParser(text.UTF8)}
	var usualOf []uint32
	for _, pc := range pieces {
		tokens, err := s.Parse(pc.text, true)
		if err != nil {
			return nil, err
		}
		for id := uint32(len(usualOf)); int(id) < s.Len(); id++ {
			usualOf = append(usualOf, s.Usual(id))
			s.uses, s.lastText = append(s.uses, use{}), append(s.lastText, -1)
		}
		for _, t := range tokens {
			id := usualOf[t.Symbol()]
			s.seq = append(s.seq, id)
			s.note(id, pc.source, t.Shape().Case() != 0)
		}
	}
	return s, nil
}

// note counts a use. A word's worth rises each time that its count in one text
// doubles, so the names of one novel do not crowd out common words.
func (s *survey) note(id uint32, source int, capital bool) {
	u := &s.uses[id]
	if s.lastText[id] != source {
		s.lastText[id], u.here = source, 0
		u.texts++
	}
	u.count++
	u.capitals += uint32(engine.Bit(capital))
	if u.here++; u.here&(u.here-1) == 0 {
		u.worth += 1 + uint32(engine.Bit(u.here == 1))
	}
}

// choose returns up to n words that more than one text uses, the most widely used first.
func (s *survey) choose(n int) []uint32 {
	var chosen []uint32
	for id, u := range s.uses {
		if u.texts > 1 {
			chosen = append(chosen, uint32(id))
		}
	}
	slices.SortStableFunc(chosen, func(a, b uint32) int { return cmp.Compare(s.uses[b].worth, s.uses[a].worth) })
	return chosen[:min(n, len(chosen))]
}

// list returns the word list of the chosen words, in which the two spacings of
// a mark are one entry, and each entry's position.
func (s *survey) list(chosen []uint32) ([]wordlist.Entry, map[string]int) {
	var entries []wordlist.Entry
	positions := map[string]int{}
	for _, id := range chosen {
		w := s.Word(id).Text
		if _, ok := positions[w]; !ok {
			positions[w], entries = len(entries), append(entries, wordlist.Entry{Word: w, Kind: uint8(s.Kind(id))})
		}
		e := &entries[positions[w]]
		e.Count, e.Capitals = e.Count+s.uses[id].count, e.Capitals+s.uses[id].capitals
	}
	slices.SortStableFunc(entries, func(a, b wordlist.Entry) int { return cmp.Compare(b.Count, a.Count) })
	for i, e := range entries {
		positions[e.Word] = i
	}
	return entries, positions
}

func (s *survey) pairs() (pairs []wordlist.Pair) {
	for _, p := range s.Pairs() {
		pairs = append(pairs, wordlist.Pair(p))
	}
	return pairs
}

// trainingEffort is the passes over each split of a dictionary's trees.
const trainingEffort = 12

// symbols returns the chosen words and the units of the others, with their
// trees. It uses up seq.
func (s *survey) symbols(chosen []uint32, positions map[string]int) words.Symbols {
	symbols, counts := make([]uint32, len(s.uses)), make([]uint32, len(chosen)+1)
	listed := make([]words.Listed, len(counts))
	for i, id := range chosen {
		w := s.Word(id)
		symbols[id], listed[i+1] = uint32(i+1), words.Listed{Index: uint16(positions[w.Text]), Spacing: w.Spacing}
	}
	var rest words.List
	for i, id := range s.seq {
		if s.seq[i] = symbols[id]; s.seq[i] == 0 {
			rest.Add(s.Word(id))
		}
		counts[s.seq[i]]++
	}
	counts[0]++
	wordTree := wordtree.ByContext(s.seq, counts, trainingEffort)
	units, unitTree := words.UnitsFor(rest, trainingEffort)
	return words.Symbols{WordTree: wordTree, UnitTree: unitTree, Words: renumber(wordTree, listed), Units: renumber(unitTree, units)}
}

// renumber numbers the symbols of t from left to right, but for symbol 0, and
// returns values in that order.
func renumber[V words.Listed | words.Unit](t *wordtree.Tree, values []V) []V {
	ordered := make([]V, 1, len(values))
	for rank, s := range t.Order {
		if s != 0 {
			t.Order[rank], ordered = uint32(len(ordered)), append(ordered, values[s])
		}
	}
	return ordered
}
