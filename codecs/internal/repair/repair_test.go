package repair

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/text"
)

func encodeWords(ctx context.Context, src []byte) ([]byte, error) {
	return EncodeWords(ctx, src, text.UTF8)
}

var encoders = map[string]func(context.Context, []byte) ([]byte, error){"bytes": EncodeBytes, "words": encodeWords}

// prose returns size bytes of made-up words with Zipf's frequencies.
func prose(size int) []byte {
	words := rand.NewZipf(rand.New(rand.NewPCG(1, 2)), 1.2, 2, 50000)
	var b []byte
	for i := 1; len(b) < size; i++ {
		b = append(strconv.AppendUint(b, words.Uint64()*7919, 36), "      ,\n"[i%8])
	}
	return b[:size]
}

func roundTrip(t rapid.TB, terminals string, src []byte) []byte {
	t.Helper()
	payload, err := encoders[terminals](context.Background(), src)
	if err != nil {
		t.Fatal(err)
	}
	got := make([]byte, len(src))
	if err := Decode(context.Background(), got, payload); err != nil || !bytes.Equal(got, src) {
		t.Fatalf("%d bytes do not come back on %s: %v", len(src), terminals, err)
	}
	return payload
}

func TestRoundTrip(t *testing.T) {
	random := make([]byte, 1<<16)
	_, _ = rand.NewChaCha8([32]byte{}).Read(random)
	for terminals := range encoders {
		for n := range 300 {
			roundTrip(t, terminals, bytes.Repeat([]byte{'a'}, n))
			roundTrip(t, terminals, prose(n))
		}
		roundTrip(t, terminals, random)
		roundTrip(t, terminals, bytes.Repeat(random[:5000], 4))
	}
}

func TestRoundTripProperty(t *testing.T) {
	piece := rapid.SampledFrom([]string{" ", " ", "a", "b", "ab", "aaaaa", "\x00", "\x01\x02", "é", "中", "\r\n", "\xff", strings.Repeat("w", 60)})
	rapid.Check(t, func(t *rapid.T) {
		phrases := rapid.SliceOfN(rapid.SliceOfN(piece, 1, 6), 1, 6).Draw(t, "phrases")
		var src []byte
		for _, phrase := range rapid.SliceOfN(rapid.SampledFrom(phrases), 10, 200).Draw(t, "text") {
			src = append(src, strings.Join(phrase, "")...)
		}
		for terminals := range encoders {
			roundTrip(t, terminals, src)
		}
	})
}

func TestEachLimitStartsASegment(t *testing.T) {
	if testing.Short() {
		t.Skip("packs several megabytes")
	}
	var distinct []byte
	for i := range maxWords + 10 {
		distinct = fmt.Appendf(distinct, "%x ", i)
	}
	roundTrip(t, "words", distinct)
	roundTrip(t, "words", bytes.Repeat([]byte("a "), maxSymbols+10))
	if payload := roundTrip(t, "bytes", make([]byte, maxSymbols+10)); len(payload) > 60 {
		t.Errorf("a run takes %d bytes", len(payload))
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for terminals, encode := range encoders {
		if _, err := encode(ctx, prose(100)); !errors.Is(err, context.Canceled) {
			t.Errorf("on %s: %v", terminals, err)
		}
	}
}

func TestDamageIsRefusedOrBounded(t *testing.T) {
	src := prose(600)
	for terminals := range encoders {
		payload := roundTrip(t, terminals, src)
		refuse := func(what string, size int, payload []byte) {
			if err := Decode(t.Context(), make([]byte, size), payload); !errors.Is(err, fault.ErrCorrupt) {
				t.Errorf("%s on %s: %v", what, terminals, err)
			}
		}
		refuse("smaller size", len(src)-1, payload)
		refuse("greater size", len(src)+1, payload)
		refuse("extra byte", len(src), append(bytes.Clone(payload), 0))
		for i := range payload {
			refuse("cut", len(src), payload[:i])
		}
		for bit := range 8 * len(payload) {
			damaged := bytes.Clone(payload)
			damaged[bit/8] ^= 1 << (bit % 8)
			if err := Decode(t.Context(), make([]byte, len(src)), damaged); err != nil && !errors.Is(err, fault.ErrCorrupt) {
				t.Errorf("bit %d on %s: %v", bit, terminals, err)
			}
		}
	}
}

func TestDoublingTableIsRefused(t *testing.T) {
	const size = 1000
	var w bitWriter
	w.write(byteSegment, 1)
	w.count(size - 1)
	w.write(0, 8)
	w.set([]uint64{'a'}, 0, 256)
	var rules []rule
	for i := range int32(100) {
		rules = append(rules, rule{i, i})
	}
	writeTable(&w, rules, nil, 1)
	if err := Decode(t.Context(), make([]byte, size), w.finish()); !errors.Is(err, errExpansion) {
		t.Errorf("a phrase of 2^100 bytes: %v", err)
	}
}

func corpusFile(t testing.TB, name string) []byte {
	dir := os.Getenv("TARC_CORPUS")
	if dir == "" || testing.Short() {
		t.Skip("needs the corpus in TARC_CORPUS, without -short")
	}
	src, err := os.ReadFile(filepath.Join(dir, "large", name))
	if err != nil {
		t.Fatal(err)
	}
	return src
}

func TestCorpusSizes(t *testing.T) {
	for _, c := range []struct {
		file, terminals string
		block           int
		bitsPerChar     float64
	}{
		{"bible.txt", "bytes", 1 << 20, 1.89}, // the paper's
		{"world192.txt", "bytes", 1 << 20, 1.78},
		{"bible.txt", "words", 1 << 24, 1.61}, // 2% above what was measured
		{"dickens", "words", 1 << 24, 1.94},
	} {
		src, size := corpusFile(t, c.file), 0
		for at := 0; at < len(src); at += c.block {
			size += len(roundTrip(t, c.terminals, src[at:min(at+c.block, len(src))]))
		}
		got := 8 * float64(size) / float64(len(src))
		t.Logf("%s on %s: %d bytes, %.3f bits a character", c.file, c.terminals, size, got)
		if got > c.bitsPerChar {
			t.Errorf("%s on %s takes more than %.2f", c.file, c.terminals, c.bitsPerChar)
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	src := corpusFile(b, "dickens")
	payload := roundTrip(b, "words", src)
	b.SetBytes(int64(len(src)))
	for b.Loop() {
		if err := Decode(b.Context(), src, payload); err != nil {
			b.Fatal(err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for terminals := range encoders {
		for _, src := range [][]byte{prose(300), bytes.Repeat([]byte("to be, "), 40)} {
			f.Add(roundTrip(f, terminals, src), uint16(len(src)))
		}
	}
	f.Fuzz(func(t *testing.T, payload []byte, size uint16) {
		if err := Decode(t.Context(), make([]byte, size), payload); err != nil && !errors.Is(err, fault.ErrCorrupt) {
			t.Fatal(err)
		}
		for terminals := range encoders {
			roundTrip(t, terminals, payload)
		}
	})
}

func TestSpecExamples(t *testing.T) {
	spec, err := os.ReadFile("../../../spec/repair.md")
	if err != nil {
		t.Fatal(err)
	}
	for terminals, src := range map[string]string{"bytes": "abababc", "words": "to be to be to be."} {
		example := fmt.Sprintf("%q\n% X\n", src, roundTrip(t, terminals, []byte(src)))
		if !bytes.Contains(spec, []byte(example)) {
			t.Errorf("the spec lacks this example on %s:\n%s", terminals, example)
		}
	}
}
