package search

import (
	"errors"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// gnuCases are lines that GNU grep -E matches in a UTF-8 locale, and lines that it does not.
var gnuCases = []struct{ pattern, matched, passed string }{
	{`\<cat\>`, "cat\na cat.\nconcat cat\n<cat>", "concat\ncats\ncat_\nécat\ncaté"},
	{`\<мир`, "мир\nо мире", "кумир"},
	{`\>.\<`, "a b\nя-я", "ab\na  b\n a"},
	{`a\<`, "", "a\na b\na<"},
	{`^(\<[a-z]+\> ?){2}$`, "ab cd", "abcd"},
	{`\<\>`, "", "\na\n<>"},
	{`\\<`, `\<`, `\a`},
	{`[\<]`, "<\n\\", "a"},
	{"\\`a", "ab", "ba\n`a"},
	{`a\'`, "ba", "ab\na'"},
	{`a\sb`, "a b\na\vb", "ab"},
	{`^\S$`, "a", "\v"},
	{`^a{,2}$`, "\na\naa", "aaa\na{,2}"},
	{`^a{,}$`, "\naaa", "a{,}"},
	{`^a{02,03}$`, "aa\naaa", "a\naaaa"},
	{`a{x,2}`, "a{x,2}", "a"},
	{`a\{,2}`, "a{,2}", "a"},
	{`[{,2}]`, "{", "0"},
	{`[\.]`, ".\n\\", "a"},
	{`[^\/]`, "a", "/\n\\"},
	{`[\\]`, `\`, "]"},
	{`[]\.]`, "]\n\\", "a"},
	{`^[[=a=]]$`, "a", "=]\na]\ná"},
	{`^[[.-.][.].]я]$`, "-\n]\nя", ".\nA"},
	{`^[[.a.]-c]$`, "b", "-\nd"},
	{`^[[:digit:]\.]+$`, `1.\`, ":"},
	{`[:a]`, ":", "b"},
}

func matches(t rapid.TB, pattern string, syntax Syntax, file string) string {
	out, _ := run(t, newSearch(t, pattern, syntax), file)
	return out
}

func TestPatternsMeanWhatTheyDoInGNUGrep(t *testing.T) {
	for _, c := range gnuCases {
		for lines, want := range map[string]bool{c.matched: true, c.passed: false} {
			for line := range strings.SplitSeq(lines, "\n") {
				if got := matches(t, c.pattern, Syntax{}, line+"\n") != ""; lines != "" && got != want {
					t.Errorf("%s matches %q: %v", c.pattern, line, got)
				}
			}
		}
	}
}

func TestGoEscapesKeepTheirMeaning(t *testing.T) {
	for pattern, line := range map[string]string{
		`^[\d\-\]]+$`: "1-]", `^\x{0041}[\x{0042}]$`: "AB", `^\Q\<a{,2}[\E$`: `\<a{,2}[`, `^[\p{Lu}]\pL\t$`: "Яя\t", `(?i)\<A+?\>`: "aa",
	} {
		if got := matches(t, pattern, Syntax{}, "\\\n"+line); got != "2:"+line+"\n" {
			t.Errorf("%s finds %q", pattern, got)
		}
	}
}

func TestRefusedPatterns(t *testing.T) {
	for pattern, want := range map[string]string{
		`[:alpha:]`: "[[:alpha:]]", `[^:digit:]`: "[^[:digit:]]", `[[.space.]]`: "one character", `[[==]]`: "one character",
		`(a)\1`: `\1`, `[\]`: "missing closing ]", `\<(a`: "`\\<(a`", `a\`: "trailing backslash", `[`: "missing closing ]", `[^`: "missing closing ]",
	} {
		if _, err := Compile(pattern, Syntax{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %s", pattern, err, want)
		}
	}
}

// gnuGrep returns what grep -En prints, and whether it accepts the pattern.
func gnuGrep(pattern, file string, flags ...string) (out string, ok bool) {
	cmd := exec.Command("grep", append(flags, "-En", "--", pattern)...)
	cmd.Env, cmd.Stdin = append(os.Environ(), "LC_ALL=C.UTF-8"), strings.NewReader(file)
	b, err := cmd.Output()
	exit, _ := errors.AsType[*exec.ExitError](err)
	return string(b), err == nil || exit != nil && exit.ExitCode() == 1
}

func TestAgreesWithGNUGrep(t *testing.T) {
	version, _ := gnuGrep("", "", "--version")
	if out, _ := gnuGrep("^.$", "я\n"); out == "" || !strings.Contains(version, "(GNU grep)") {
		t.Skip("needs GNU grep and the locale C.UTF-8")
	}
	for _, c := range gnuCases {
		file := c.matched + "\n" + c.passed + "\n"
		if want, ok := gnuGrep(c.pattern, file); !ok || matches(t, c.pattern, Syntax{}, file) != want {
			t.Errorf("%s: GNU grep prints %q", c.pattern, want)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		file := joined(t, "file", 200, "a", "b", "A", "я", "Я", "1", "_", " ", " ", ".", `\`, "<", "\n", "\n") + "\n"
		pattern := joined(t, "pattern", 5, "a", "b+", "я", ".", ".*", " ", "|a", `\<`, `\>`, `(\<a|b\>)`, "a{,2}", "я{01}", `[\.]`, `[^\<a]`, "[[=a=]]", "[[.b.]1]", `\s`, `\\`, "^", "$")
		syntax, flags := Syntax{IgnoreCase: rapid.Bool().Draw(t, "i")}, []string{}
		if syntax.IgnoreCase {
			flags = append(flags, "-i")
		}
		if want, ok := gnuGrep(pattern, file, flags...); !ok || matches(t, pattern, syntax, file) != want {
			t.Fatalf("got %q, want %q", matches(t, pattern, syntax, file), want)
		}
	})
}

// FuzzPattern also holds the matcher of edges against package regexp, where
// there are no edges to tell them apart.
func FuzzPattern(f *testing.F) {
	for _, c := range gnuCases {
		f.Add(c.pattern, c.matched+c.passed)
	}
	f.Add(`(?i)\b(a|я)*.\B$`, "Яa\xff-")
	f.Fuzz(func(t *testing.T, pattern, line string) {
		if _, err := Compile(pattern, Syntax{}); err != nil {
			return
		}
		re, err := parse([]string{pattern}, Syntax{})
		if err != nil {
			return
		}
		plain, plainErr := regexp.Compile(re.String())
		m, err := newEdgeMatcher(re.String(), false)
		if err != nil || plainErr != nil {
			return
		}
		if got, loose := m.Match([]byte(line)), plain.MatchString(line); got != loose && (got || !hasEdges(re)) {
			t.Errorf("%s matches %q: %v", pattern, line, got)
		}
	})
}
