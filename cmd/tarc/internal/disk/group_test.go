package disk

import (
	"strings"
	"testing"
)

func TestClassify(t *testing.T) {
	groups := [][]string{
		{"Plain words, and a line.\r\n", "Déjà vu — “naïve” façade", "\x1b[31mred\x1b[0m log line", ""},
		{"Русский текст, и 12 чисел", "Український текст with a gloss"},
		{"Ελληνικό κείμενο"},
		{"日本語のテキスト", "中文文本"},
		{"\xd0\xf3\xf1\xf1\xea\xe8\xe9 \xf2\xe5\xea\xf1\xf2"},
		{"\x7fELF\x02\x01\x01\x00\x00\x00", "\x89PNG\r\n\x1a\n\x00\x00"},
	}
	seen := map[class]string{}
	for _, group := range groups {
		want := classify([]byte(group[0]))
		if other, ok := seen[want]; ok {
			t.Errorf("%q is classed with %q", group[0], other)
		}
		seen[want] = group[0]
		for _, text := range group {
			if classify([]byte(strings.Repeat(text, 20))) != want {
				t.Errorf("%q is not classed with %q", text, group[0])
			}
		}
	}
}

func TestExtension(t *testing.T) {
	for name, want := range map[string]string{"a.TXT": ".txt", "d.x/README": "", "app.log.12": ".log", "v1.2/7": ""} {
		if got := extension(name); got != want {
			t.Errorf("extension(%q) = %q, want %q", name, got, want)
		}
	}
}
