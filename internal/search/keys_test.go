package search

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/capitals"
	"github.com/tarc-project/tarc/internal/text"
)

// tokensOf returns the tokens of src, and for each byte the token it is in.
func tokensOf(src string, folded bool) (l *TokenList, tokenAt []int) {
	v, converter := text.NewVocabulary(0), capitals.NewConverter(nil)
	for rest := []byte(src); len(rest) > 0; {
		size, kind := text.UTF8.Next(rest)
		for run := rest[:size]; len(run) > 0; {
			token, left := run, []byte(nil)
			if folded && kind == text.Word {
				token, _, left = converter.Cut(nil, run)
			}
			tokenAt = append(tokenAt, slices.Repeat([]int{int(v.Add(token, kind, 1))}, len(run)-len(left))...)
			run = left
		}
		rest = rest[size:]
	}
	table := NewTable(v.Len())
	for i := range uint32(v.Len()) {
		table.Add(v.Word(i), false)
	}
	return &TokenList{Table: table, Folded: folded, Pairs: converter.Pairs()}, tokenAt
}

func TestKeys(t *testing.T) {
	const src = "a block of the chain, b l o c k h i n; rock-and-roll 1984 мир"
	words := Syntax{Words: true}
	for _, c := range []struct {
		pattern string
		syntax  Syntax
		folded  bool
		want    []string
	}{
		{"chain", words, false, []string{"chain", "c"}},
		{"of", words, false, []string{"of"}},
		{"oll", Syntax{}, false, []string{"o", "roll"}},
		{"98", words, false, nil},
		{"ock", words, true, nil},
		{"Block", Syntax{}, false, nil},
		{"МИ", Syntax{IgnoreCase: true}, false, []string{"мир"}},
		{"blockchain", words, true, nil},
		{"blockChain", words, true, []string{"block"}},
		{"kiln", Syntax{IgnoreCase: true, Words: true}, true, nil},
		{"the zebra", Syntax{}, true, nil},
		{"zebra.*block|Мир", words, true, []string{"мир"}},
	} {
		l, _ := tokensOf(src, c.folded)
		keys, ok := newSearch(t, c.pattern, c.syntax).Keys(l)
		var got []string
		for _, k := range keys {
			got = append(got, string(l.Entry(k)))
		}
		if !ok || !slices.Equal(got, c.want) {
			t.Errorf("%q with %+v, folded %v: keys %q, %v; want %q", c.pattern, c.syntax, c.folded, got, ok, c.want)
		}
	}
}

func TestNoKeys(t *testing.T) {
	for pattern, src := range map[string]string{"": "a", ".": "a", " ": "a b", "b|x*": "a", "\xa9": "é", "b": "a\x00"} {
		l, _ := tokensOf(src, false)
		if _, ok := newSearch(t, pattern, Syntax{}).Keys(l); ok {
			t.Errorf("%q has keys in %q", pattern, src)
		}
	}
}

func TestEveryMatchHoldsAKey(t *testing.T) {
	parts := []string{"a", "b", "c", "A", "B", "C", "abc", "Ab", "é", "É", "ß", "ǅ", "ı", "İ", "ⱥ", "Ⱥ", "\u0301", "\u200d", "ب", "中", "1", "23",
		" ", " ", "\u00a0", "\n", "\r\n", "_", "--", "\xff", strings.Repeat("d", 59), strings.Repeat("eF", 30), strings.Repeat("ж", 29)}
	rapid.Check(t, func(t *rapid.T) {
		src := joined(t, "text", 30, parts...)
		l, tokenAt := tokensOf(src, rapid.Bool().Draw(t, "folded"))
		l.Joined = rapid.Bool().Draw(t, "joined")
		for range 20 {
			from := rapid.IntRange(0, len(src)-1).Draw(t, "from")
			to := rapid.IntRange(from+1, len(src)).Draw(t, "to")
			alternatives := strings.FieldsFunc("~\n"+src[from:to], func(r rune) bool { return r == '\n' })
			s := newSearch(t, strings.Join(alternatives, "\n"), Syntax{Fixed: true, IgnoreCase: rapid.Bool().Draw(t, "i"), Words: rapid.Bool().Draw(t, "w")})
			keys, ok := s.Keys(l)
			if !l.Joined {
				from, to = 0, len(src)
			}
			for start, end := range s.lines([]byte(src[from:to])) {
				if ok && !slices.ContainsFunc(tokenAt[from+start:from+end], func(token int) bool { return slices.Contains(keys, token) }) {
					t.Fatalf("line %q holds none of the keys %v", src[from+start:from+end], keys)
				}
			}
		}
	})
}
