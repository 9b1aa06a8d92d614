package mix_test

import (
	"context"
	"strings"
	"sync"
	"testing"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/codecs/internal/mixtest"
	"github.com/tarc-project/tarc/codecs/internal/train"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/static"
)

var trainOnce = sync.OnceValues(func() ([]byte, error) {
	return train.Train(context.Background(), mixtest.TrainingTexts(), 512<<10)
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

func TestDictionaryHelpsWhateverTheQuotesAndWrapping(t *testing.T) {
	d := trained(t)
	curly := strings.NewReplacer(` "`, " “", "\n\"", "\n“", `"`, "”", "'", "’")
	for name, src := range map[string][]byte{
		"alike":     mixtest.Prose(1, 4000, 72),
		"unwrapped": mixtest.Prose(1, 4000, 1<<30),
		"curly":     []byte(curly.Replace(string(mixtest.Prose(1, 4000, 72)))),
	} {
		with, without := len(mixtest.RoundTrip(t, src, mix.Options{Level: codecs.DefaultLevel, Static: d})), len(mixtest.RoundTrip(t, src, mix.Options{Level: codecs.DefaultLevel}))
		if with > without*4/5 {
			t.Errorf("%s: %d bytes with the dictionary, %d without", name, with, without)
		}
	}
}

func TestPick(t *testing.T) {
	candidates := []*static.Dictionary{trained(t)}
	if mix.Pick(mixtest.Prose(1, 100_000, 72)[:5000], text.UTF8, candidates, codecs.DefaultLevel) == nil {
		t.Error("no dictionary is picked for a text like its own")
	}
	if mix.Pick([]byte(strings.Repeat("совсем другой язык; ", 50)), text.UTF8, candidates, codecs.DefaultLevel) != nil {
		t.Error("a dictionary is picked for another language")
	}
}
