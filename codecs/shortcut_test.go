package codecs

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/internal/search"
	"github.com/tarc-project/tarc/wordrep"
)

func searchFor(t testing.TB, word string, size int) *search.Block {
	p, err := search.Compile(word, search.Syntax{Words: true})
	if err != nil {
		t.Fatal(err)
	}
	return &search.Block{Search: &search.Search{Pattern: p}, Size: size}
}

func haystack(end string) []byte {
	hay := strings.Repeat("a block of hay on a chain"+end, 300)
	var bale string // it comes twice, so that mix makes a copy
	for i := range 300 {
		bale += fmt.Sprint("straw ", i*i, end)
	}
	return []byte("first" + end + hay + "one " + bale + "the needle" + end + "another " + bale + hay)
}

// That a shortcut loses nothing is tested with the search; this tests that it is taken.
func TestAbridge(t *testing.T) {
	const decoded, skipped = "(decoded)", ""
	dense := Settings{Codec: Store, Layout: wordrep.Dense}
	for _, end := range []string{"\n", "\r\n"} {
		for _, c := range []struct {
			settings   Settings
			word, want string
		}{
			{Settings{}, "blockchain", skipped},
			{Settings{}, "needle", decoded},
			{Settings{Codec: Wide}, "blockchain", skipped},
			{Settings{Codec: Wide}, "needle", decoded},
			{dense, "needles", skipped},
			{dense, "needle", fmt.Sprintf("first%sthe needle%[1]s", end)},
			{dense, ".", decoded},
			{Settings{Codec: XZ, Layout: wordrep.Dense}, "needles", skipped},
			{Settings{Codec: ETDC}, "needles", decoded},
		} {
			src := haystack(end)
			m, payload, err := Encode(t.Context(), src, nil, c.settings)
			if err != nil {
				t.Fatal(err)
			}
			short, err := m.abridge(t.Context(), payload, nil, searchFor(t, c.word, len(src)))
			got := decoded
			if short != nil {
				got = string(short[0])
			}
			if err != nil || got != c.want {
				t.Errorf("%s in %v: got %q, %v; want %q", c.word, c.settings.Codec, got, err, c.want)
			}
		}
	}
}

func TestAbridgeDecodesOnlyThePartsThatMayMatch(t *testing.T) {
	var english, russian string
	for i := range 1000 {
		english += fmt.Sprintln("a needle in haystack", i)
		russian += fmt.Sprint("иголка в стоге ", i, "\r\n")
	}
	src := []byte(english + russian + english)
	cuts := []int{len(english), len(english) + len(russian)}
	m, payload, err := Encode(t.Context(), src, cuts, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	for word, want := range map[string][3]string{"needle": {english, "", english}, "иголка": {"", russian, ""}, "zebra": {}} {
		b := searchFor(t, word, len(src))
		b.Cuts = cuts
		got, err := m.abridge(t.Context(), payload, nil, b)
		if err != nil || len(got) != len(want) || [3]string{string(got[0]), string(got[1]), string(got[2])} != want {
			t.Errorf("%s: the wrong pieces of %d were decoded: %v", word, len(got), err)
		}
	}
}

func FuzzAbridge(f *testing.F) {
	src := haystack("\n")
	m, payload, err := Encode(f.Context(), src, nil, Settings{Codec: Store, Layout: wordrep.Dense})
	if err != nil {
		f.Fatal(err)
	}
	f.Add(payload, uint16(0))
	f.Add(payload, uint16(100))
	f.Fuzz(func(t *testing.T, payload []byte, cut uint16) {
		b := searchFor(t, "needle", len(src))
		if cut > 0 && int(cut) < len(src) {
			b.Numbers, b.Cuts = true, []int{int(cut)}
		}
		short, err := m.abridge(t.Context(), payload, nil, b)
		if err == nil && short != nil && (len(short) != len(b.Cuts)+1 || len(short[0]) > 2*len(src)) {
			t.Errorf("%d bytes were abridged to %d pieces, the first of %d bytes", len(src), len(short), len(short[0]))
		}
	})
}
