package tarc

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/internal/search"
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
		"wide skips the block":      {Options{Codec: codecs.Wide}, "zebra", 0},
		"wide decodes for a match":  {Options{Codec: codecs.Wide}, "needle", decoded},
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

// Here too a wrong hash shows which blocks are decoded.
func TestContextDecodesOnlyTheBlocksThatHoldIt(t *testing.T) {
	const blockLines, blocks = 128, 7
	var lines []string
	for i := range blockLines * blocks {
		lines = append(lines, fmt.Sprintf("the river ran by the mill %05d", i+1))
	}
	const needle = 3*blockLines + 10 // its number
	lines[needle-1] = strings.Replace(lines[needle-1], "river", "zebra", 1)
	pattern, err := search.Compile("zebra", search.Syntax{Words: true})
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range []Options{{Codec: codecs.Mix, Level: 4}, {Codec: codecs.Store, Layout: wordrep.Dense}} {
		o.BlockSize = blockLines * (len(lines[0]) + 1)
		archive, err := Compress(t.Context(), []byte(strings.Join(lines, "\n")+"\n"), o)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range []struct{ before, after, first, last int }{ // the last two are the blocks needed
			{9, blockLines - 10, 3, 3}, {10, 0, 2, 3}, {0, blockLines - 9, 3, 4}, {blockLines + 10, 2 * blockLines, 1, 5},
		} {
			var got []string
			ctx := search.WithJob(t.Context(), &search.Job[*Header]{
				Search: &search.Search{Pattern: pattern, Lines: true, Numbers: true, Before: int64(c.before), After: int64(c.after), MaxLine: 1 << 20},
				Line:   func(_ *Header, l search.Line) error { got = append(got, string(l.Text)); return nil },
			})
			r, err := NewReader(ctx, bytes.NewReader(archive), int64(len(archive)), ReadOptions{})
			if err != nil || len(r.Blocks) != blocks {
				t.Fatal(r, err)
			}
			for _, b := range slices.Concat(r.Blocks[:c.first], r.Blocks[c.last+1:]) {
				b.chunks[0].pieces[0].hash ^= 1
			}
			if err := r.Search(Query{}, nil); err != nil || !slices.Equal(got, lines[needle-1-c.before:needle+c.after]) {
				t.Errorf("%v, %+v: %d lines, %v", o.Codec, c, len(got), err)
			}
		}
	}
}
