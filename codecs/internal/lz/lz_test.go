package lz

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/wordrep"
)

var (
	layouts = []wordrep.Layout{wordrep.Default, wordrep.None, wordrep.Classic, wordrep.Dense}
	prose   = []byte(strings.Repeat("The river rose, and the Ferry stayed on the far bank.\r\nNobody crossed the river. ", 4))
)

func roundTrip(t *testing.T, src []byte, o Options) (payload []byte) {
	t.Helper()
	payload, err := Encode(t.Context(), src, o)
	got := make([]byte, len(src))
	if err == nil {
		err = Decode(t.Context(), got, payload, o.Backend, o.Layout, nil)
	}
	if err != nil || !bytes.Equal(got, src) {
		t.Fatalf("%d bytes with %+v did not come back: %v", len(src), o, err)
	}
	return payload
}

func TestRoundTrip(t *testing.T) {
	random := make([]byte, 140_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(random) // never fails
	for _, src := range [][]byte{nil, {0}, prose[:17], prose, make([]byte, 10_000), random, bytes.Repeat([]byte("\x01\xff"), 2000)} {
		for b := range XZ + 1 {
			for i, l := range layouts {
				payload := roundTrip(t, src, Options{Backend: b, Level: 1 + i, Layout: l})
				info, err := Inspect(payload, len(src), b, l, nil)
				total := 0
				for _, p := range info.Parts {
					total += p.Size
				}
				if err != nil || total != len(payload) {
					t.Errorf("parts %v of %d bytes: %v", info.Parts, len(payload), err)
				}
			}
		}
	}
}

func TestOnlyTheDefaultLayoutGivesWay(t *testing.T) {
	for l, want := range map[wordrep.Layout]wordrep.Layout{wordrep.Default: wordrep.None, wordrep.Dense: wordrep.Dense} {
		payload := roundTrip(t, prose[:20], Options{Backend: Zstd, Layout: l})
		if info, err := Inspect(payload, 20, Zstd, l, nil); err != nil || info.Layout != want {
			t.Errorf("%v came to %v: %v", l, info.Layout, err)
		}
	}
}

func TestTextWithoutRepeatedWordsIsNotCounted(t *testing.T) {
	var distinct []byte
	for i := range 200_000 {
		distinct = fmt.Appendf(distinct, "w%x ", i*7919)
	}
	for _, src := range [][]byte{distinct, bytes.Repeat([]byte("a"), 2<<20), bytes.Repeat([]byte(" "), 2<<20)} {
		if repeatsWords(src, online.UTF8) {
			t.Errorf("%.20q would be counted", src)
		}
	}
	if !repeatsWords(bytes.Repeat(prose, 5000), online.UTF8) {
		t.Error("prose would not be counted")
	}
}

func TestWrongLengthsAreRefused(t *testing.T) {
	for b := range XZ + 1 {
		for _, l := range layouts {
			payload := roundTrip(t, prose, Options{Backend: b, Layout: l})
			refused := func(what string, payload []byte, size int) {
				if err := Decode(t.Context(), make([]byte, size), payload, b, l, nil); !errors.Is(err, fault.ErrCorrupt) {
					t.Errorf("back end %d, %v, %s: %v", b, l, what, err)
				}
			}
			refused("a smaller size", payload, len(prose)-1)
			refused("a larger size", payload, len(prose)+1)
			refused("an extra byte", append(bytes.Clone(payload), 0), len(prose))
			for n := range payload {
				refused("cut short", payload[:n], len(prose))
			}
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, b := range []Backend{Zstd, XZ} {
		if _, err := Encode(ctx, prose, Options{Backend: b}); !errors.Is(err, context.Canceled) {
			t.Errorf("back end %d: %v", b, err)
		}
	}
}

func corpusFile(t testing.TB, name string) []byte {
	src, err := os.ReadFile(filepath.Join(os.Getenv("TARC_CORPUS"), name))
	if err != nil || testing.Short() {
		t.Skip("the test is long, and needs TARC_CORPUS to name the corpus")
	}
	return src
}

func TestTheAutomaticChoicesPay(t *testing.T) {
	for _, name := range []string{"canterbury/alice29.txt", "calgary/book1"} {
		src := corpusFile(t, name)
		for _, b := range []Backend{Zstd, XZ} {
			size := func(o Options) int {
				o.Backend, o.Level = b, 5
				return len(roundTrip(t, src, o))
			}
			auto := size(Options{})
			if plain := size(Options{Layout: wordrep.None}); auto*100 > plain*92 {
				t.Errorf("%s, back end %d: %d bytes, and %d without a layout", name, b, auto, plain)
			}
			for _, o := range []Options{
				{MinCount: 2}, {MinCount: 3}, {MinCount: 10}, {Order: online.Freq}, {Order: online.Suffix}, {Order: online.Context},
			} {
				if other := size(o); auto*200 > other*201 {
					t.Errorf("%s, back end %d: %d bytes, and %d with %+v", name, b, auto, other, o)
				}
			}
		}
	}
}

func TestEachLevelIsSmaller(t *testing.T) {
	src := corpusFile(t, "large/bible.txt")
	for i, ceiling := range []int{905_000, 850_000, 812_000, 798_000} {
		if size := len(roundTrip(t, src, Options{Backend: Zstd, Level: 1 + i})); size > ceiling {
			t.Errorf("level %d takes %d bytes, over %d", 1+i, size, ceiling)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for b := range XZ + 1 {
		for _, l := range layouts {
			payload, _ := Encode(f.Context(), prose, Options{Backend: b, Layout: l})
			f.Add(payload, uint16(len(prose)), uint8(b), uint8(l))
		}
	}
	f.Fuzz(func(t *testing.T, payload []byte, size uint16, backend, layout uint8) {
		b, l := Backend(backend%3), wordrep.Layout(layout%4)
		_, inspectErr := Inspect(payload, int(size), b, l, nil)
		for _, err := range []error{inspectErr, Decode(t.Context(), make([]byte, size), payload, b, l, nil)} {
			if err != nil && !errors.Is(err, fault.ErrCorrupt) && !errors.Is(err, fault.ErrDictionary) && !errors.Is(err, fault.ErrUnsupported) {
				t.Fatal(err)
			}
		}
	})
}

func BenchmarkLevels(b *testing.B) {
	src := corpusFile(b, "large/dickens")
	for i, name := range []string{"1", "2", "3"} {
		o := Options{Backend: Zstd, Level: 1 + i}
		payload, _ := Encode(b.Context(), src, o)
		b.Run("encode/"+name, func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			for b.Loop() {
				if _, err := Encode(b.Context(), src, o); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run("decode/"+name, func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			for dst := make([]byte, len(src)); b.Loop(); {
				if err := Decode(b.Context(), dst, payload, o.Backend, o.Layout, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
