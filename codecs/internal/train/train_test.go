package train

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/codecs/internal/mixtest"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/static"
)

func TestTrainIsReproducibleAndKeepsToItsSize(t *testing.T) {
	first, err := Train(t.Context(), mixtest.TrainingTexts(), minDictionary)
	if err != nil {
		t.Fatal(err)
	}
	second, err := Train(t.Context(), mixtest.TrainingTexts(), minDictionary)
	if err != nil || !bytes.Equal(first, second) || len(second) > minDictionary {
		t.Errorf("files of %d and %d bytes, %v", len(first), len(second), err)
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
		"one text":       {[]string{string(mixtest.Prose(1, 5000, 72))}, true},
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
			mixtest.RoundTrip(t, []byte("One “two” three\x00"), mix.Options{Level: 5, Static: d})
		}
	}
}

func TestUnknownRecipeInADictionaryIsUnsupported(t *testing.T) {
	pieces, _ := cut([][]byte{[]byte("one two"), []byte("one two")})
	small, err := newTrainer(t.Context(), pieces, 100)
	if err != nil {
		t.Fatal(err)
	}
	file, err := small.file(&[mix.Streams]predict.AdviceTable{mix.GapStream: {Mask: 1 << 16}})
	if err != nil {
		t.Fatal(err)
	}
	d, err := static.Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	if err := mix.Encode(t.Context(), io.Discard, []byte("one"), mix.Options{Level: 5, Static: d}); !errors.Is(err, fault.ErrUnsupported) {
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
	seed := mix.Section{Symbols: small.symbols}
	seed.Advice[mix.WordStream] = predict.AdviceTable{Mask: 3, Groups: strings.Repeat("\x01", predict.GroupSize)}
	f.Add(seed.Append(nil))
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
		if err := mix.Encode(t.Context(), io.Discard, src, mix.Options{Level: 5, Static: d}); err == nil {
			mixtest.RoundTrip(t, src, mix.Options{Level: 5, Static: d})
		} else if !mixtest.Refusal(err) {
			t.Error(err)
		}
	})
}
