package deflate

import (
	"bytes"
	"compress/flate"
	"context"
	"encoding/hex"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unsafe"

	other "github.com/klauspost/compress/flate"
	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/seeded"
)

func init() { seeded.Checks(40) }

func readFile(t testing.TB, name string) []byte {
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// samples returns the streams in testdata by name.
func samples(t testing.TB) map[string][]byte {
	names, _ := filepath.Glob("testdata/*.deflate")
	streams := map[string][]byte{}
	for _, name := range names {
		streams[strings.TrimSuffix(filepath.Base(name), ".deflate")] = readFile(t, name)
	}
	return streams
}

func sampleText(t testing.TB) []byte {
	return inflated(readFile(t, "testdata/gzip-9.deflate"), Start{}, MaxPlain).plain
}

// compress uses the standard library, and flushes after so many bytes unless 0.
func compress(text []byte, level, flush int) []byte {
	var b bytes.Buffer
	w, _ := flate.NewWriter(&b, level)
	for ; flush > 0 && len(text) > flush; text = text[flush:] {
		_, _ = w.Write(text[:flush])
		_ = w.Flush()
	}
	_, _ = w.Write(text)
	_ = w.Close()
	return b.Bytes()
}

func drawOdd(t *rapid.T) (stream, text []byte, ends []blockEnd) {
	return oddStream(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 8).Draw(t, "blocks"), rapid.IntRange(0, 3000).Draw(t, "tokens"))
}

// A run is what Inflate was given and what it found.
type run struct {
	src, plain []byte
	start      Start
	end        End
}

func inflated(src []byte, start Start, limit int) run {
	plain, end := new(Inflater).Inflate(nil, src, start, limit)
	return run{src[:end.Bytes()], plain, start, end}
}

// cut returns the runs that stream falls into at the given ends of blocks.
func cut(stream, text []byte, ends []blockEnd) (runs []run) {
	var from blockEnd
	for _, to := range ends {
		start := Start{int(from.bits % 8), text[:from.plain]}
		runs = append(runs, inflated(stream[from.bits/8:(to.bits+7)/8], start, MaxPlain))
		from = to
	}
	return runs
}

func split(t rapid.TB, s *Splitter, runs ...run) []byte {
	for _, r := range runs {
		if err := s.Add(context.Background(), r.src, r.start, r.end, r.plain); err != nil {
			t.Fatal(err)
		}
	}
	return s.Recipe()
}

func checkJoin(t rapid.TB, j *Joiner, recipe []byte, runs ...run) {
	j.Reset(recipe)
	for i, r := range runs {
		got, err := j.Next(context.Background(), []byte("x"), r.start.Window, r.plain, len(r.src))
		if err != nil || string(got) != "x"+string(r.src) {
			t.Fatalf("run %d of %d bytes came back as %d others: %v", i, len(r.src), len(got)-1, err)
		}
	}
}

// roundTrip returns the size of the recipe.
func roundTrip(t rapid.TB, runs ...run) int {
	recipe := split(t, new(Splitter), runs...)
	checkJoin(t, new(Joiner), recipe, runs...)
	return len(recipe)
}

func TestRecipeSizes(t *testing.T) {
	streams := samples(t)
	for name, most := range map[string]int{
		"gzip-1": 30, "gzip-9": 30, "info-zip": 20, "java": 25, "pigz": 30, "go-1": 130,
		"libdeflate-6": 300, "libdeflate-9": 300, "7-zip": 700, "zopfli": 1100,
	} {
		if n := roundTrip(t, inflated(streams[name], Start{}, MaxPlain)); n > most {
			t.Errorf("%s: the recipe takes %d bytes, want at most %d", name, n, most)
		}
	}
}

func TestKnownRunsCostLittle(t *testing.T) {
	r := inflated(samples(t)["gzip-9"], Start{}, MaxPlain)
	if one, many := roundTrip(t, r), roundTrip(t, slices.Repeat([]run{r}, 21)...); many > one+20 {
		t.Errorf("one run takes %d bytes, and 20 more take %d", one, many-one)
	}
}

