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

func newSearch(t rapid.TB, pattern string, syntax Syntax) *Search {
	t.Helper()
	p, err := Compile(pattern, syntax)
	if err != nil {
		t.Fatal(err)
	}
	return &Search{Pattern: p, Lines: true, Numbers: true, MaxLine: 1 << 20}
}

// run searches a file in the given pieces, and returns what grep -n would print.
func run(t rapid.TB, s *Search, pieces ...string) (out string, f *File) {
	t.Helper()
	f = s.NewFile(func(l Line) error {
		out += fmt.Sprintf("%d:%s\n", l.Number, l.Text)
		return nil
	})
	var offset int64
	for _, piece := range pieces {
		if err := f.Add(s.Find([]byte(piece), offset)); err != nil {
			t.Fatal(err)
		}
		offset += int64(len(piece))
	}
	if err := f.Close(); err != nil {
		t.Fatal(err)
	}
	return out, f
}

func TestPatterns(t *testing.T) {
	const file = "the cat\nThe_cat\nconcat a.c\n\nмир Миру\nıſ \u212a\ne\u0301cat\r\ncaf\xe9"
	words, fold := Syntax{Words: true}, Syntax{IgnoreCase: true}
	for _, c := range []struct {
		pattern string
		syntax  Syntax
		want    string // line numbers
	}{
		{"cat", Syntax{}, "1237"},
		{"cat", words, "17"},
		{"c.t", words, "17"},
		{"co|concat", words, "3"},
		{`\<c.*t\>`, words, "137"},
		{"THE", fold, "12"},
		{"МИР", Syntax{IgnoreCase: true, Words: true}, "5"},
		{"Мир", words, ""},
		{"IS", fold, "6"},
		{"k", fold, ""},
		{"e.c", Syntax{Fixed: true}, ""},
		{"a.c", Syntax{Fixed: true}, "3"},
		{"", Syntax{}, "12345678"},
		{"^$", Syntax{}, "4"},
		{"cat$", Syntax{}, "12"},
		{"^con\nмир", Syntax{}, "35"},
		{`t\s+T`, Syntax{}, ""},
		{"f\xe9", Syntax{}, "8"},
		{"(zz)*_", Syntax{}, "2"},
	} {
		out, _ := run(t, newSearch(t, c.pattern, c.syntax), file)
		got := ""
		for line := range strings.Lines(out) {
			got += line[:1]
		}
		if got != c.want {
			t.Errorf("%q with %+v matches lines %q, want %q", c.pattern, c.syntax, got, c.want)
		}
	}
	if _, err := Compile("a(", Syntax{}); err == nil {
		t.Error("an open parenthesis is accepted")
	}
}

func joined(t *rapid.T, label string, most int, from ...string) string {
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom(from), 1, most).Draw(t, label), "")
}

func TestAgreesWithRegexpInAnyPieces(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		file := joined(t, "file", 80, "a", "b", "ab", "A", "é", "É", " ", "_", ".", "\n", "\n", "\r\n")
		pattern := joined(t, "pattern", 4, "a", "b", "B", "é", " ", ".", "|", "a*", "b+", "(ab|é)", "[ab]", "[^a]", "^", "$", `\.`, "a{2}", "(?i:b)")
		syntax := Syntax{IgnoreCase: rapid.Bool().Draw(t, "i"), Words: rapid.Bool().Draw(t, "w")}
		source := pattern
		if syntax.IgnoreCase {
			source = "(?i:" + source + ")"
		}
		if syntax.Words {
			source = `(^|[^\pL_])(` + source + `)([^\pL_]|$)`
		}
		re, want := regexp.MustCompile(source), ""
		for i, line := range slices.Collect(strings.Lines(file)) {
			if line = strings.TrimSuffix(line, "\n"); re.MatchString(line) {
				want += fmt.Sprintf("%d:%s\n", i+1, line)
			}
		}
		var pieces []string
		for rest := file; rest != ""; {
			n := rapid.IntRange(0, len(rest)).Draw(t, "piece")
			pieces, rest = append(pieces, rest[:n]), rest[n:]
		}
		if got, f := run(t, newSearch(t, pattern, syntax), pieces...); got != want || f.Matches != int64(strings.Count(want, "\n")) {
			t.Fatalf("got %q in %d lines, want %q", got, f.Matches, want)
		}
	})
}

func TestBinaryFiles(t *testing.T) {
	filler := strings.Repeat("-\n", ReadSize/2)
	for name, c := range map[string]struct {
		pieces  []string
		text    bool
		want    string
		matches int64
	}{
		"early NUL":       {[]string{"a\na\na\x00a\n"}, false, "", 4},
		"as text":         {[]string{"a\x00a\n"}, true, "1:a\x00a\n", 1},
		"late NUL":        {[]string{"a\na\n" + filler + "a\n\x00"}, false, "1:a\n2:a\n", 3},
		"in a past piece": {[]string{"\x00\n" + filler, "a\na\na"}, false, "", 3},
	} {
		s := newSearch(t, "a", Syntax{})
		s.Text = c.text
		if got, f := run(t, s, c.pieces...); got != c.want || f.Matches != c.matches {
			t.Errorf("%s: %q and %d matches, want %q and %d", name, got, f.Matches, c.want, c.matches)
		}
	}
}

func TestEndlessLineIsRefused(t *testing.T) {
	s := newSearch(t, "a", Syntax{})
	s.MaxLine = 5
	f, found := s.NewFile(nil), s.Find([]byte("bbb"), 0)
	if first, second := f.Add(found), f.Add(found); first != nil || !errors.Is(second, ErrLongLine) {
		t.Errorf("got %v, then %v", first, second)
	}
}
