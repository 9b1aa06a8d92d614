package wordrep

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/search"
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
		p, err := Encode(src, Options{MinCount: rapid.IntRange(1, 2).Draw(t, "min count")})
		if err != nil {
			t.Fatal(err)
		}
		for range 5 {
			pattern, err := search.Compile(draw(1, 2), search.Syntax{Fixed: true, Words: rapid.Bool().Draw(t, "w")})
			if err != nil {
				t.Fatal(err)
			}
			s := &search.Search{Pattern: pattern, Lines: true, Numbers: rapid.Bool().Draw(t, "n")}
			b := &search.Block{Search: s, Size: len(src), Open: true, Spell: true}
			short, err := abridgeDense(b, p.Dictionary, p.Spelled, func() ([]byte, error) { return p.Codes, nil }, nil)
			if err != nil {
				t.Fatal(err)
			}
			if short != nil && !reflect.DeepEqual(s.Find(short[0], 0), s.Find(src, 0)) {
				t.Fatalf("the findings differ in %.200q", short[0])
			}
		}
	})
}
