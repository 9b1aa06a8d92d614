package spaceless

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/text"
)

func TestUnits(t *testing.T) {
	long := strings.Repeat("x", text.MaxToken)
	for src, want := range map[string][]string{
		"":                 nil,
		"the rose is":      {"the", "rose", "is"},
		" a b ":            {" ", "a", "b", " "},
		"yes, no.\r\nA  b": {"yes", ", ", "no", ".\r\n", "A", "  ", "b"},
		"blk_12a3 x":       {"blk", "_", "12a3", "x"},
		"мир 中文。\n":        {"мир", " 中", "文", "。\n"},
		"a " + long + long: {"a", " " + long, long},
		long + " a":        {long, " ", "a"},
		"a \xff\x00 b\xc3": {"a", " \xff\x00 ", "b", "\xc3"},
	} {
		var got []string
		s := NewScanner([]byte(src), text.UTF8)
		for unit, _ := s.Next(); len(unit) > 0; unit, _ = s.Next() {
			got = append(got, string(unit))
		}
		if !slices.Equal(got, want) {
			t.Errorf("units of %q = %q, want %q", src, got, want)
		}
	}
}

func TestUnitsRebuildTheText(t *testing.T) {
	piece := rapid.SampledFrom([]string{" ", " ", "a", "7", "é", "\u0301", "中", "\n", ".", "\xe4", "\x81",
		strings.Repeat("b", 31), strings.Repeat(" ", 62), strings.Repeat("9", 63)})
	rapid.Check(t, func(t *rapid.T) {
		src := []byte(strings.Join(rapid.SliceOf(piece).Draw(t, "pieces"), ""))
		s := NewScanner(src, rapid.SampledFrom([]text.Encoding{text.UTF8, text.ShiftJIS, text.DoubleByte}).Draw(t, "encoding"))
		var got []byte
		isWord, wasWord := map[string]bool{}, false
		for unit, word := s.Next(); len(unit) > 0; unit, word = s.Next() {
			if before, seen := isWord[string(unit)]; len(unit) > MaxUnit || seen && before != word {
				t.Fatalf("unit %q is too long, or a word only sometimes", unit)
			}
			if word && wasWord {
				got = append(got, ' ')
			}
			got, isWord[string(unit)], wasWord = append(got, unit...), word, word
			if s.Offset() != len(got) {
				t.Fatalf("offset %d after %q", s.Offset(), got)
			}
		}
		if !bytes.Equal(got, src) {
			t.Fatalf("got %q, want %q", got, src)
		}
	})
}
