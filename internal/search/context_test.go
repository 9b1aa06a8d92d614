package search

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestContextInAnyPieces(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		file := joined(t, "file", 60, "a", "b", "b\n", "b\n", "\n")
		s := newSearch(t, "a", Syntax{})
		s.Invert, s.Most = rapid.Bool().Draw(t, "v"), rapid.Int64Range(0, 4).Draw(t, "m")
		s.Before, s.After = rapid.Int64Range(0, 5).Draw(t, "B"), rapid.Int64Range(0, 5).Draw(t, "A")
		lines := strings.Split(strings.TrimSuffix(file, "\n"), "\n")
		var selected []int64
		for i, line := range lines {
			if strings.Contains(line, "a") != s.Invert && (s.Most == 0 || int64(len(selected)) < s.Most) {
				selected = append(selected, int64(i))
			}
		}
		var got, want []string
		for i := range int64(len(lines)) {
			if slices.ContainsFunc(selected, func(n int64) bool { return n-s.Before <= i && i <= n+s.After }) {
				want = append(want, fmt.Sprint(Line{i + 1, []byte(lines[i]), !slices.Contains(selected, i)}))
			}
		}
		f := s.NewFile(func(l Line) error { got = append(got, fmt.Sprint(l)); return nil })
		var err error
		for rest := file; rest != "" && err == nil && !f.Enough(); {
			n := rapid.IntRange(0, len(rest)).Draw(t, "piece")
			err, rest = f.Write([]byte(rest[:n])), rest[n:]
		}
		if err == nil && !f.Enough() {
			err = f.Close()
		}
		if err != nil || !slices.Equal(got, want) || f.Matches != int64(len(selected)) {
			t.Fatalf("got %v in %d matches, %v; want %v", got, f.Matches, err, want)
		}
	})
}

func TestContextIsBounded(t *testing.T) {
	for before, want := range map[int64]error{10: nil, 1 << 40: ErrLongLine} {
		s := newSearch(t, "a", Syntax{})
		s.Before, s.MaxLine = before, 1000
		f := s.NewFile(nil)
		var err error
		for i := 0; i < 100 && err == nil; i++ {
			err = f.Write([]byte("b\nb\nb\n"))
		}
		if !errors.Is(err, want) {
			t.Errorf("%d lines of context: %v, want %v", before, err, want)
		}
	}
}

func TestSpansAreTheFirstAndLongest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := joined(t, "line", 12, "a", "b", "ab", "A", " ", " ", "-")
		pattern := joined(t, "pattern", 4, "a", "b", "ab", " ", "-", ".", "|", "\n", "a*", "b+", "(a|ab)", "[ab]", "-?")
		syntax := Syntax{IgnoreCase: rapid.Bool().Draw(t, "i"), Words: rapid.Bool().Draw(t, "w"), Lines: rapid.IntRange(0, 4).Draw(t, "x") == 0}
		source := "^(?:" + strings.ReplaceAll(pattern, "\n", "|") + ")$"
		if syntax.IgnoreCase {
			source = "(?i)" + source
		}
		re, b := regexp.MustCompile(source), []byte(line)
		var got, want [][2]int
		matches := false
		for start := 0; start <= len(b); start++ {
			for end := len(b); end >= start; end-- {
				if !re.Match(b[start:end]) || syntax.Lines && end-start < len(b) || syntax.Words && (endsInWord(b[:start]) || startsInWord(b[end:])) {
					continue
				}
				if matches = true; end > start {
					want, start = append(want, [2]int{start, end}), end-1
				}
				break
			}
		}
		// With many more needles the trie finds the lines.
		for i := range rapid.SampledFrom([]int{0, maxProbed}).Draw(t, "more") {
			pattern += fmt.Sprint("\nab", i)
		}
		s := newSearch(t, pattern, syntax)
		if rapid.Bool().Draw(t, "as for a long line") {
			s.longest = nil
		}
		for start, end := range s.Spans(b) {
			got = append(got, [2]int{start, end})
		}
		if !slices.Equal(got, want) || s.selects([]byte(line+"\n")) != matches {
			t.Fatalf("got %v, want %v; the line matches: %t", got, want, matches)
		}
	})
}
