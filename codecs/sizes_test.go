package codecs

import (
	"os"
	"testing"

	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/static/builtin"
	"github.com/tarc-project/tarc/wordrep"
)

// These sizes need no corpus, so they are checked in every run. The samples are
// short and in many scripts; the story is long enough for a model to learn.
func TestSampleSizes(t *testing.T) {
	const slack = 2 // per cent above the measured size. Measure again after a gain
	entries, err := os.ReadDir("../testdata/texts")
	if err != nil {
		t.Fatal(err)
	}
	var samples [][]byte
	for _, e := range entries {
		samples = append(samples, sample(t, e.Name()))
	}
	english, err := builtin.Dictionary("en")
	if err != nil {
		t.Fatal(err)
	}
	long := story(t, 60_000)
	for name, c := range map[string]struct {
		settings       Settings
		samples, story int
	}{
		"level 1": {Settings{Level: 1}, 5911, 10263},
		"level 2": {Settings{Level: 2}, 5526, 9105},
		"level 3": {Settings{Level: 3}, 5260, 8121},
		"level 4": {Settings{Level: 4}, 4595, 6777},
		"level 5": {Settings{Level: 5}, 4161, 6145},
		"level 6": {Settings{Level: 6}, 4171, 6060},
		"level 7": {Settings{Level: 7}, 4116, 5958},
		"level 8": {Settings{Level: 8}, 4082, 5932},
		"level 9": {Settings{Level: 9}, 4086, 5928},
		"store":   {Settings{Codec: Store}, 7727, 14355},
		"xz":      {Settings{Codec: XZ}, 4973, 8159},
		"cm":      {Settings{Codec: CM}, 4040, 6018},
		"etdc":    {Settings{Codec: ETDC}, 9037, 14666},
		"huffman": {Settings{Codec: Huffman}, 8917, 14494},
		"repair":  {Settings{Codec: RePair}, 6151, 4863},
		"classic": {Settings{Codec: Zstd, Layout: wordrep.Classic}, 5548, 7640},
		"english": {Settings{Dictionaries: []*static.Dictionary{english}}, 3997, 6076},
	} {
		c.settings.NoVerify = true
		a, b := len(pack(t, c.settings, samples...).payload), len(pack(t, c.settings, long).payload)
		if a*100 > c.samples*(100+slack) || b*100 > c.story*(100+slack) {
			t.Errorf("%s: %d and %d bytes, where %d and %d were measured", name, a, b, c.samples, c.story)
		}
	}
}
