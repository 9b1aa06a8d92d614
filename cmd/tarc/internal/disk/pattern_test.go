package disk

import (
	"slices"
	"strings"
	"testing"

	"github.com/bmatcuk/doublestar/v4"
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
		{"*/", "d d/e.txt d/sub/f.txt dd/g.md", ""},
		{"**/", "d d/e.txt d/sub/f.txt dd/g.md", ""},
		{"*/.", "d d/e.txt d/sub/f.txt dd/g.md", ""},
		{"*/**", "d d/e.txt d/sub/f.txt dd/g.md", ""},
		{"d/*/", "d/sub/f.txt", ""},
		{"{a1.txt/,dd/,b*}", "b{.md dd/g.md", ""},
		{"a1.txt/", "", "a1.txt/"},
		{"a1.txt a1.txt/", "a1.txt", "a1.txt/"},
		{"a1.txt/**", "", "a1.txt/**"},
		{"d[!x]e.txt", "", "d[!x]e.txt"},
		{"d[.-0]e.txt", "", "d[.-0]e.txt"},
		{"d[!/]/*", "dd/g.md", ""},
		{"{**/f,a{1,2}}.txt", "a1.txt d/sub/f.txt", ""},
	} {
		s := Select(strings.Fields(c.patterns))
		for _, name := range names {
			s.learn(name, name == "d")
		}
		got := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !s.match(name, name == "d") })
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
		{"build/", "src/build/", true},
		{"build/", "src/build/a", true},
		{"build/", "src/build", false},
		{"build/**", "src/build", false},
		{"build/**", "src/build/a", true},
		{"a[!x]b", "a/b", false},
		{"\xec\xe8\xf0*", "\xec\xe8\xf0.txt", true},
		{"\xec\xe8\xf0*", "\xe4\xee\xec.txt", false},
		{"[\xe0-\xe5]??.txt", "\xe4\xee\xec.txt", true},
		{"[\xe0-\xe5]??.txt", "\xec\xe8\xf0.txt", false},
		{"\xd0*", "\xd0\xb8", true}, // two letters of CP1251 that happen to be UTF-8
		{"\ufffd*", "\xe4", false},
		{"\xe4*", "\ufffd", false},
		{"[\ufffd]", "\ufffd", true},
		{"[ая]?", "я\xff", true},
		{"build", "rebuild", false},
		{"sub/*.o", "src/sub/a.o", true},
		{"src/**/*.o", "src/a.o", true},
		{"src/**/*.o", "src/x/y/a.o", true},
		{"./build", "build/a", true},
		{"./build", "src/build", false},
		{"/tmp/*.o", "tmp/a.o", true},
	} {
		x, err := Exclude([]string{c.glob})
		if err != nil || x.match(strings.CutSuffix(c.name, "/")) != c.want {
			t.Errorf("--exclude %s on %s: %v, %v", c.glob, c.name, !c.want, err)
		}
	}
	for _, glob := range []string{"[", "", ".", strings.Repeat("{a,b}", 40)} {
		if _, err := Exclude([]string{glob}); err == nil {
			t.Errorf("--exclude %q was accepted", glob)
		}
	}
}

// TestDeepName has a name so deep that a pass over it for each of its folders
// would not end.
func TestDeepName(t *testing.T) {
	name := strings.Repeat("a/", 1<<20) + "x"
	s := Select(append(strings.Fields("b c d e f g h i j"), "**/a/**/y"))
	if s.match(name, false) || !Select([]string{"**/a/**/x"}).match(name, false) {
		t.Error("the wrong glob matched")
	}
}

// FuzzGlob holds globs to doublestar, where that is right: on folders, in
// ASCII, and without classes.
func FuzzGlob(f *testing.F) {
	for _, text := range []string{"**/b", "a/**/c/*", `\a/?`, "{a,b/{c,d}}/**", "[]a]/[!/]", `[\]]{[,],}`, "*/**/**/d"} {
		f.Add(text, "a/b/c/d")
	}
	f.Fuzz(func(t *testing.T, text, name string) {
		got := matchAny(compileGlob(text, false), name, true)
		plain := func(s, allowed string) bool {
			return strings.Trim(s, allowed) == "" && !slices.Contains(strings.Split(s, "/"), "")
		}
		if !plain(text, "abcd/*?") || strings.Contains(text, "***") || !plain(name, "abcd/") {
			return
		}
		want := doublestar.MatchUnvalidated(text, name)
		for folder := range folders(name) {
			want = want || doublestar.MatchUnvalidated(text, folder)
		}
		// Doublestar misses some matches of * before **, so only its yes is trusted there.
		if got != want && (want || !strings.Contains(text, "**")) {
			t.Errorf("%q on %q gives %v", text, name, got)
		}
	})
}
