package disk

import (
	"slices"
	"strings"
	"testing"
)

func TestSelection(t *testing.T) {
	names := strings.Fields("a1.txt a[1].txt b{.md d d/e.txt d/sub/f.txt dd/g.md")
	for _, c := range []struct{ patterns, want, missing string }{
		{"", strings.Join(names, " "), ""},
		{".", strings.Join(names, " "), ""},
		{"a[1].txt", "a[1].txt", ""},
		{"a[12].txt", "a1.txt", ""},
		{"b{.md", "b{.md", ""},
		{"*.txt", "a1.txt a[1].txt", ""},
		{"**/*.md", "b{.md dd/g.md", ""},
		{"d", "d d/e.txt d/sub/f.txt", ""},
		{"./d/sub/ /dd", "d/sub/f.txt dd/g.md", ""},
		{"d/s*", "d/sub/f.txt", ""},
		{"d d/e.txt d/*.txt d", "d d/e.txt d/sub/f.txt", ""},
		{"a1.txt nothing", "a1.txt", "nothing"},
		{"/", "", "/"},
	} {
		s := Select(strings.Fields(c.patterns))
		for _, name := range names {
			s.Learn(name)
		}
		got := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !s.Match(name) })
		if strings.Join(got, " ") != c.want {
			t.Errorf("%q selects %q, want %s", c.patterns, got, c.want)
		}
		err := s.Err()
		if (err != nil) != (c.missing != "") || err != nil && !strings.HasPrefix(err.Error(), c.missing+":") {
			t.Errorf("%q: error %v, want one for %q", c.patterns, err, c.missing)
		}
	}
}

func TestExclusions(t *testing.T) {
	for _, c := range []struct {
		glob, name string
		want       bool
	}{
		{"*.log", "a.log", true},
		{"*.log", "deep/down/a.log", true},
		{"*.log", "a.log.txt", false},
		{".git", "src/.git/config", true},
		{"build/", "src/build", true},
		{"build", "rebuild", false},
		{"sub/*.o", "src/sub/a.o", true},
		{"src/**/*.o", "src/a.o", true},
		{"src/**/*.o", "src/x/y/a.o", true},
		{"./build", "build/a", true},
		{"./build", "src/build", false},
		{"/tmp/*.o", "tmp/a.o", true},
	} {
		x, err := Exclude([]string{c.glob})
		if err != nil || x.match(c.name) != c.want {
			t.Errorf("--exclude %s on %s: %v, %v", c.glob, c.name, !c.want, err)
		}
	}
	for _, glob := range []string{"[", "", "."} {
		if _, err := Exclude([]string{glob}); err == nil {
			t.Errorf("--exclude %q was accepted", glob)
		}
	}
}
