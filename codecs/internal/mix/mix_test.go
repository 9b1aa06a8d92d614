package mix

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

// roundTrip returns the payload of src, having checked that it decodes within
// the memory that it declares.
func roundTrip(t fataler, src []byte, o Options) []byte {
	t.Helper()
	var payload bytes.Buffer
	if err := Encode(context.Background(), &payload, src, o); err != nil {
		t.Fatalf("encoding: %v", err)
	}
	memory, err := Memory(payload.Bytes(), len(src))
	if err != nil {
		t.Fatalf("reading the header: %v", err)
	}
	got := make([]byte, len(src))
	if err := Decode(context.Background(), got, bytes.NewReader(payload.Bytes()), o.Static, memory); err != nil {
		t.Fatalf("decoding: %v", err)
	}
	if !bytes.Equal(got, src) {
		t.Fatalf("got %.200q, want %.200q", got, src)
	}
	return payload.Bytes()
}

// prose returns about size bytes of sentences from a small grammar, wrapped at a
// width. Its nouns have a long tail, as a language's do.
func prose(seed uint64, size, width int) []byte {
	r := rand.New(rand.NewPCG(seed, 0))
	pick := func(words string) string {
		all := strings.Fields(words)
		return all[r.IntN(1+r.IntN(len(all)))]
	}
	nouns := rand.NewZipf(r, 1.3, 2, 4000)
	noun := func() (word string) {
		for n := nouns.Uint64() + 12; n > 0; n /= 12 {
			word += []string{"ba", "le", "mi", "ston", "ré", "tu", "ka", "ver", "no", "pi", "dra", "sel"}[n%12]
		}
		return word
	}
	var out []byte
	for column := 0; len(out) < size; {
		sentence := fmt.Sprintf(`%s %s %s %s %s %s, "%s don't %s."`, pick("The A Every No"), pick("old small grey quiet bright"), noun(),
			pick("saw took found left kept"), pick("the a some"), noun(), pick("We They You I"), pick("know care mind say"))
		for word := range strings.FieldsSeq(sentence) {
			if column += 1 + len(word); column > width {
				out, column = append(out, '\n'), len(word)
			} else {
				out = append(out, ' ')
			}
			out = append(out, word...)
		}
		if r.IntN(8) == 0 {
			out, column = append(out, '\n', '\n'), 0
		}
	}
	return out
}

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
		roundTrip(t, awkward(t), Options{
			Level:    rapid.IntRange(0, topLevel).Draw(t, "level"),
			Order:    online.Order(rapid.IntRange(0, int(online.Context)).Draw(t, "order")),
			MinCount: rapid.SampledFrom([]int{0, 1, 2, 1 << 30}).Draw(t, "minimum count"),
			Encoding: text.Encoding(rapid.IntRange(0, int(text.DoubleByte)).Draw(t, "encoding")),
			Static:   rapid.SampledFrom(dictionaries).Draw(t, "dictionary"),
		})
	})
}

func TestSampleTextsRoundTrip(t *testing.T) {
	names, err := filepath.Glob("../../../testdata/texts/*")
	if err != nil || len(names) == 0 {
		t.Fatal("no sample texts", err)
	}
	for _, name := range names {
		src, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		if payload := roundTrip(t, src, Options{}); len(payload) >= len(src) {
			t.Errorf("%s grew from %d to %d bytes", name, len(src), len(payload))
		}
	}
}

func TestThreadsDoNotChangeThePayload(t *testing.T) {
	src := prose(1, 50_000, 72)
	if !bytes.Equal(roundTrip(t, src, Options{Threads: 1}), roundTrip(t, src, Options{Threads: 2})) {
		t.Error("the payloads differ")
	}
}

func TestWrappingCostsLittle(t *testing.T) {
	plain := prose(1, 100_000, 1<<30)
	wrapped := bytes.ReplaceAll(prose(1, 100_000, 72), []byte("é"), []byte("e"))
	plain = bytes.ReplaceAll(plain, []byte("é"), []byte("e"))
	want := len(roundTrip(t, plain, Options{}))
	flowed := bytes.ReplaceAll(bytes.ReplaceAll(wrapped, []byte("\n"), []byte(" \n")), []byte(" \n \n"), []byte("\n\n"))
	for name, src := range map[string][]byte{"wrapped": wrapped, "flowed": flowed} {
		if got := len(roundTrip(t, src, Options{})); got > want+want/20 {
			t.Errorf("%s: %d bytes, but %d in long lines", name, got, want)
		}
	}
}

