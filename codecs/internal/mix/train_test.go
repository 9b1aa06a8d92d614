package mix

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/static"
)

func trainingTexts() (texts [][]byte) {
	for seed := range uint64(12) {
		texts = append(texts, prose(100+seed, 6000, 72))
	}
	return texts
}

var trainOnce = sync.OnceValues(func() ([]byte, error) {
	return Train(context.Background(), trainingTexts(), minDictionary)
})

func trained(t testing.TB) *static.Dictionary {
	t.Helper()
	file, err := trainOnce()
	if err != nil {
		t.Fatal(err)
	}
	d, err := static.Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestTrainIsReproducibleAndKeepsToItsSize(t *testing.T) {
	first, _ := trainOnce()
	second, err := Train(t.Context(), trainingTexts(), minDictionary)
	if err != nil || !bytes.Equal(first, second) || len(second) > minDictionary {
		t.Errorf("files of %d and %d bytes, %v", len(first), len(second), err)
	}
}

func TestDictionaryHelpsWhateverTheQuotesAndWrapping(t *testing.T) {
	d := trained(t)
	curly := strings.NewReplacer(` "`, " “", "\n\"", "\n“", `"`, "”", "'", "’")
	for name, src := range map[string][]byte{
		"alike":     prose(1, 4000, 72),
		"unwrapped": prose(1, 4000, 1<<30),
		"curly":     []byte(curly.Replace(string(prose(1, 4000, 72)))),
	} {
		with, without := len(roundTrip(t, src, Options{Static: d})), len(roundTrip(t, src, Options{}))
		if with > without*4/5 {
			t.Errorf("%s: %d bytes with the dictionary, %d without", name, with, without)
		}
	}
}

func TestPick(t *testing.T) {
	candidates := []*static.Dictionary{trained(t)}
	if Pick(prose(1, 100_000, 72)[:5000], text.UTF8, candidates, 0) == nil {
		t.Error("no dictionary is picked for a text like its own")
	}
	if Pick([]byte(strings.Repeat("совсем другой язык; ", 50)), text.UTF8, candidates, 0) != nil {
		t.Error("a dictionary is picked for another language")
	}
}

func TestTrainOnLittle(t *testing.T) {
	for name, c := range map[string]struct {
		texts []string
		ok    bool
	}{
		"nothing":        {nil, false},
		"empty":          {[]string{"", ""}, false},
		"nothing shared": {[]string{"one", "two"}, false},
		"one word":       {[]string{"one", "one"}, true},
		"one text":       {[]string{string(prose(1, 5000, 72))}, true},
	} {
		var texts [][]byte
		for _, s := range c.texts {
			texts = append(texts, []byte(s))
		}
		file, err := Train(t.Context(), texts, minDictionary)
		if (err == nil) != c.ok {
			t.Fatalf("%s: got %v", name, err)
		}
		if c.ok {
			d, err := static.Parse(file)
			if err != nil {
				t.Fatal(err)
			}
			roundTrip(t, []byte("One “two” three\x00"), Options{Static: d})
		}
	}
}

func TestUnknownRecipeInADictionaryIsUnsupported(t *testing.T) {
	pieces, _ := cut([][]byte{[]byte("one two"), []byte("one two")})
	small, err := newTrainer(t.Context(), pieces, 100)
	if err != nil {
		t.Fatal(err)
	}
	file, err := small.file(&[streams]adviceTable{gapStream: {contexts: 1 << 16}})
	if err != nil {
		t.Fatal(err)
	}
	d, err := static.Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	if err := Encode(t.Context(), io.Discard, []byte("one"), Options{Static: d}); !errors.Is(err, fault.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
}

// FuzzPrior packs with a model section that may be anything. What it accepts
// must round-trip.
func FuzzPrior(f *testing.F) {
	pieces, _ := cut([][]byte{[]byte("The cat saw \"it\".\n\nOnce"), []byte("The cat took \"it\".\n\n")})
	small, err := newTrainer(f.Context(), pieces, 100)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(appendStreams(small.start, &[streams]adviceTable{{3, strings.Repeat("\x01", groupSize)}}, &small.weightsOf))
	src := []byte("The cat saw “it”, and it saw THE cat.\n\nOnce.")
	f.Fuzz(func(t *testing.T, model []byte) {
		file, err := wordlist.Build(small.entries, nil, model)
		if err != nil {
			t.Fatal(err)
		}
		d, err := static.Parse(file)
		if err != nil {
			t.Fatal(err)
		}
		if err := Encode(t.Context(), io.Discard, src, Options{Static: d}); err == nil {
			roundTrip(t, src, Options{Static: d})
		} else if !refusal(err) {
			t.Error(err)
		}
	})
}
