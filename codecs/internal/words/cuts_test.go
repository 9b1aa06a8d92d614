package words

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/capconv"
	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/text"
)

// This file holds the parser to the rules under "Cuts" in spec/mix.md. They are
// written out afresh here, so that they do not follow a change of the tokeniser.

func isLetter(r rune) bool {
	return (unicode.IsLetter(r) || unicode.IsMark(r) || r == 0x200C || r == 0x200D) && r != 'ー' &&
		!unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}

func isSettled(r rune) bool {
	for _, span := range [][2]rune{{0x41, 0x36F}, {0x386, 0x52F}, {0x5D0, 0x5EA}, {0x600, 0x6FF}, {0x900, 0x97F}, {0x1E00, 0x1EFF}, {0xAC00, 0xD7A3}} {
		if r >= span[0] && r <= span[1] {
			return isLetter(r)
		}
	}
	return false
}

// A reading is one way to class the cuts so far as long or capital.
type reading struct {
	long        int  // where the last long cut was
	atCapital   bool // the last cut was a capital one
	afterSingle bool // and so was the one before, a character earlier
}

// checkCuts returns an error if a text may not be cut into these pieces.
func checkCuts(pieces []string) error {
	const longRun = 60
	all := strings.Join(pieces, "")
	letters := map[int]int{} // at the start of each character, the bytes of letters before it
	run := 0
	for at, r := range all {
		if letters[at] = run; isLetter(r) {
			run += utf8.RuneLen(r)
		} else {
			run = 0
		}
	}
	readings, at := map[reading]bool{{}: true}, 0
	for _, piece := range pieces {
		at += len(piece)
		run, whole := letters[at]
		before, _ := utf8.DecodeLastRuneInString(all[:at])
		after, _ := utf8.DecodeRuneInString(all[at:])
		single, next := utf8.RuneCountInString(piece) == 1, map[reading]bool{}
		for r := range readings {
			switch {
			case !whole && at < len(all), r.afterSingle && single:
			case !isSettled(before) || !isSettled(after):
				next[reading{long: max(r.long, at-run)}] = true
			default:
				if min(run, at-r.long) >= longRun {
					next[reading{long: at}] = true
				}
				if unicode.ToLower(after) != after {
					next[reading{r.long, true, r.atCapital && single}] = true
				}
			}
		}
		if readings = next; len(readings) == 0 {
			return fmt.Errorf("a cut between %q and %.20q", piece, all[at:])
		}
	}
	return nil
}

// parsedPieces returns the words of src as they are written, with a space for each gap.
func parsedPieces(src []byte, withPrior bool) (pieces []string) {
	p := NewParser(text.UTF8)
	tokens, _ := p.Parse(src, withPrior)
	capitals := capconv.NewRestorer(text.UTF8, p.Pairs())
	for _, t := range tokens {
		if t.Shape().Gap() != NoGap {
			pieces = append(pieces, " ")
		}
		pieces = append(pieces, string(capitals.Append(nil, []byte(p.Word(t.Symbol()).Text), capconv.Flag(t.Shape().Case()))))
	}
	return pieces
}

func TestRulesForCuts(t *testing.T) {
	long := strings.Repeat("a", 60)
	for pieces, allowed := range map[string]bool{
		"look|ing": false, "look|Ing": true, "look|-|ing": true, "12|345": true, "語|語": true, "\xc3|\xa9": false,
		"a|B|Cd": true, "a|B|C|.": false, "смотр|ит": false,
		long + "|a": true, long[1:] + "|a": false, long + "|a|a": false, long + "|" + long + "|a": true, long + ".a|a": false,
	} {
		if err := checkCuts(strings.Split(pieces, "|")); (err == nil) != allowed {
			t.Errorf("%q: got %v", pieces, err)
		}
	}
}

func TestParserCutsOnlyWhereTheFormatAllows(t *testing.T) {
	names, err := filepath.Glob("../../../testdata/texts/*")
	if err != nil || len(names) == 0 {
		t.Fatal("no sample texts", err)
	}
	for _, name := range append(names, "../../../spec/FORMAT.md") {
		src, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, withPrior := range []bool{false, true} {
			if err := checkCuts(parsedPieces(src, withPrior)); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
	parts := rapid.SampledFrom([]string{
		"a", "B", "C", "look", "ing", "un", "É", "é", "ß", "İ", "Ⱥ", "Я", "я", "א", "한", "\u0301", "𐐀", "ა", "語",
		strings.Repeat("long", 7), strings.Repeat("ДОЛГО", 3), " ", "\n", "'", "7", "\xc3", "\xff",
	})
	rapid.Check(t, func(t *rapid.T) {
		src := strings.Join(rapid.SliceOfN(parts, 0, 200).Draw(t, "parts"), "")
		if err := checkCuts(parsedPieces([]byte(src), rapid.Bool().Draw(t, "with a prior"))); err != nil {
			t.Fatal(err)
		}
	})
}
