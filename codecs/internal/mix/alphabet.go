package mix

import (
	"slices"

	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// An alphabet spells words in units.
type alphabet struct {
	encoding text.Encoding
	symbols  map[unit]uint32
	ascii    [128 + firstChar]uint32 // the same, for speed
	word     []uint32
}

// minUnitCount is how often a character of several bytes must be spelled to be
// a unit. Rarer ones, like most Han characters, are spelled by their bytes.
const minUnitCount = 4

// eachUnit visits the units of w. whole says if a character is a unit.
func eachUnit(e text.Encoding, w word, whole func(unit) bool, visit func(unit)) {
	for s := w.text; s != ""; {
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
	visit(unit(w.spacing))
}

func (a *alphabet) has(u unit) bool {
	_, ok := a.symbols[u]
	return ok
}

func (a *alphabet) set(u unit, symbol uint32) {
	if a.symbols[u] = symbol; int(u) < len(a.ascii) {
		a.ascii[u] = symbol
	}
}

// spell returns the symbols of w, which last until the next call.
func (a *alphabet) spell(w word) []uint32 {
	a.word = a.word[:0]
	eachUnit(a.encoding, w, a.has, func(u unit) {
		if int(u) < len(a.ascii) {
			a.word = append(a.word, a.ascii[u])
		} else {
			a.word = append(a.word, a.symbols[u])
		}
	})
	return a.word
}

func (l *lexicon) eachWord(visit func(word)) {
	for _, list := range []*wordList{&l.dictionary, &l.aliases, &l.spelled} {
		for i := range list.len() {
			visit(list.at(i))
		}
	}
}

// chooseUnits fills in the units that l needs beyond those known, and their tree.
func (l *lexicon) chooseUnits(e text.Encoding, p *prior, effort int) *alphabet {
	var known []unit
	if p != nil {
		known = p.units
	}
	a := &alphabet{encoding: e, symbols: map[unit]uint32{}}
	for s := 1; s < len(known); s++ {
		a.set(known[s], uint32(s))
	}
	var small [256 + firstChar]bool
	wide := map[unit]int{}
	l.eachWord(func(w word) {
		eachUnit(e, w, func(unit) bool { return true }, func(u unit) {
			if int(u) < len(small) {
				small[u] = true
			} else {
				wide[u]++
			}
		})
	})
	for u, n := range wide {
		if n >= max(minUnitCount, (len(l.dictionary.text)+len(l.spelled.text))/(maxUnits/2)) || a.has(u) {
			l.units = append(l.units, u)
			continue
		}
		for _, b := range appendPacked(nil, uint32(u-firstChar)) {
			small[unit(b)+firstChar] = true
		}
	}
	for u, used := range small {
		if used {
			l.units = append(l.units, unit(u))
		}
	}
	l.units = slices.DeleteFunc(l.units, a.has)
	slices.Sort(l.units)
	for i, u := range l.units {
		a.set(u, uint32(len(known)+i))
	}
	if l.unitTree = l.arrangeUnits(a, uint32(len(known)), effort); p != nil {
		l.unitTree = fit(p.unitTree, l.unitTree)
	}
	return a
}

func (l *lexicon) arrangeUnits(a *alphabet, first uint32, effort int) *wordtree.Tree {
	const sample = 1 << 15 // units: enough to tell vowels from consonants
	counts, seq := make([]uint32, len(l.units)), make([]uint32, 0, min(sample*effort, len(l.spelled.text))*5/4)
	every, i := 1+len(l.spelled.text)/(sample*effort), 0
	l.eachWord(func(w word) {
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
