package words

import (
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// An alphabet spells words in units.
type alphabet struct {
	encoding text.Encoding
	symbols  map[Unit]uint32
	ascii    [128 + firstChar]uint32 // the same, for speed
	word     []uint32
}

// minUnitCount is how often a character of several bytes must be spelled to be
// a unit. Rarer ones, like most Han characters, are spelled by their bytes.
const minUnitCount = 4

// eachUnit visits the units of w. whole says if a character is a unit.
func eachUnit(e text.Encoding, w Word, whole func(Unit) bool, visit func(Unit)) {
	for s := w.Text; s != ""; {
		n := min(e.CharLen(s[0]), len(s))
		if u := charUnit(s[:n]); n == 1 || whole(u) {
			visit(u)
		} else {
			for i := range n {
				visit(charUnit(s[i : i+1]))
			}
		}
		s = s[n:]
	}
	visit(Unit(w.Spacing))
}

func (a *alphabet) has(u Unit) bool {
	_, ok := a.symbols[u]
	return ok
}

func (a *alphabet) set(u Unit, symbol uint32) {
	if a.symbols[u] = symbol; int(u) < len(a.ascii) {
		a.ascii[u] = symbol
	}
}

// spell returns the symbols of w, which last until the next call.
func (a *alphabet) spell(w Word) []uint32 {
	a.word = a.word[:0]
	eachUnit(a.encoding, w, a.has, func(u Unit) {
		if int(u) < len(a.ascii) {
			a.word = append(a.word, a.ascii[u])
		} else {
			a.word = append(a.word, a.symbols[u])
		}
	})
	return a.word
}

// ChooseUnits chooses the units that l's words are spelled in, beyond the
// prior's, and their tree. effort is the most passes over each split of it.
func (l *Lexicon) ChooseUnits(effort int) {
	e, p := l.encoding, l.prior
	var known []Unit
	if p != nil {
		known = p.units
	}
	a := &alphabet{encoding: e, symbols: map[Unit]uint32{}}
	for s := 1; s < len(known); s++ {
		a.set(known[s], uint32(s))
	}
	var small [256 + firstChar]bool
	wide := map[Unit]int{}
	l.eachWord(func(w Word) {
		eachUnit(e, w, func(Unit) bool { return true }, func(u Unit) {
			if int(u) < len(small) {
				small[u] = true
			} else {
				wide[u]++
			}
		})
	})
	for u, n := range wide {
		// The second bound keeps the units within maxUnits.
		if n >= max(minUnitCount, (len(l.Dictionary.text)+len(l.Spelled.text))/(maxUnits/2)) || a.has(u) {
			l.units = append(l.units, u)
			continue
		}
		for _, b := range appendPacked(nil, uint32(u-firstChar)) {
			small[Unit(b)+firstChar] = true
		}
	}
	for u, used := range small {
		if used {
			l.units = append(l.units, Unit(u))
		}
	}
	l.units = slices.DeleteFunc(l.units, a.has)
	slices.Sort(l.units)
	for i, u := range l.units {
		a.set(u, uint32(len(known)+i))
	}
	if l.unitTree = l.arrangeUnits(a, uint32(len(known)), effort); p != nil {
		l.unitTree = predict.Fit(p.unitTree, l.unitTree)
	}
	l.alphabet = a
}

// UnitsFor returns the units of a static dictionary in UTF-8, by symbol, and
// their tree, given the words that it leaves to be spelled.
func UnitsFor(spelled List, effort int) ([]Unit, *wordtree.Tree) {
	// NUL, which text hardly has, keeps a leaf for a block's own units. It is
	// swapped with symbol 0, the place of the graft.
	l := Lexicon{Spelled: spelled, encoding: text.UTF8}
	l.aliases.Add(Word{"\x00", Free})
	l.ChooseUnits(effort)
	spare := uint32(slices.Index(l.units, charUnit("\x00")))
	l.units[0], l.units[spare] = l.units[spare], l.units[0]
	order := l.unitTree.Order
	i, j := slices.Index(order, spare), slices.Index(order, 0)
	order[i], order[j] = order[j], order[i]
	return l.units, l.unitTree
}

// arrangeUnits learns the tree of the block's own units, whose symbols start at
// first, from a sample of the words.
func (l *Lexicon) arrangeUnits(a *alphabet, first uint32, effort int) *wordtree.Tree {
	const sample = 1 << 15 // units: enough to tell vowels from consonants
	counts, seq := make([]uint32, len(l.units)), make([]uint32, 0, min(sample*effort, len(l.Spelled.text))*5/4)
	every, i := 1+len(l.Spelled.text)/(sample*effort), 0
	l.eachWord(func(w Word) {
		if i++; i%every != 0 {
			return
		}
		for _, s := range a.spell(w) {
			if seq = append(seq, s-first); s >= first {
				counts[s-first]++
			}
		}
	})
	for s := range counts {
		counts[s] = max(counts[s], 1)
	}
	return wordtree.ByContext(seq, counts, effort)
}
