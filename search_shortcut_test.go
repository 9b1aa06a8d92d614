package tarc

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/wordrep"
)

// Only decoding can check the hash of a file's content. So with a wrong one, a
// search succeeds exactly if it takes a shortcut.
func TestSearchTakesTheShortcuts(t *testing.T) {
	hay := strings.Repeat("the river ran by the mill\n", 200)
	mix, dense := Options{Codec: codecs.Mix}, Options{Codec: codecs.Store, Layout: wordrep.Dense}
	const decoded = -1
	for name, c := range map[string]struct {
		options Options
		pattern string
		matches int64
	}{
		"mix skips the block":       {mix, "zebra", 0},
		"mix decodes for a match":   {mix, "needle", decoded},
		"dense skips the block":     {dense, "zebra", 0},
		"dense searches codewords":  {dense, "needle", 1},
		"so it does behind zstd":    {Options{Codec: codecs.Zstd, Layout: wordrep.Dense}, "needle", 1},
		"dense decodes for a class": {dense, "[a-z]{6}", decoded},
	} {
		var archive bytes.Buffer
		w, err := NewWriter(t.Context(), &archive, c.options)
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(w.AddFS(fstest.MapFS{"f": {Data: []byte(hay + "a needle\n" + hay)}}), w.Close()); err != nil {
			t.Fatal(err)
		}
		r, err := NewReader(t.Context(), bytes.NewReader(archive.Bytes()), int64(archive.Len()), ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		r.Blocks[0].chunks[0].pieces[0].hash ^= 1
		var got int64
		err = r.Search(Query{Pattern: c.pattern, Words: true, Done: func(_ *Header, matches int64, err error) error {
			if got = matches; errors.Is(err, ErrCorrupt) {
				got, err = decoded, nil
			}
			return err
		}}, nil)
		if err != nil || got != c.matches {
			t.Errorf("%s: got %d, %v; want %d, where %d means decoded", name, got, err, c.matches, decoded)
		}
	}
}
