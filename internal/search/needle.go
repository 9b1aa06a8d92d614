package search

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A char is the ways in which one character of a needle may be written.
type char []string

// A needle is a non-empty literal, whose characters may have variants.
type needle []char

// caseVariants returns the characters that grep -i takes for r: those with the
// same capital. Unlike Go's folding, this joins ı to i and keeps the Kelvin
// sign apart from k.
func caseVariants(r rune) []rune {
	const dotlessI = 'ı' // in no folding orbit
	capital := unicode.ToUpper(r)
	return slices.DeleteFunc(append(orbit(capital), dotlessI), func(v rune) bool { return unicode.ToUpper(v) != capital })
}

// orbit returns the characters that Go's regular expressions fold with r.
func orbit(r rune) []rune {
	all := []rune{r}
	for v := unicode.SimpleFold(r); v != r; v = unicode.SimpleFold(v) {
		all = append(all, v)
	}
	return all
}

func newChar(variants []rune) char {
	c := make(char, len(variants))
	for i, r := range variants {
		c[i] = string(r)
	}
	return c
}

// literalNeedle returns the needle for s, which need not be valid UTF-8.
func literalNeedle(s string, ignoreCase bool) needle {
	var n needle
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if ignoreCase && r != utf8.RuneError {
			n = append(n, newChar(caseVariants(r)))
		} else {
			n = append(n, char{s[:size]})
		}
		s = s[size:]
	}
	return n
}

// after returns where a match of n that starts at i ends, or -1.
func (n needle) after(b []byte, i int) int {
next:
	for _, c := range n {
		for _, v := range c {
			if len(b)-i >= len(v) && string(b[i:i+len(v)]) == v {
				i += len(v)
				continue next
			}
		}
		return -1
	}
	return i
}

// before returns where a match of n that ends at i starts, or -1.
func (n needle) before(b []byte, i int) int {
next:
	for _, c := range slices.Backward(n) {
		for _, v := range c {
			if i >= len(v) && string(b[i-len(v):i]) == v {
				i -= len(v)
				continue next
			}
		}
		return -1
	}
	return i
}

// A probe is a string for bytes.Index to find, and what must stand around it.
type probe struct {
	anchor      []byte
	left, right needle
}

// probes returns probes that find every match of n between them. A needle with
// variants is anchored on its character that is rarest in sample.
func (n needle) probes(sample []byte) []probe {
	if !slices.ContainsFunc(n, func(c char) bool { return len(c) > 1 }) {
		return []probe{{anchor: []byte(strings.Join(slices.Concat(n...), ""))}}
	}
	rarest, fewest := 0, len(sample)+1
	for i, c := range n {
		count := 0
		for _, v := range c {
			count += bytes.Count(sample, []byte{v[len(v)-1]})
		}
		if count < fewest {
			rarest, fewest = i, count
		}
	}
	var probes []probe
	for _, v := range n[rarest] {
		probes = append(probes, probe{[]byte(v), n[:rarest], n[rarest+1:]})
	}
	return probes
}

// find returns the first place from i on where the anchor stands in a match,
// or len(b). With whole, the match must not touch a word character.
func (p *probe) find(b []byte, i int, whole bool) int {
	for ; ; i++ {
		skip := bytes.Index(b[i:], p.anchor)
		if skip < 0 {
			return len(b)
		}
		i += skip
		end := p.right.after(b, i+len(p.anchor))
		if end < 0 {
			continue
		}
		if start := p.left.before(b, i); start >= 0 && (!whole || !endsInWord(b[:start]) && !startsInWord(b[end:])) {
			return i
		}
	}
}

// wordTables are the characters that grep -w counts as part of a word, beside
// the underscore: Unicode's alphabetic ones, and digits.
var wordTables = []*unicode.RangeTable{
	unicode.L, unicode.Nd, unicode.Nl, unicode.Other_Alphabetic, unicode.Other_Lowercase, unicode.Other_Uppercase,
}

func isWordChar(r rune) bool {
	if r < utf8.RuneSelf {
		return r == '_' || '0' <= r && r <= '9' || 'a' <= r|0x20 && r|0x20 <= 'z'
	}
	return unicode.In(r, wordTables...)
}

func startsInWord(b []byte) bool {
	r, _ := utf8.DecodeRune(b)
	return isWordChar(r)
}

func endsInWord(b []byte) bool {
	r, _ := utf8.DecodeLastRune(b)
	return isWordChar(r)
}
