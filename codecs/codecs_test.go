package codecs

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

type failer interface{ Fatalf(string, ...any) }

func readFile(t failer, path string) []byte {
	b, err := os.ReadFile(path)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return b
}

func sample(t failer, name string) []byte { return readFile(t, "../testdata/texts/"+name) }

func noise(n int) []byte {
	b := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(b)
	return b
}

// story returns at least n bytes of short runs of words from the English sample.
func story(t failer, n int) []byte { return shuffled(sample(t, "en.txt"), n) }

// shuffled is story for any text.
func shuffled(text []byte, n int) (b []byte) {
	words, r := bytes.SplitAfter(text, []byte(" ")), rand.New(rand.NewPCG(1, 2))
	for len(b) < n {
		b = append(b, slices.Concat(words[r.IntN(len(words)-3):][:3]...)...)
	}
	return b
}

// A packed is a block that is known to decode to its files.
type packed struct {
	method  Method
	payload []byte
	info    Info
}

// pack encodes files as one block and decodes it from its stored form.
func pack(t failer, s Settings, files ...[]byte) packed {
	ctx := context.Background()
	var src []byte
	var cuts []int
	for _, f := range files {
		cuts, src = append(cuts, len(src)), append(src, f...)
	}
	made, payload, err := Encode(ctx, src, cuts, s)
	if err != nil || len(payload) > len(src)+8 {
		t.Fatalf("%+v: %d bytes became %d: %v", s, len(src), len(payload), err)
	}
	stored := made.Append(nil)
	m, n, err := ParseMethod(append(stored, 0xFF))
	if err != nil || m != made || n != len(stored) {
		t.Fatalf("the method %+v reads back as %+v: %v", made, m, err)
	}
	var d *static.Dictionary
	if i := slices.IndexFunc(s.Dictionaries, func(d *static.Dictionary) bool { return d.ID() == m.Dictionary() }); i >= 0 {
		d = s.Dictionaries[i]
	}
	dst := make([]byte, len(src))
	if err := Decode(ctx, dst, payload, m, d); err != nil || !bytes.Equal(dst, src) {
		t.Fatalf("%+v: %d bytes do not come back: %v", s, len(src), err)
	}
	info, err := Inspect(payload, len(src), m, d)
	if err != nil {
		t.Fatalf("%+v: Inspect: %v", s, err)
	}
	return packed{m, payload, info}
}

// combinations returns every codec with every layout that it takes.
func combinations() (all []Settings) {
	for c := Store; c.known(); c++ {
		for _, l := range table[c].layouts {
			all = append(all, Settings{Codec: c, Layout: l})
		}
	}
	return all
}

func TestEveryCombination(t *testing.T) {
	names, _ := filepath.Glob("../testdata/texts/*")
	files := [][]byte{story(t, 20000), noise(3000), make([]byte, 500), []byte("a\r\nb\rc\n\xFF\xC3")}
	for _, name := range names {
		files = append(files, readFile(t, name))
	}
	for _, s := range combinations() {
		for s.Order = online.Auto; s.Order <= online.Context && s.Check() == nil; s.Order++ {
			t.Run(fmt.Sprint(s.Codec, "/", s.Layout, "/", s.Order), func(t *testing.T) {
				p := pack(t, s, files...).info.Parts[0]
				if p.Codec != s.Codec || p.Layout != s.Layout || s.Order != online.Auto && p.Order != s.Order {
					t.Errorf("the text got codec %v, layout %v and order %v", p.Codec, p.Layout, p.Order)
				}
			})
		}
	}
}

func TestShortLengths(t *testing.T) {
	prose := sample(t, "en.txt")
	for _, s := range combinations() {
		s.Level, s.NoVerify = 1, true
		for n := 0; n <= 300; n += 1 + n/4 {
			pack(t, s, prose[:n])
			pack(t, s, bytes.Repeat([]byte("a"), n))
		}
	}
}

func TestAnyFilesComeBack(t *testing.T) {
	file := rapid.Custom(func(t *rapid.T) []byte {
		pieces := rapid.SliceOfN(rapid.OneOf(
			rapid.SliceOf(rapid.Byte()),
			rapid.Map(rapid.String(), func(s string) []byte { return []byte(s) }),
			rapid.SampledFrom([][]byte{sample(t, "ru.txt"), sample(t, "ferry.json"), []byte("\r\n"), []byte("\xFF\xFEa\x00 \x00")}),
		), 0, 4).Draw(t, "pieces")
		return bytes.Repeat(slices.Concat(pieces...), rapid.IntRange(1, 5).Draw(t, "times"))
	})
	rapid.Check(t, func(t *rapid.T) {
		s := rapid.OneOf(rapid.Just(Settings{}), rapid.SampledFrom(combinations())).Draw(t, "settings")
		s.Level = rapid.IntRange(0, maxLevel).Draw(t, "level")
		files := rapid.SliceOfN(file, 0, 4).Draw(t, "files")
		one := pack(t, s, files...)
		s.Threads = 2
		if two := pack(t, s, files...); two.method != one.method || !bytes.Equal(two.payload, one.payload) {
			t.Fatalf("two threads give another payload")
		}
	})
}

