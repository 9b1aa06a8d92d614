package online

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	_ "github.com/tarc-project/tarc/internal/seeded"
)

func words(d *Dictionary) string {
	var all []string
	for _, id := range d.IDs {
		all = append(all, string(d.census.Bytes(id)))
	}
	return strings.Join(all, " ")
}

func TestOrderings(t *testing.T) {
	c := CountRuns([]byte("to to to to of of of walking walking walked walked talking talking once"), UTF8)
	for _, test := range []struct {
		order Order
		tiers []int
		want  string
	}{
		{Freq, nil, "to of walking walked talking"},
		{Prefix, nil, "of talking to walked walking"},
		{Auto, []int{2}, "of to talking walked walking"},
		{Suffix, []int{2, 99}, "of to walked talking walking"},
		{Weight, []int{2}, "walking talking walked to of"},
	} {
		d := c.Select(2, MaxWords, nil)
		if d.Arrange(test.order, test.tiers); words(d) != test.want {
			t.Errorf("%v in tiers %v: %q, want %q", test.order, test.tiers, words(d), test.want)
		}
	}
}

func TestContextGroupsWordsUsedAlike(t *testing.T) {
	var src []byte
	nouns, verbs := []string{"ant", "cat", "eel", "gnu"}, []string{"bit", "dug", "fed", "hid"}
	for i := range 4000 {
		src = fmt.Appendf(src, "%s %s ", nouns[i%4], verbs[i/4%4])
	}
	d := CountRuns(src, UTF8).Select(2, MaxWords, nil)
	d.Arrange(Context, nil)
	half := strings.Fields(words(d))[:4]
	if slices.Sort(half); !slices.Equal(half, nouns) && !slices.Equal(half, verbs) {
		t.Errorf("order %q", words(d))
	}
}

func TestThreshold(t *testing.T) {
	var log, inflected, unrelated []byte
	for i := range 500 {
		log = fmt.Appendf(log, "request %d served ", i*7919)
		inflected = fmt.Appendf(inflected, "epäjärjestelmällis%c%c ja ", 'a'+i%26, 'a'+i/26)
		unrelated = fmt.Appendf(unrelated, "%c%cword and ", 'a'+i%26, 'a'+i/26)
	}
	for want, src := range map[int][]byte{numberThreshold: log, 1: inflected, 2: unrelated} {
		if got := CountRuns(src, UTF8).Threshold(); got != want {
			t.Errorf("%.30q: threshold %d, want %d", src, got, want)
		}
	}
}

func TestListsAreReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var front, plain []byte
		var w listWriter
		var want []string
		for _, entry := range rapid.SliceOf(rapid.StringMatching(`(a{20,30})?[ab\x00\x1a-\x20é]{1,4}`)).Draw(t, "entries") {
			isWord := rapid.Bool().Draw(t, "word")
			front, plain = w.append(front, []byte(entry), isWord), AppendEntry(plain, []byte(entry), isWord)
			want = append(want, fmt.Sprint(entry, isWord))
		}
		for _, list := range [][]byte{front, plain} {
			var got []string
			r := NewListReader(list, nil)
			for r.Next() {
				entry, isWord := r.Entry()
				got = append(got, fmt.Sprint(string(entry), isWord))
			}
			if r.Err() != nil || !slices.Equal(got, want) {
				t.Fatalf("got %q, %v", got, r.Err())
			}
		}
	})
}

func TestBadListsAreRefused(t *testing.T) {
	for list, want := range map[string]error{
		"word": fault.ErrCorrupt, "\x00": fault.ErrCorrupt, "\x00a\x02b": fault.ErrCorrupt, "\x00a\x1f": fault.ErrCorrupt, "\x1c\x00": fault.ErrDictionary,
	} {
		r := NewListReader([]byte(list), nil)
		for r.Next() {
			continue
		}
		if !errors.Is(r.Err(), want) {
			t.Errorf("%q: %v, want %v", list, r.Err(), want)
		}
	}
}

func TestOrderNames(t *testing.T) {
	for o := range Context + 1 {
		var got Order
		if name, err := o.MarshalText(); err != nil || got.UnmarshalText(name) != nil || got != o || o.String() != string(name) {
			t.Errorf("%v came back as %v", o, got)
		}
	}
	if err := new(Order).UnmarshalText([]byte("random")); err == nil || !strings.Contains(err.Error(), "suffix") {
		t.Errorf("got %v", err)
	}
}