func TestEncodersAreToldApart(t *testing.T) {
	var runs []run
	apart, streams := 0, samples(t)
	for _, name := range []string{"zopfli", "gzip-1", "libdeflate-6", "gzip-9", "go-1", "info-zip"} {
		runs = append(runs, inflated(streams[name], Start{}, MaxPlain))
		apart += roundTrip(t, runs[len(runs)-1])
	}
	if together := roundTrip(t, slices.Repeat(runs, 3)...); together > 3*apart*11/10 {
		t.Errorf("in turns the runs take %d bytes, and apart %d", together, 3*apart)
	}
}

func TestPredictionWithinAStream(t *testing.T) {
	stream, text := samples(t)["java"], sampleText(t)
	ends, _, _ := blockEnds(stream)
	runs := cut(stream, text, []blockEnd{ends[0], ends[len(ends)-1]})
	if n := roundTrip(t, runs[1]); runs[1].start.Bit == 0 || n > 30 {
		t.Errorf("a run from bit %d takes %d bytes", runs[1].start.Bit, n)
	}
}

func TestOddStreams(t *testing.T) {
	// They are reused, since what an earlier recipe leaves must not matter.
	var s Splitter
	var j Joiner
	rapid.Check(t, func(t *rapid.T) {
		stream, text, ends := drawOdd(t)
		cuts := slices.DeleteFunc(ends[:len(ends)-1], func(blockEnd) bool { return rapid.Bool().Draw(t, "joined") })
		runs := append(cut(stream, text, cuts), inflated(stream, Start{}, MaxPlain))
		checkJoin(t, &j, split(t, &s, runs...), runs...)
	})
}

func TestLibraryStreams(t *testing.T) {
	var s Splitter
	prose := bytes.Repeat(sampleText(t), 2)
	rapid.Check(t, func(t *rapid.T) {
		text := prose[:rapid.IntRange(0, len(prose)).Draw(t, "size")]
		level := rapid.IntRange(flate.HuffmanOnly, flate.BestCompression).Draw(t, "level")
		stream := compress(text, level, 100*rapid.IntRange(0, 400).Draw(t, "flush"))
		if rapid.Bool().Draw(t, "other") {
			var b bytes.Buffer
			w, _ := other.NewWriter(&b, level)
			_, _ = w.Write(text)
			_ = w.Close()
			stream = b.Bytes()
		}
		ends, _, _ := blockEnds(stream)
		runs := append(cut(stream, text, ends[:min(len(ends), 3)]), inflated(stream, Start{}, MaxPlain))
		checkJoin(t, new(Joiner), split(t, &s, runs...), runs...)
	})
}

// The fitter tries few profiles, but any that the format allows must work.
func TestAnyProfile(t *testing.T) {
	var s Splitter
	streams := samples(t)
	rapid.Check(t, func(t *rapid.T) {
		var p profile
		for _, s := range p.settings() {
			*s.value = rapid.IntRange(s.least, s.most).Draw(t, "setting")
		}
		if !p.valid() {
			p.insert, p.key, p.depth = maxMatch, 4, min(p.depth, maxPlanDepth)
		}
		defer func(first profile) { firstProfile = first }(firstProfile)
		firstProfile = p

		stream, text, ends := drawOdd(t)
		runs := append(cut(stream, text, ends[:1]), inflated(stream, Start{}, MaxPlain), inflated(streams["java"], Start{}, 9000))
		s.Reset()
		checkJoin(t, new(Joiner), split(t, &s, runs...), runs...)
	})
}

func TestBlocksOfSeveralPieces(t *testing.T) {
	for i, size := range []int{maxPiece, maxPiece + 1} {
		w := newOddWriter(uint64(i))
		w.write(1|uint64(dynamic)<<1, 3)
		w.huffman(dynamic, size)
		w.align(0)
		r := inflated(w.dst, Start{}, MaxPlain)
		if !bytes.Equal(r.plain, w.text) {
			t.Fatalf("%d tokens do not inflate", size)
		}
		roundTrip(t, r)
	}
}

