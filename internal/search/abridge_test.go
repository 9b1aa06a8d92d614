package search

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/tarc-project/tarc/internal/seeded"
)

// results returns what is printed for each piece of a block, and the piece's ends.
func results(t *rapid.T, s *Search, pieces Abridged) (all []string) {
	for _, piece := range pieces {
		text := string(piece)
		out, _ := run(t, s, text)
		first, _, _ := strings.Cut(text, "\n")
		all = append(all, out, first, text[strings.LastIndexByte(text, '\n')+1:])
	}
	return all
}

func TestAbridgedBlockHasTheSameMatches(t *testing.T) {
	words, separators := []string{"a", "ab", "b", "cab", "é"}, []string{" ", ".", "\n", "\n", ".\n\n-", "\n\n", "\r\n ", "\xc3", "\xa9"}
	rapid.Check(t, func(t *rapid.T) {
		table := NewTable(0)
		for i, entry := range slices.Concat(words, separators[:rapid.IntRange(6, len(separators)).Draw(t, "separators")]) {
			table.Add([]byte(entry), i < len(words))
		}
		entries := rapid.SliceOfN(rapid.Uint32Range(0, uint32(table.Len()-1)), 10, 200).Draw(t, "entries")
		block := ""
		for i, e := range entries {
			if i > 0 && int(max(e, entries[i-1])) < len(words) {
				block += " "
			}
			block += string(table.Entry(int(e)))
		}
		cuts := rapid.SliceOfN(rapid.IntRange(0, len(block)), 0, 4).Draw(t, "cuts")
		slices.Sort(cuts)
		s := newSearch(t, joined(t, "pattern", 3, "a", "b", "c", "é", " ", `\.`, "-", "$", "^"), Syntax{Words: rapid.Bool().Draw(t, "w")})
		s.Numbers = rapid.Bool().Draw(t, "n")
		keys, ok := s.Keys(&TokenList{Table: table, Joined: len(cuts) > 0})
		if !ok {
			return
		}
		a := (&Block{Search: s, Size: len(block), Cuts: cuts}).NewAbridger(table, keys)
		for batch := range slices.Chunk(entries, rapid.IntRange(1, 50).Draw(t, "batch")) {
			a.Write(batch)
		}
		short, ok := a.Close()
		if got, want := results(t, s, short), results(t, s, Cut([]byte(block), cuts)); !ok || !slices.Equal(got, want) {
			t.Fatalf("%q abridged to %q gives %q, want %q", block, short, got, want)
		}
	})
}

func TestAbridgerLeavesLinesOut(t *testing.T) {
	table := NewTable(0)
	table.Add([]byte("hay"), true)
	table.Add([]byte("needle"), true)
	table.Add([]byte("\n"), false)
	entries := []uint32{0, 2, 0, 0, 2, 0, 1, 2, 0, 2, 0}
	const size = len("hay\nhay hay\nhay needle\nhay\nhay")
	for numbers, want := range map[bool]string{false: "hay\nhay needle\nhay", true: "hay\n\nhay needle\n\nhay"} {
		a := (&Block{Search: &Search{Numbers: numbers}, Size: size}).NewAbridger(table, []int{1})
		a.Write(entries)
		if got, ok := a.Close(); !ok || string(got[0]) != want {
			t.Errorf("got %q, %v; want %q", got, ok, want)
		}
	}
	if (&Block{Search: &Search{}, Size: size - 1}).NewAbridger(table, nil).Write(entries) {
		t.Error("the entries fit a block that is too small")
	}
}
