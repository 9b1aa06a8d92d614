package search

import (
	"bytes"
	"slices"
)

// A trie holds needles by their characters, so that to try all of them at one
// place costs about as much as to try one.
type trie struct {
	ends   bool   // a needle ends here
	firsts []byte // of each edge's text
	edges  []edge
}

// An edge is one variant of a character. All its variants lead to the same node.
type edge struct {
	text string
	char char
	to   *trie
}

func newTrie(needles []needle) *trie {
	root := &trie{}
	for _, n := range needles {
		t := root
		for _, c := range n {
			t = t.child(c)
		}
		t.ends = true
	}
	return root
}

// child returns the node after c, which it adds if there is none.
func (t *trie) child(c char) *trie {
	if i := slices.IndexFunc(t.edges, func(e edge) bool { return slices.Equal(e.char, c) }); i >= 0 {
		return t.edges[i].to
	}
	child := &trie{}
	for _, v := range c {
		t.firsts, t.edges = append(t.firsts, v[0]), append(t.edges, edge{v, c, child})
	}
	return child
}

// longest returns the end of the longest needle that starts at b[i], or -1. With
// whole, no word character may follow it.
func (t *trie) longest(b []byte, i int, whole bool) int {
	end := -1
	if t.ends && (!whole || !startsInWord(b[i:])) {
		end = i
	}
	for k := 0; i < len(b); k++ {
		skip := bytes.IndexByte(t.firsts[k:], b[i])
		if skip < 0 {
			break
		}
		k += skip
		if e := &t.edges[k]; len(b)-i >= len(e.text) && string(b[i:i+len(e.text)]) == e.text {
			end = max(end, e.to.longest(b, i+len(e.text), whole))
		}
	}
	return end
}

// find returns the first match from i on, and of those that start there the
// longest, or len(b) twice. With whole, it must not touch a word character.
func (t *trie) find(b []byte, i int, whole bool) (start, end int) {
	for ; i < len(b); i++ {
		if end := t.longest(b, i, whole); end >= 0 && (!whole || !endsInWord(b[:i])) {
			return i, end
		}
	}
	return len(b), len(b)
}

// Match reports whether all of line is a needle.
func (t *trie) Match(line []byte) bool { return t.longest(line, 0, false) == len(line) }
