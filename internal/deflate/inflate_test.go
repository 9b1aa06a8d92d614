package deflate

import (
	"bytes"
	"compress/flate"
	"io"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestInflateAgreesWithLibrary(t *testing.T) {
	var f Inflater
	for name, stream := range samples(t) {
		if name == "odd" || name == "pieces" {
			continue // the library refuses incomplete codes
		}
		want, err := io.ReadAll(flate.NewReader(bytes.NewReader(stream)))
		if err != nil {
			t.Fatal(name, err)
		}
		got, end := f.Inflate([]byte("kept"), append(stream, "trailer"...), Start{}, len(want))
		if string(got) != "kept"+string(want) || end.Stop != Final || end.Bytes() != len(stream) {
			t.Errorf("%s: got %d bytes and %+v, want %d bytes from %d", name, len(got), end, len(want), len(stream))
		}
	}
}

func TestInflateGivesWholeBlocks(t *testing.T) {
	var f Inflater
	rapid.Check(t, func(t *rapid.T) {
		stream, text, ends := drawOdd(t)
		limit := len(text) - rapid.IntRange(0, len(text)).Draw(t, "under")
		src := stream
		if rapid.Bool().Draw(t, "cut") {
			src, limit = stream[:rapid.IntRange(0, len(stream)).Draw(t, "size")], len(text)
		}
		want, plain := End{Stop: Final}, 0
		for _, e := range ends {
			if e.plain > limit {
				want.Stop = Limit
				break
			}
			if e.bits > 8*int64(len(src)) {
				want.Stop = Short
				break
			}
			want.Bits, plain = e.bits, e.plain
		}
		if got, end := f.Inflate(nil, src, Start{}, limit); end != want || !bytes.Equal(got, text[:plain]) {
			t.Fatalf("got %d bytes and %+v, want %d and %+v", len(got), end, plain, want)
		}
		if got := f.Peek([]byte("x"), stream, Start{}, limit); string(got) != "x"+string(text[:limit]) {
			t.Fatalf("a peek at %d bytes gave %d, or the wrong ones", limit, len(got)-1)
		}
	})
}

func TestDamage(t *testing.T) {
	const good = "\x00\x01\x00\xfe\xffa" // a stored block
	for name, bad := range map[string]string{
		"block of kind 3":         "\x07",
		"stored sizes disagree":   "\x01\x01\x00\x00\x00",
		"match before the start":  "\x03\x42\x00",
		"length symbol 286":       "\x1b\x03",
		"distance symbol 30":      "\x03\x3e",
		"too many words":          "\x05\x00\x92\x04",
		"repeat of no length":     "\x05\x00\x02\x24",
		"more lengths than given": "\x05\x00\x80\xe4\xff\xff\xff",
	} {
		src := []byte(good + bad + "\x00\x00\x00\x00\x00\x00\x00\x00")
		text, end := new(Inflater).Inflate(nil, src, Start{}, 1000)
		if string(text) != "a" || end != (End{48, Damaged}) {
			t.Errorf("%s: got %q and %+v", name, text, end)
		}
	}
}

func TestBombIsGivenUp(t *testing.T) {
	bomb := compress(make([]byte, 8<<20), flate.BestCompression, 0)
	text, end := new(Inflater).Inflate(nil, bomb, Start{}, 10000)
	if end != (End{0, Limit}) || cap(text) > 20000 {
		t.Errorf("got %+v, with room for %d bytes", end, cap(text))
	}
}

// blockEnds steps through src, and returns its text and why that is no longer.
func blockEnds(src []byte) (ends []blockEnd, text []byte, stop Stop) {
	var f Inflater
	for at := int64(0); ; {
		step, end := f.Step(nil, src[at/8:], Start{int(at % 8), text}, 0, MaxPlain)
		if end.Bits > 0 {
			at, text = at&^7+end.Bits, append(text, step...)
			ends = append(ends, blockEnd{at, len(text)})
		}
		if end.Stop != Limit {
			return ends, text, end.Stop
		}
	}
}

func TestStepFindsEachBlock(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stream, text, want := drawOdd(t)
		ends, got, stop := blockEnds(append(stream, "trailer"...))
		if stop != Final || !slices.Equal(ends, want) || !bytes.Equal(got, text) {
			t.Fatalf("stop %d after %v, want %v with their text", stop, ends, want)
		}
	})
}
