package main

import (
	"slices"
	"testing"
)

func TestSplitPatterns(t *testing.T) {
	for text, want := range map[string][]string{
		"":                            nil,
		"a\n\nb \n":                   {"a", "", "b "},
		"\ufeffa\r\n\r\nb":            {"a\r", "a", "\r", "b"},
		"a\rb\r":                      {"a\r", "a", "b\r", "b"},
		"a\rb\n":                      {"a\rb"},
		"\xff\xfe\xe9\x00\n\x00b\x00": {"é", "b"},
		"caf\xe9\n":                   {"caf\xe9"},
		"\ufeff\n":                    {"\ufeff"},
	} {
		if got, err := splitPatterns([]byte(text)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %q and %v, want %q", text, got, err, want)
		}
	}
}
