package lz

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/layout"
	"github.com/tarc-project/tarc/internal/search"
	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/wordrep"
)

func TestAbridgeKeepsEveryMatch(t *testing.T) {
	var vocabulary strings.Builder // so that codewords have one, two and three bytes
	for i := range 40000 {
		fmt.Fprintf(&vocabulary, "%d ", i)
	}
	piece := rapid.SampledFrom([]string{"a", "b", "ab", "x", "39999", " ", " ", "-", ".", "\n", "\n", "\n"})
	rapid.Check(t, func(t *rapid.T) {
		draw := func(least, most int) string {
			return strings.Join(rapid.SliceOfN(piece, least, most).Draw(t, "text"), "")
		}
		src := []byte(draw(0, 60) + vocabulary.String()[:rapid.SampledFrom([]int{0, 0, 2000, vocabulary.Len()}).Draw(t, "words")] + draw(1, 60))
		p, err := wordrep.Encode(src, wordrep.Options{MinCount: rapid.IntRange(1, 2).Draw(t, "min count")})
		if err != nil {
			t.Fatal(err)
		}
		for range 5 {
			checkAbridged(t, p, src, draw(1, 2))
		}
	})
}

// The format lets an encoder cut a text anywhere, and call any entry a word.
func TestAbridgeReliesOnNoCut(t *testing.T) {
	piece := rapid.SampledFrom([]string{"look", "ing", "I", "é", "\xc3", "\xa9", "7", "_", " ", "-", "\n", "\n"})
	rapid.Check(t, func(t *rapid.T) {
		var list, codes, src []byte
		var entries []string
		isWord := rapid.SliceOfN(rapid.Bool(), 1, 12).Draw(t, "kinds")
		for _, word := range isWord {
			entry := strings.Join(rapid.SliceOfN(piece, 1, 3).Draw(t, "entry"), "")
			entries, list = append(entries, entry), appendAnyEntry(list, entry, word)
		}
		afterWord := false
		for _, i := range slices.Concat(rapid.SliceOfN(rapid.IntRange(0, len(entries)-1), 0, 60).Draw(t, "text"), rapid.Permutation([]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}[:len(entries)]).Draw(t, "end")) {
			if afterWord && isWord[i] {
				src = append(src, ' ')
			}
			src, codes, afterWord = append(src, entries[i]...), append(codes, byte(1+i)), isWord[i]
		}
		h := layout.Header{Entries: len(entries), Code: 128}
		p, decoded := &wordrep.Parts{Dictionary: append(h.Append(nil), list...), Codes: codes}, make([]byte, len(src))
		if err := p.Decode(decoded, wordrep.Dense, nil); err != nil || string(decoded) != string(src) {
			t.Fatalf("%q decodes to %q, %v", src, decoded, err)
		}
		for range 20 {
			from := rapid.IntRange(0, len(src)-1).Draw(t, "from")
			line, _, _ := strings.Cut(string(src[from:rapid.IntRange(from+1, min(from+12, len(src))).Draw(t, "to")]), "\n")
			checkAbridged(t, p, src, line)
		}
	})
}

// appendAnyEntry appends an entry to a list with each of its bytes escaped, and
// leaves the kind at word.
func appendAnyEntry(list []byte, entry string, isWord bool) []byte {
	const otherKind, escape = "\x1b", 0x1f
	stored := []byte{0}
	for _, b := range []byte(entry) {
		stored = append(stored, escape, b)
	}
	if isWord {
		return append(list, stored...)
	}
	return append(list, otherKind+string(stored)+otherKind...)
}

// checkAbridged searches p for a fixed pattern, and holds the result against its text.
func checkAbridged(t *rapid.T, p *wordrep.Parts, src []byte, fixed string) {
	pattern, err := search.Compile(fixed, search.Syntax{Fixed: true, Words: rapid.Bool().Draw(t, "w"), IgnoreCase: rapid.Bool().Draw(t, "i")})
	if err != nil {
		t.Fatal(err)
	}
	s := &search.Search{Pattern: pattern, Lines: true, Numbers: rapid.Bool().Draw(t, "n")}
	short, err := layout.DenseText{
		Dictionary: p.Dictionary, Spelled: p.Spelled,
		Codes:    func() ([]byte, error) { return p.Codes, nil },
		OpenList: func(list []byte) layout.List { return online.NewListReader(list, nil) },
	}.Abridge(&search.Block{Search: s, Size: len(src), Open: true, Spell: true})
	if err != nil {
		t.Fatal(err)
	}
	if short != nil && !reflect.DeepEqual(s.Find(short[0], 0), s.Find(src, 0)) {
		t.Fatalf("the findings of %q in %.200q differ in %.200q", fixed, src, short[0])
	}
}
