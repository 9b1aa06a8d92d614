package disk

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
)

func TestEntryName(t *testing.T) {
	for _, c := range []struct{ path, name, stripped string }{
		{"a/b", "a/b", ""},
		{"./a//b/", "a/b", ""},
		{".", "", ""},
		{"/", "", "/"},
		{"//etc/x", "etc/x", "/"},
		{"..", "", ".."},
		{"../../a", "a", "../../"},
		{"a/../../b", "b", "../"},
		{"..a/...", "..a/...", ""},
		{"-x", "-x", ""},
	} {
		if runtime.GOOS == "windows" && strings.HasPrefix(c.path, "//") {
			continue // a network share
		}
		if name, stripped := entryName(c.path); name != c.name || stripped != c.stripped {
			t.Errorf("entryName(%q) = %q, %q; want %q, %q", c.path, name, stripped, c.name, c.stripped)
		}
	}
}

func TestCheckName(t *testing.T) {
	expect := func(onLinux, onWindows bool, names ...string) {
		for _, name := range names {
			for goos, safe := range map[string]bool{"linux": onLinux, "windows": onWindows} {
				if err := checkName(name, goos); (err == nil) != safe || err != nil && !errors.Is(err, fault.ErrUnsafePath) {
					t.Errorf("checkName(%q, %s) = %v", name, goos, err)
				}
			}
		}
	}
	expect(true, true, "a", "a/b.txt", ".hidden", "console", "COM", "com10", "null", "a.con", "lptx")
	expect(false, false, "", ".", "..", "/a", "a/", "a//b", "a/../b", "../a", "a/./b", "a\x00b")
	expect(true, false, "CON", "nul.txt", "d/Aux.tar.gz", "prn/x", "com1", "LPT9.log", "COM²", "con .txt",
		"conout$", `..\up`, "c:x", "file:stream", "dot.", "space ", "what?", "a*", "new\nline")
}

func TestEscape(t *testing.T) {
	for name, want := range map[string]string{
		"plain name.txt": "plain name.txt",
		"été/книга/本�":   "été/книга/本�",
		"a\nb\tc\r":      `a\nb\tc\r`,
		"\x1b[2J\x7f":    `\x1b[2J\x7f`,
		"caf\xe9":        `caf\xe9`,
		"\u009b\u202e":   `\xc2\x9b\xe2\x80\xae`,
	} {
		if got := Escape(name); got != want {
			t.Errorf("Escape(%q) = %s, want %s", name, got, want)
		}
		if back, err := strconv.Unquote(`"` + want + `"`); err != nil || back != name {
			t.Errorf("%s reads back as %q, %v", want, back, err)
		}
	}
}

func TestReadPaths(t *testing.T) {
	for list, want := range map[string][]string{
		"a\n\nb c\n":        {"a", "b c"},
		"a\r\nb":            {"a", "b"},
		"a\nb\x00c\r\n\x00": {"a\nb", "c\r\n"},
	} {
		if got, err := ReadPaths(strings.NewReader(list)); err != nil || !slices.Equal(got, want) {
			t.Errorf("ReadPaths(%q) = %q, %v; want %q", list, got, err, want)
		}
	}
}

func TestExpandWildcards(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"a.txt", "B.TXT", "c.md", "[1].txt", "sub/d.txt"} {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, nil, 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	for given, want := range map[string]string{
		"*.txt":        "B.TXT [1].txt a.txt",
		"?.md":         "c.md",
		"[1]*":         "[1].txt",
		"*/*.txt":      "sub/d.txt",
		"sub/../c.*":   "sub/../c.md",
		"*.none":       "*.none",
		"no wildcards": "no wildcards",
	} {
		if got := filepath.ToSlash(strings.Join(expandWildcards(dir, []string{given}), " ")); got != want {
			t.Errorf("%s expands to %s, want %s", given, got, want)
		}
	}
}
