package main

import (
	"cmp"
	"fmt"
	"slices"
)

// An automaton is the WRT paper's minimal perfect hash: the smallest acyclic
// automaton of a word list, in which the numbers on a word's path add up to its
// alphabetical position. It is here to be measured against the hash table.
type automaton struct {
	transitions []transition // those of a state are together, the most used first
	start       uint32
	rank        []uint16 // by alphabetical position
}

type transition struct {
	next   uint32 // the next state's first transition; 0 if it has none
	before uint16 // the words that leave the state by a lower label
	label  byte
	flags  uint8
}

const (
	endsWord = 1 << iota
	endsState
)

// packedTransition is the bytes that a transition needs in a file: a label,
// before, and 24 bits for next and the flags.
const packedTransition = 6

// newAutomaton takes distinct words, the most frequent first.
func newAutomaton(words []string) *automaton {
	a := &automaton{transitions: make([]transition, 1), rank: make([]uint16, len(words))}
	for i := range a.rank {
		a.rank[i] = uint16(i)
	}
	slices.SortFunc(a.rank, func(x, y uint16) int { return cmp.Compare(words[x], words[y]) })
	a.start = a.state(words, a.rank, 0, map[string]uint32{})
	return a
}

// state builds the state for sorted words that share their first depth bytes
// and are longer than that. Equal states are built once.
func (a *automaton) state(words []string, sorted []uint16, depth int, built map[string]uint32) uint32 {
	if len(sorted) == 0 {
		return 0
	}
	var out []transition
	var bestRank [256]uint16
	for from, to := 0, 0; from < len(sorted); from = to {
		t := transition{label: words[sorted[from]][depth], before: uint16(from)}
		for to < len(sorted) && words[sorted[to]][depth] == t.label {
			to++
		}
		longer := sorted[from:to]
		if bestRank[t.label] = slices.Min(longer); len(words[longer[0]]) == depth+1 {
			t.flags, longer = endsWord, longer[1:]
		}
		t.next = a.state(words, longer, depth+1, built)
		out = append(out, t)
	}
	key := fmt.Sprint(out)
	if built[key] == 0 {
		slices.SortFunc(out, func(x, y transition) int { return cmp.Compare(bestRank[x.label], bestRank[y.label]) })
		out[len(out)-1].flags |= endsState
		built[key], a.transitions = uint32(len(a.transitions)), append(a.transitions, out...)
	}
	return built[key]
}

func (a *automaton) lookup(word []byte) (rank int, ok bool) {
	at, passed := a.start, 0
	for _, b := range word {
		if at == 0 {
			return 0, false
		}
		for ; a.transitions[at].label != b; at++ {
			if a.transitions[at].flags&endsState != 0 {
				return 0, false
			}
		}
		t := a.transitions[at]
		at, passed, ok = t.next, passed+int(t.before)+int(t.flags&endsWord), t.flags&endsWord != 0
	}
	if !ok {
		return 0, false
	}
	return int(a.rank[passed-1]), true
}

// size includes a table from position to rank, and one back for decoding.
func (a *automaton) size() int { return packedTransition*len(a.transitions) + 4*len(a.rank) }
