package mix_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/codecs/internal/mixtest"
	"github.com/tarc-project/tarc/internal/fault"
	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

// awkward draws text from the pieces that the parser treats in special ways.
func awkward(t *rapid.T) []byte {
	pieces := []string{
		" ", " ", "  ", "\n", "\n", " \n", "\n  ", "\n\n", "\n\n\t", "\r", "\t", strings.Repeat(" ", 63), "the", "The", "THE", "saw", "ABCdef",
		"É", "é", "ß", "İ", "Σ", "ς", "Ⱥ", "語", "😀", "7", "12345", ".", "--", "—", `"`, "“", "”", "'", "’", "`", "(", ")",
		"\x00", "\xff", "\x81", "\xe0", strings.Repeat("long", 20),
	}
	return []byte(strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 400).Draw(t, "pieces"), ""))
}

func TestAnyTextRoundTrips(t *testing.T) {
	dictionaries := []*static.Dictionary{nil, trained(t)}
	rapid.Check(t, func(t *rapid.T) {
		mixtest.RoundTrip(t, awkward(t), mix.Options{
			Level:    rapid.IntRange(0, mix.TopLevel).Draw(t, "level"),
			Order:    online.Order(rapid.IntRange(0, int(online.Context)).Draw(t, "order")),
			MinCount: rapid.SampledFrom([]int{0, 1, 2, 1 << 30}).Draw(t, "minimum count"),
			Encoding: text.Encoding(rapid.IntRange(0, int(text.DoubleByte)).Draw(t, "encoding")),
			Static:   rapid.SampledFrom(dictionaries).Draw(t, "dictionary"),
		})
	})
}

func TestSampleTextsRoundTrip(t *testing.T) {
	for _, sample := range mixtest.Samples(t) {
		name, src := sample.Name, sample.Text
		if payload := mixtest.RoundTrip(t, src, mix.Options{Level: codecs.DefaultLevel}); len(payload) >= len(src) {
			t.Errorf("%s grew from %d to %d bytes", name, len(src), len(payload))
		}
	}
}

func TestThreadsDoNotChangeThePayload(t *testing.T) {
	src := mixtest.Prose(1, 50_000, 72)
	if !bytes.Equal(mixtest.RoundTrip(t, src, mix.Options{Level: codecs.DefaultLevel, Threads: 1}), mixtest.RoundTrip(t, src, mix.Options{Level: codecs.DefaultLevel, Threads: 2})) {
		t.Error("the payloads differ")
	}
}

func TestWrappingCostsLittle(t *testing.T) {
	plain := mixtest.Prose(1, 100_000, 1<<30)
	wrapped := bytes.ReplaceAll(mixtest.Prose(1, 100_000, 72), []byte("é"), []byte("e"))
	plain = bytes.ReplaceAll(plain, []byte("é"), []byte("e"))
	want := len(mixtest.RoundTrip(t, plain, mix.Options{Level: codecs.DefaultLevel}))
	flowed := bytes.ReplaceAll(bytes.ReplaceAll(wrapped, []byte("\n"), []byte(" \n")), []byte(" \n \n"), []byte("\n\n"))
	for name, src := range map[string][]byte{"wrapped": wrapped, "flowed": flowed} {
		if got := len(mixtest.RoundTrip(t, src, mix.Options{Level: codecs.DefaultLevel})); got > want+want/20 {
			t.Errorf("%s: %d bytes, but %d in long lines", name, got, want)
		}
	}
}

func TestInspect(t *testing.T) {
	src := mixtest.Prose(1, 20_000, 72)
	payload := mixtest.RoundTrip(t, src, mix.Options{Level: codecs.DefaultLevel, Order: online.Prefix, MinCount: 4})
	info, err := mix.Inspect(payload, len(src), nil, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	total := 0
	for _, p := range info.Parts {
		total += p.Size
	}
	if info.Order != online.Prefix || info.MinCount != 4 || total != len(payload) || !slices.IsSorted(info.Words) || !slices.Contains(info.Words, "the") {
		t.Errorf("%d bytes are described as %+v", len(payload), info)
	}
}

func TestRefusals(t *testing.T) {
	src := mixtest.Prose(1, 20_000, 72)
	payload := mixtest.RoundTrip(t, src, mix.Options{Level: codecs.DefaultLevel})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		ctx     context.Context
		payload []byte
		memory  int64
		want    error
	}{
		"cut short":     {t.Context(), payload[:len(payload)/2], 1 << 30, fault.ErrCorrupt},
		"too long":      {t.Context(), append(slices.Clone(payload), make([]byte, 9)...), 1 << 30, fault.ErrCorrupt},
		"little memory": {t.Context(), payload, 1 << 20, fault.ErrLimit},
		"cancelled":     {cancelled, payload, 1 << 30, context.Canceled},
	} {
		if err := mix.Decode(c.ctx, make([]byte, len(src)), bytes.NewReader(c.payload), nil, c.memory); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	d := trained(f)
	src := append(mixtest.Prose(1, 600, 40), "“Über” 語 12345\n  x\n  y"...)
	f.Add(mixtest.RoundTrip(f, src, mix.Options{Level: codecs.DefaultLevel, MinCount: 2}), uint16(len(src)), false)
	f.Add(mixtest.RoundTrip(f, src, mix.Options{Level: mix.TopLevel, Static: d}), uint16(len(src)), true)
	f.Fuzz(func(t *testing.T, payload []byte, size uint16, withDictionary bool) {
		var prior *static.Dictionary
		if withDictionary {
			prior = d
		}
		if err := mix.Decode(t.Context(), make([]byte, size), bytes.NewReader(payload), prior, 32<<20); !mixtest.Refusal(err) {
			t.Errorf("Decode: %v", err)
		}
		if _, err := mix.Inspect(payload, int(size), prior, 32<<20); !mixtest.Refusal(err) {
			t.Errorf("Inspect: %v", err)
		}
	})
}

func BenchmarkEncode(b *testing.B) {
	src := mixtest.Prose(1, 2<<20, 72)
	b.SetBytes(int64(len(src)))
	for b.Loop() {
		if err := mix.Encode(b.Context(), io.Discard, src, mix.Options{Level: codecs.DefaultLevel}); err != nil {
			b.Fatal(err)
		}
	}
}
