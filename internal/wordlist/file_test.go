package wordlist

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"
	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	_ "github.com/tarc-project/tarc/internal/seeded"
)

// example is the dictionary of the spec's worked example.
func example(tb testing.TB) []byte {
	data, err := Build([]Entry{
		{Word: "the", Count: 100, Capitals: 20},
		{Word: ",", Kind: 3, Count: 40},
		{Word: "then", Count: 9},
		{Word: "end", Count: 9},
	}, []Pair{{'t', 'T'}}, []byte{0xAB, 0xCD})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func reseal(data []byte) []byte {
	end := len(data) - checksumSize
	return binary.LittleEndian.AppendUint64(data[:end:end], xxhash.Sum64(data[:end]))
}

func TestSpecExample(t *testing.T) {
	page, err := os.ReadFile("../../spec/dictionary.md")
	if err != nil {
		t.Fatal(err)
	}
	var shown string
	for _, m := range regexp.MustCompile(`(?m)^([0-9a-f]{2}(?: [0-9a-f]{2})*)  `).FindAllSubmatch(page, -1) {
		shown += strings.ReplaceAll(string(m[1]), " ", "")
	}
	if want := hex.EncodeToString(example(t)); shown != want {
		t.Errorf("the spec shows\n%s\nbut the file is\n%s", shown, want)
	}
}

func TestBuildThenOpen(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Three letters make words that begin and end each other.
		words := rapid.SliceOfDistinct(rapid.StringMatching(`[abя]{1,6}`), rapid.ID).Draw(t, "words")
		listed, absent := words[:len(words)*3/4], words[len(words)*3/4:]
		entries := make([]Entry, len(listed))
		for i, w := range listed {
			entries[i] = Entry{Word: w, Count: uint32(1000 / (i + 1)), Capitals: uint32(i % 2 * 1000)}
		}
		model := rapid.SliceOf(rapid.Byte()).Draw(t, "model")
		data, err := Build(entries, []Pair{{'я', 'Я'}, {'a', 'A'}}, model)
		if err != nil {
			t.Fatal(err)
		}
		f, err := Open(string(data))
		if err != nil {
			t.Fatal(err)
		}
		if f.Len() != len(listed) || f.Model() != string(model) || !slices.Equal(f.Pairs(), []Pair{{'a', 'A'}, {'я', 'Я'}}) {
			t.Fatalf("got %d words, model %q, pairs %v", f.Len(), f.Model(), f.Pairs())
		}
		for i, w := range listed {
			if at, ok := f.Lookup([]byte(w)); !ok || at != i || f.Word(i) != w || int(f.Capitals(i)) != i%2*255 {
				t.Fatalf("word %d, %q: found at %d (%v) as %q, capitals %d", i, w, at, ok, f.Word(i), f.Capitals(i))
			}
		}
		for _, w := range absent {
			if _, ok := f.Lookup([]byte(w)); ok {
				t.Fatalf("found %q", w)
			}
		}
	})
}

func TestCountsAreKeptToASixteenth(t *testing.T) {
	last := 0
	for n := int64(1); n < 15<<27; n += n/50 + 1 {
		got := expandCount(shrinkCount(uint32(n)))
		if miss := int64(got) - n; max(miss, -miss) > n/16 || got < last {
			t.Fatalf("%d is stored as %d, after %d", n, got, last)
		}
		last = got
	}
	if got := expandCount(shrinkCount(1<<32 - 1)); got != 15<<27 {
		t.Errorf("the largest count is stored as %d", got)
	}
}

func TestLargestList(t *testing.T) {
	entries := make([]Entry, MaxWords+1)
	for i := range entries {
		entries[i] = Entry{Word: fmt.Sprint(i), Count: 1}
	}
	if _, err := Build(entries[:MaxWords], nil, nil); err != nil {
		t.Error(err)
	}
	if _, err := Build(entries, nil, nil); !errors.Is(err, fault.ErrLimit) {
		t.Errorf("one word too many: %v", err)
	}
}

func TestBuildRefuses(t *testing.T) {
	for name, entries := range map[string][]Entry{
		"an empty word":   {{Count: 1}},
		"a long word":     {{Word: strings.Repeat("a", MaxWordLen+1), Count: 1}},
		"a repeated word": {{Word: "a", Count: 1}, {Word: "a", Count: 1}},
		"a count of 0":    {{Word: "a"}},
		"rising counts":   {{Word: "a", Count: 1}, {Word: "b", Count: 2}},
	} {
		if _, err := Build(entries, nil, nil); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func TestOpenRefuses(t *testing.T) {
	const index = headerSize + 4*recordSize
	const text = index + 7*slotSize
	for _, c := range []struct {
		name  string
		at    int
		value byte
		want  error
	}{
		{"another kind of file", 0, 'x', fault.ErrUnsupported},
		{"a later version", 8, 2, fault.ErrUnsupported},
		{"a huge section", 31, 0xFF, fault.ErrTruncated},
		{"bytes left over", 28, 1, fault.ErrCorrupt},
		{"a word outside the text", headerSize + 1, 1, fault.ErrCorrupt},
		{"a count out of range", headerSize + 4, 232, fault.ErrCorrupt},
		{"a slot past the list", index, 5, fault.ErrCorrupt},
		{"a word that the index misses", text, 'x', fault.ErrCorrupt},
		{"a pair that is no character", text + 6 + 2, 0x20, fault.ErrCorrupt},
	} {
		data := example(t)
		data[c.at] = c.value
		if _, err := Open(string(reseal(data))); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, err, c.want)
		}
	}
}

func TestAnyDamageIsNoticed(t *testing.T) {
	data := example(t)
	for i := range data {
		if _, err := Open(string(data[:i])); err == nil {
			t.Errorf("cut at %d: accepted", i)
		}
		data[i] ^= 0x10
		if _, err := Open(string(data)); err == nil {
			t.Errorf("byte %d changed: accepted", i)
		}
		data[i] ^= 0x10
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(example(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) >= checksumSize {
			data = reseal(data)
		}
		file, err := Open(string(data))
		if err != nil {
			return
		}
		for i := range file.Len() {
			if at, ok := file.Lookup([]byte(file.Word(i))); !ok || at != i || file.Count(i) < 1 {
				t.Fatalf("word %d is found at %d (%v), with count %d", i, at, ok, file.Count(i))
			}
		}
		if at, ok := file.Lookup(data); ok {
			t.Fatalf("the whole file is found as word %d", at)
		}
	})
}