func TestChoiceOfCodec(t *testing.T) {
	prose := story(t, 20000)
	var records, log []byte
	for i := range 1500 {
		records = append(records, 1, 0, byte(i), byte(i>>8), 0, 7)
		log = fmt.Appendf(log, "%02d:%02d crossing=%d fare=%d\n", i/60, i%60, 40000+i, i%7)
	}
	encoded := base64.StdEncoding.AppendEncode(nil, noise(30000))
	for _, r := range []struct {
		name     string
		settings Settings
		src      []byte
		want     Codec
	}{
		{"prose", Settings{Level: 3}, prose, Zstd},
		{"prose", Settings{}, prose, Mix},
		{"prose", Settings{Level: 9}, prose, Mix},
		{"a log", Settings{}, log, Mix},
		{"a log", Settings{Level: 9}, log, CM},
		{"a log", Settings{Level: 9, Codec: Mix}, log, Mix},
		{"a log", Settings{Level: 9, MinCount: 3}, log, Mix},
		{"binary data", Settings{Level: 3}, records, Zstd},
		{"a table of numbers", Settings{}, records, XZ},
		{"binary data", Settings{Level: 7}, records, CM},
		{"binary data", Settings{Codec: XZ}, records, XZ},
		{"binary data", Settings{Codec: ETDC}, records, Zstd},
		{"base64", Settings{}, encoded, Zstd},
		{"noise", Settings{Level: 9}, noise(100000), Store},
		{"noise", Settings{Codec: XZ, Layout: wordrep.None}, noise(5000), Store},
		{"noise that repeats", Settings{Level: 1}, bytes.Repeat(noise(1500), 2), Zstd},
	} {
		if parts := pack(t, r.settings, r.src).info.Parts; len(parts) != 1 || parts[0].Codec != r.want {
			t.Errorf("%s with %+v: %d parts, the first %v; want %v", r.name, r.settings, len(parts), parts[0].Codec, r.want)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	src := story(t, 5000)
	for _, s := range combinations() {
		s.Threads = 2
		if _, _, err := Encode(ctx, src, nil, s); !errors.Is(err, context.Canceled) {
			t.Errorf("Encode with %v: %v", s.Codec, err)
		}
		p := pack(t, s, src)
		if err := Decode(ctx, make([]byte, len(src)), p.payload, p.method, nil); !errors.Is(err, context.Canceled) {
			t.Errorf("Decode with %v: %v", s.Codec, err)
		}
	}
}

func TestLive(t *testing.T) {
	line := []byte("the ferry leaves the north bank at seven\n")
	for _, c := range []Codec{ETDC, Huffman} {
		e := NewLiveEncoder(Settings{Codec: c})
		m, _, err := ParseMethod(e.Method().Append(nil))
		if err != nil {
			t.Fatal(err)
		}
		d, last := NewLiveDecoder(m), 0
		for i, chunk := range [][]byte{line, noise(100), line} {
			payload, err := e.Encode(chunk)
			dst := make([]byte, len(chunk))
			if err := errors.Join(err, d.Decode(dst, payload)); err != nil || !bytes.Equal(dst, chunk) {
				t.Fatalf("%v: chunk %d does not come back: %v", c, i, err)
			}
			if last = len(payload); i == 0 {
				if err := Decode(context.Background(), dst, payload, m, nil); err != nil {
					t.Errorf("%v: Decode of the first chunk: %v", c, err)
				}
			}
		}
		if last > len(line)/2 {
			t.Errorf("%v: a known line takes %d bytes", c, last)
		}
	}
	if _, err := NewLiveEncoder(Settings{}).Encode(line); err == nil {
		t.Error("the default codec was taken for a live one")
	}
}

func TestTrainedDictionary(t *testing.T) {
	english, russian := sample(t, "en.txt"), sample(t, "ru.txt")
	file, err := Train(context.Background(), [][]byte{story(t, 30000), english}, 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	d, err := static.Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range []Settings{{}, {Choose: true}, {Codec: Zstd}, {Codec: CM, Layout: wordrep.Classic}} {
		plain := pack(t, s, english)
		s.Dictionaries = []*static.Dictionary{d}
		p := pack(t, s, english)
		if p.method.Dictionary() != d.ID() || len(p.payload) >= len(plain.payload) {
			t.Errorf("%v: %d bytes with dictionary %v, and %d without", s.Codec, len(p.payload), p.method.Dictionary(), len(plain.payload))
		}
		if err := Decode(context.Background(), make([]byte, len(english)), p.payload, p.method, nil); !errors.Is(err, fault.ErrDictionary) {
			t.Errorf("%v: decoding without the dictionary: %v", s.Codec, err)
		}
	}
	choose := Settings{Dictionaries: []*static.Dictionary{d}, Choose: true}
	for _, src := range [][]byte{russian, noise(1000)} {
		if id := pack(t, choose, src).method.Dictionary(); id != 0 {
			t.Errorf("dictionary %v is needed for what is not English", id)
		}
	}
}