func TestPresetFollowsTheText(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	prose := prosePresets[defaultLevel]
	fresh := make([]token, prose.tokens)
	for i := range fresh {
		fresh[i] = makeToken(r.Uint32N(500), spaceGap, 0)
	}
	for name, c := range map[string]struct {
		tokens []token
		want   *preset
	}{
		"long":     {fresh, prose.preset},
		"short":    {fresh[:1000], &presets[defaultLevel]},
		"repeated": {slices.Repeat(fresh[:prose.tokens/4], 4), &presets[defaultLevel]},
	} {
		if choosePreset(0, c.tokens, false) != c.want {
			t.Errorf("%s text gets the wrong preset", name)
		}
	}
}

func TestUnknownNumbersAreUnsupported(t *testing.T) {
	const start, others = "\x05\x02\x08\xf4\x19", "\x44\x44\x45\x00"
	for header, want := range map[string]error{
		start + "\x66" + others:                                         nil,
		"\x95" + start[1:] + "\x66" + others:                            fault.ErrUnsupported, // encoding 9
		"\x06" + start[1:] + "\x66" + others:                            fault.ErrUnsupported, // ordering 6
		start + "\x66\x84" + others[1:]:                                 fault.ErrUnsupported, // gap profile 4
		start + "\x06\x87\x80\x80\x80\x80\x02\x01\x01\x01\x01" + others: fault.ErrUnsupported, // word recipe 36
		start + "\x06\x03\x01\x01\x01\x01" + others:                     fault.ErrCorrupt,     // two recipes
		start + "\x63" + others:                                         fault.ErrCorrupt,     // 3 table bits
		start:                                                           fault.ErrCorrupt,
	} {
		if _, err := readHeader(strings.NewReader(header)); !errors.Is(err, want) {
			t.Errorf("% x: got %v, want %v", header, err, want)
		}
	}
}

func TestHeaderSpellsOutOtherProfiles(t *testing.T) {
	want := presetOf(0).sized(1000, 1000)
	want.tunings[gapStream].profile = profile{0b1110001, rates(1, 2, 3, 4)}
	if got, err := readHeader(bytes.NewReader(want.append(nil))); err != nil || *got != *want {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestDeepTreeIsEvenedOut(t *testing.T) {
	chain := func(n int) *wordtree.Tree { // symbol 0 is the deepest leaf
		tree := &wordtree.Tree{Left: slices.Repeat([]uint32{1}, n-1)}
		for s := n - 1; s >= 0; s-- {
			tree.Order = append(tree.Order, uint32(s))
		}
		return tree
	}
	own := chain(40)
	base, err := newCodeTree(nil, own)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := newCodeTree(base, own); !errors.Is(err, fault.ErrCorrupt) {
		t.Fatalf("a path of 78 bits: got %v", err)
	}
	if _, err := newCodeTree(base, fit(base, own)); err != nil {
		t.Error(err)
	}
}

func TestInspect(t *testing.T) {
	src := prose(1, 20_000, 72)
	payload := roundTrip(t, src, Options{Order: online.Prefix, MinCount: 4})
	info, err := Inspect(payload, len(src), nil, 1<<30)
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
	src := prose(1, 20_000, 72)
	payload := roundTrip(t, src, Options{})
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
		if err := Decode(c.ctx, make([]byte, len(src)), bytes.NewReader(c.payload), nil, c.memory); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// refusal reports whether err is nil or of a kind that bad input may cause.
func refusal(err error) bool {
	return err == nil || errors.Is(err, fault.ErrCorrupt) || errors.Is(err, fault.ErrLimit) || errors.Is(err, fault.ErrUnsupported)
}

func FuzzDecode(f *testing.F) {
	d := trained(f)
	src := append(prose(1, 600, 40), "“Über” 語 12345\n  x\n  y"...)
	f.Add(roundTrip(f, src, Options{MinCount: 2}), uint16(len(src)), false)
	f.Add(roundTrip(f, src, Options{Level: topLevel, Static: d}), uint16(len(src)), true)
	f.Fuzz(func(t *testing.T, payload []byte, size uint16, withDictionary bool) {
		var prior *static.Dictionary
		if withDictionary {
			prior = d
		}
		if err := Decode(t.Context(), make([]byte, size), bytes.NewReader(payload), prior, 32<<20); !refusal(err) {
			t.Errorf("Decode: %v", err)
		}
		if _, err := Inspect(payload, int(size), prior, 32<<20); !refusal(err) {
			t.Errorf("Inspect: %v", err)
		}
	})
}

func BenchmarkEncode(b *testing.B) {
	src := prose(1, 2<<20, 72)
	b.SetBytes(int64(len(src)))
	for b.Loop() {
		if err := Encode(b.Context(), new(counter), src, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
