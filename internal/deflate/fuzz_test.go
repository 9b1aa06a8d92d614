package deflate

import (
	"bytes"
	"compress/flate"
	"errors"
	"io"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
)

const fuzzLimit = 1 << 16

func fuzzSeeds(f *testing.F) (runs []run) {
	for seed := range uint64(8) {
		stream, _, _ := oddStream(seed, 3, 40)
		runs = append(runs, inflated(stream, Start{}, fuzzLimit))
	}
	for _, level := range []int{1, 6} {
		runs = append(runs, inflated(compress(sampleText(f)[:800], level, 0), Start{}, fuzzLimit))
	}
	return runs
}

// FuzzSplit holds that whatever inflates comes back bit for bit, and that
// steps and the standard library read the same text.
func FuzzSplit(f *testing.F) {
	for _, r := range fuzzSeeds(f) {
		f.Add(r.src, []byte{}, uint8(0))
	}
	var s Splitter
	var j Joiner
	f.Fuzz(func(t *testing.T, src, window []byte, bit uint8) {
		r := inflated(src, Start{int(bit % 8), window}, fuzzLimit)
		if r.end.Bits > 0 {
			checkJoin(t, &j, split(t, &s, r), r)
		}
		if r.start.Bit > 0 || len(window) > 0 || r.end.Stop == Limit {
			return
		}
		if _, text, stop := blockEnds(src); stop != r.end.Stop || !bytes.Equal(text, r.plain) {
			t.Fatalf("steps read %d bytes with stop %d, and Inflate %d with %+v", len(text), stop, len(r.plain), r.end)
		}
		if text, err := io.ReadAll(flate.NewReader(bytes.NewReader(src))); err == nil && (r.end.Stop != Final || !bytes.Equal(text, r.plain)) {
			t.Fatalf("the library reads %d bytes, and Inflate %d with %+v", len(text), len(r.plain), r.end)
		}
	})
}

// FuzzJoin holds that any recipe is refused, or gives a stream of the text.
func FuzzJoin(f *testing.F) {
	var s Splitter
	for _, r := range fuzzSeeds(f) {
		f.Add(split(f, &s, r), []byte{}, r.plain)
	}
	var j Joiner
	f.Fuzz(func(t *testing.T, recipe, window, plain []byte) {
		const limit = 4 << 10
		j.Reset(recipe)
		src, err := j.Next(t.Context(), nil, window, plain, limit)
		if err != nil {
			if !errors.Is(err, fault.ErrCorrupt) {
				t.Fatal(err)
			}
			return
		}
		j.Reset(recipe)
		bit, _ := j.s.begin(window, plain, 0, 0)
		if r := inflated(src, Start{bit, window}, len(plain)); len(src) > limit || !bytes.Equal(r.plain, plain) {
			t.Fatalf("%d bytes inflate to %d with %+v, want %d", len(src), len(r.plain), r.end, len(plain))
		}
	})
}
