package disk

import (
	"io/fs"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestListsAsEditorsSaveThem(t *testing.T) {
	want := []string{"notes.txt", "мир и дом.txt", "a"}
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			list, err := e.NewEncoder().String(strings.Join(want, end) + end)
			if err != nil {
				t.Fatal(err)
			}
			if got, err := ReadPaths(strings.NewReader(list)); err != nil || !slices.Equal(got, want) {
				t.Errorf("%v with %q gives %q, %v", e, end, got, err)
			}
		}
	}
}

func TestListsThatOnlyLookEncoded(t *testing.T) {
	for list, want := range map[string][]string{
		"a\x00b\x00":             {"a", "b"},
		"\xff\xfeab\nc\n":        {"\xff\xfeab", "c"},
		"\ufeffa\x00":            {"\ufeffa"},
		"a\rb\nc\n":              {"a\rb", "c"},
		"one\x00\n\x00three\x00": {"one", "\n", "three"},
	} {
		if got, err := ReadPaths(strings.NewReader(list)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %q, %v", list, got, err)
		}
	}
	if got, err := ReadPaths(strings.NewReader("\xff\xfea\x00b")); err == nil {
		t.Errorf("half a character gives %q", got)
	}
}

func TestMissingShowsTheInvisible(t *testing.T) {
	for name, want := range map[string]string{
		"мир и дом": "мир и дом", "a\r": `"a\r"`, "a\rb": `a\rb`, " a": `" a"`, "a\u00a0b": `"a\u00a0b"`,
		"\ufeffя": `"\ufeffя"`, "a\u200bb": `"a\u200bb"`, "a\ufe0f": `"a\ufe0f"`, "\xe9 ": `"\xe9 "`,
	} {
		if got := missing(name, fs.ErrNotExist).Error(); got != want+": "+fs.ErrNotExist.Error() {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func FuzzReadPaths(f *testing.F) {
	f.Add("\xff\xfea\x00\n\x00")
	f.Add("a\r\nb\x00")
	f.Fuzz(func(t *testing.T, list string) {
		paths, _ := ReadPaths(strings.NewReader(list))
		for _, path := range paths {
			if path == "" || strings.Contains(path, "\x00") {
				t.Errorf("%q gives the path %q", list, path)
			}
		}
	})
}
