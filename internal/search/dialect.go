package search

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

// People write patterns for grep -E, and Go reads a few of those otherwise
// without complaint. Such a pattern is rewritten here to what GNU grep means by
// it, or refused. What is left as Go reads it is listed in docs/search.md.

// gnuEscapes are rewritten outside brackets.
var gnuEscapes = map[string]string{
	`\<`: "(?P<" + wordStart + ">)", `\>`: "(?P<" + wordEnd + ">)",
	"\\`": "^", `\'`: "$",
	`\s`: "[[:space:]]", `\S`: "[^[:space:]]", // Go's lack the vertical tab
}

// fromGNU rewrites a regular expression in Go's syntax. Other faults than
// those that Go would pass over are left for it to find.
func fromGNU(pattern string) (string, error) {
	var out strings.Builder
	for pattern != "" {
		meaning, size := pattern[:1], 1
		switch pattern[0] {
		case '\\':
			size = escapeSize(pattern)
			meaning = cmp.Or(gnuEscapes[pattern[:size]], pattern[:size])
		case '{':
			meaning, size = interval(pattern)
		case '[':
			var err error
			if meaning, size, err = brackets(pattern); err != nil {
				return "", err
			}
		}
		out.WriteString(meaning)
		pattern = pattern[size:]
	}
	return out.String(), nil
}

// escapeSize returns the length of the escape that s starts with, as far as it
// may hold what would otherwise be rewritten.
func escapeSize(s string) int {
	var end string
	switch {
	case strings.HasPrefix(s, `\Q`):
		end = `\E`
	case strings.HasPrefix(s, `\x{`), strings.HasPrefix(s, `\p{`), strings.HasPrefix(s, `\P{`):
		end = "}"
	default:
		return min(2, len(s))
	}
	if i := strings.Index(s, end); i >= 0 {
		return i + len(end)
	}
	return len(s)
}

// interval rewrites the count of repeats that s starts with, if it does. Go
// takes one without a least number, or with a leading zero, for plain text.
func interval(s string) (meaning string, size int) {
	const digits = "0123456789"
	inside, _, closed := strings.Cut(s[1:], "}")
	least, most, comma := strings.Cut(inside, ",")
	if !closed || inside == "" || strings.Trim(least+most, digits) != "" {
		return "{", 1
	}
	number := func(n string) string { return cmp.Or(strings.TrimLeft(n, "0"), "0") }
	if meaning = "{" + number(least); comma {
		meaning += ","
	}
	if most != "" {
		meaning += number(most)
	}
	return meaning + "}", len(inside) + 2
}

// brackets rewrites the bracket expression that s starts with.
func brackets(s string) (meaning string, size int, err error) {
	size = len(s) - len(strings.TrimPrefix(s[1:], "^"))
	first, out := size, []byte(s[:size])
	for size < len(s) && (s[size] != ']' || size == first) {
		item, n, err := bracketItem(s[size:])
		if err != nil {
			return "", 0, err
		}
		out, size = append(out, item...), size+n
	}
	if size == len(s) {
		return string(out), size, nil
	}
	if inside := s[first:size]; inside[0] == ':' && inside[len(inside)-1] == ':' && strings.Trim(inside, ":") != "" && !strings.ContainsAny(inside, "-[") {
		return "", 0, fmt.Errorf("a class is written [%s[%s]], not %s", s[1:first], inside, s[:size+1])
	}
	return string(out) + "]", size + 1, nil
}

// bracketItem rewrites the character, escape or class that s starts with, inside brackets.
func bracketItem(s string) (meaning string, size int, err error) {
	switch {
	case len(s) < 2:
	case s[0] == '\\':
		// In GNU grep a backslash is itself here. Go's reading stays where it is
		// the only way to write something: in \d, \x41 or \].
		if next := rune(s[1]); next < utf8.RuneSelf && next != '_' && isWordChar(next) || strings.ContainsRune(`\[]^-`, next) {
			size = escapeSize(s)
			return s[:size], size, nil
		}
		return `\\`, 1, nil
	case s[0] == '[' && strings.ContainsRune(":=.", rune(s[1])):
		name, _, closed := strings.Cut(s[2:], s[1:2]+"]")
		if !closed {
			break
		}
		if size = len(name) + len("[::]"); s[1] == ':' {
			return s[:size], size, nil
		}
		// With no locale, a character is equivalent to itself alone, and none has a name.
		if utf8.RuneCountInString(name) != 1 {
			return "", 0, fmt.Errorf("%s must hold one character", s[:size])
		}
		if name == "-" {
			return `\-`, size, nil
		}
		return regexp.QuoteMeta(name), size, nil
	}
	return s[:1], 1, nil
}
