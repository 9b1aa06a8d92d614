package deflate

import (
	"bytes"
	"compress/flate"
	"io"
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
		var s Scanner
		n, _ := s.Scan(src)
		if _, e := s.Scan(src[n:]); e != Damage {
			t.Errorf("%s: the scanner reports %d", name, e)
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

// scan feeds src to s in pieces, and returns the block ends and the last event.
func scan(t rapid.TB, s *Scanner, src, text []byte, size int) (ends []blockEnd, e Event) {
	s.Reset()
	for taken := 0; e < StreamEnd && (taken < len(src) || e == BlockEnd); {
		var n int
		n, e = s.Scan(src[taken:min(taken+size, len(src))])
		if taken += n; e != BlockEnd && e != StreamEnd {
			continue
		}
		ends = append(ends, blockEnd{s.Bits(), int(s.Plain())})
		if (End{Bits: s.Bits()}).Bytes() != taken || !bytes.Equal(s.Window(), lastWindow(text[:s.Plain()])) {
			t.Fatalf("at bit %d, %d bytes are taken, or the window is wrong", s.Bits(), taken)
		}
	}
	return ends, e
}

func TestScannerFindsBlockEnds(t *testing.T) {
	var s Scanner
	check := func(t rapid.TB, stream, text []byte, want []blockEnd, size int) {
		ends, e := scan(t, &s, append(stream, "trailer"...), text, size)
		if e != StreamEnd || len(ends) != len(want) {
			t.Fatalf("got event %d after %d blocks of %d", e, len(ends), len(want))
		}
		for i := range want {
			if ends[i] != want[i] {
				t.Fatalf("block %d ends at %v, want %v", i, ends[i], want[i])
			}
		}
		if n, e := s.Scan([]byte("more")); n != 0 || e != StreamEnd {
			t.Fatalf("after the end, took %d bytes with event %d", n, e)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		stream, text, ends := drawOdd(t)
		check(t, stream, text, ends, rapid.IntRange(1, 3*bridge).Draw(t, "piece"))
	})
	stream, text, ends := oddStream(1, 12, 40000)
	if len(text) < 2*scanBuffer {
		t.Fatal("the text is too short to move the window")
	}
	check(t, stream, text, ends, 5000)
}