// goldenRuns returns the runs of testdata/all.recipe.
func goldenRuns(t testing.TB) (runs []run) {
	streams := samples(t)
	for _, name := range slices.Sorted(maps.Keys(streams)) {
		whole := inflated(streams[name], Start{}, MaxPlain)
		runs = append(runs, whole)
		if ends, _, _ := blockEnds(whole.src); len(ends) > 1 {
			runs = append(runs, cut(whole.src, whole.plain, []blockEnd{ends[0], ends[len(ends)-1]})[1])
		}
	}
	return runs
}

func TestGoldenRecipe(t *testing.T) {
	checkJoin(t, new(Joiner), readFile(t, "testdata/all.recipe"), goldenRuns(t)...)
}

func TestSpecExample(t *testing.T) {
	_, example, _ := strings.Cut(string(readFile(t, "../../spec/deflate.md")), "\n## Example\n")
	field := func(name string) string {
		_, rest, _ := strings.Cut(example, "\n"+name+":")
		line, _, _ := strings.Cut(rest, "\n")
		return strings.TrimSpace(line)
	}
	unhex := func(name string) []byte {
		data, err := hex.DecodeString(strings.ReplaceAll(field(name), " ", ""))
		if err != nil || len(data) == 0 {
			t.Fatalf("the example has no %s: %v", name, err)
		}
		return data
	}
	checkJoin(t, new(Joiner), unhex("recipe"), run{src: unhex("run"), plain: []byte(field("text"))})
}

func TestJoinRefuses(t *testing.T) {
	r := inflated(samples(t)["java"], Start{}, MaxPlain)
	recipe := split(t, new(Splitter), r)
	for name, c := range map[string]struct {
		plain []byte
		limit int
	}{
		"over the limit":  {r.plain, len(r.src) - 1},
		"too little text": {r.plain[:100], len(r.src)},
	} {
		var j Joiner
		j.Reset(recipe)
		if got, err := j.Next(t.Context(), nil, nil, c.plain, c.limit); !errors.Is(err, fault.ErrCorrupt) || len(got) > 0 {
			t.Errorf("%s: got %d bytes and %v", name, len(got), err)
		}
		if _, err := j.Next(t.Context(), nil, nil, r.plain, len(r.src)); err == nil {
			t.Errorf("%s: the error does not stick", name)
		}
	}
}

func TestAddRefusesAnotherText(t *testing.T) {
	r := inflated(samples(t)["gzip-1"], Start{}, MaxPlain)
	for at := 0; at < len(r.plain); at += 3001 {
		plain := slices.Clone(r.plain)
		plain[at]++
		if err := new(Splitter).Add(t.Context(), r.src, r.start, r.end, plain); err == nil {
			t.Errorf("a change at %d went unnoticed", at)
		}
	}
}

// A fuse is a context that is cancelled once it has been asked so many times.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancelWithinABlock(t *testing.T) {
	r := inflated(samples(t)["gzip-9"], Start{}, MaxPlain)
	if err := new(Splitter).Add(&fuse{t.Context(), 5}, r.src, r.start, r.end, r.plain); !errors.Is(err, context.Canceled) {
		t.Errorf("Add gave %v", err)
	}
	var j Joiner
	j.Reset(split(t, new(Splitter), r))
	if _, err := j.Next(&fuse{t.Context(), 5}, nil, nil, r.plain, len(r.src)); !errors.Is(err, context.Canceled) {
		t.Errorf("Next gave %v", err)
	}
}

func TestMemory(t *testing.T) {
	const slack = 64 << 10 // for the small slices
	if size := max(unsafe.Sizeof(splitter{}), unsafe.Sizeof(joiner{})) + 4*maxPiece + slack; size > Memory {
		t.Errorf("%d bytes are held, and %d declared", size, Memory)
	}
	r := inflated(compress(sampleText(t)[:2000], flate.DefaultCompression, 0), Start{}, MaxPlain)
	var j Joiner
	recipe, dst := split(t, new(Splitter), r), make([]byte, 0, len(r.src))
	if n := testing.AllocsPerRun(5, func() {
		j.Reset(recipe)
		_, _ = j.Next(t.Context(), dst, nil, r.plain, len(r.src))
	}); n > 1 {
		t.Errorf("a small run makes %v allocations", n)
	}
}
