package filter

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/static/builtin"
)

func init() { seeded.Checks(1500) }

var allLayouts = []Layout{Classic, Dense, WRT, WRTLZ, M190}

var tiny = func() *static.Dictionary {
	entries := []wordlist.Entry{
		{Word: "the", Count: 100, Capitals: 20},
		{Word: ",", Kind: uint8(text.Symbol), Count: 50},
		{Word: "cat", Count: 9},
		{Word: "été", Count: 9, Capitals: 9},
		{Word: "’", Kind: uint8(text.Symbol), Count: 5},
		{Word: "42", Kind: uint8(text.Number), Count: 2},
	}
	data, err := wordlist.Build(entries, []wordlist.Pair{{Lower: 'é', Upper: 'É'}}, nil)
	if err != nil {
		panic(err)
	}
	d, err := static.Parse(data)
	if err != nil {
		panic(err)
	}
	return d
}()

var sample = []byte(strings.Repeat("The cat sat. THE ÉTÉ’s cats,\r\nand 42 others, sat (on) the mat.\r\n", 9) + "\x00\x01")

func encode(t rapid.TB, src []byte, o Options) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Encode(context.Background(), &out, bytes.NewReader(src), o); err != nil {
		t.Fatalf("%v: %v", o.Layout, err)
	}
	return out.Bytes()
}

func decode(stream []byte, d *static.Dictionary) ([]byte, error) {
	var out bytes.Buffer
	err := Decode(context.Background(), &out, bytes.NewReader(stream), func(id static.ID) (*static.Dictionary, error) {
		if d == nil || d.ID() != id {
			return nil, fault.ErrDictionary
		}
		return d, nil
	})
	return out.Bytes(), err
}

func roundTrip(t rapid.TB, name string, src []byte, o Options) {
	t.Helper()
	if got, err := decode(encode(t, src, o), o.Static); err != nil || !bytes.Equal(got, src) {
		t.Fatalf("%s does not come back through %v: %v", name, o.Layout, err)
	}
}

func TestAnyBytesRoundTrip(t *testing.T) {
	scraps := strings.Split("the|The|THE|cat|Cats|été|ÉTÉ|a|I| | | |  |\n|\r\n|\n\n|\r|\t|. |,|\"|'|(|#|42|ß|Яд|’|語|\u0301|"+
		"\x82\xa0|\x83A|\xcf\xf0\xe8|\xff\xfe|a\x00|\x01|\x03|\x7f|"+strings.Repeat("X", 63), "|")
	pieces := rapid.OneOf(rapid.SampledFrom(scraps), rapid.SampledFrom(scraps), rapid.String(),
		rapid.Map(rapid.SliceOf(rapid.Byte()), func(b []byte) string { return string(b) }))
	rapid.Check(t, func(t *rapid.T) {
		src := strings.Repeat(strings.Join(rapid.SliceOfN(pieces, 0, 60).Draw(t, "pieces"), ""), rapid.IntRange(1, 10).Draw(t, "copies"))
		roundTrip(t, "the text", []byte(src), Options{
			Layout:    rapid.SampledFrom(allLayouts).Draw(t, "layout"),
			Order:     online.Order(rapid.IntRange(0, int(online.Context)).Draw(t, "order")),
			MinCount:  rapid.IntRange(0, 3).Draw(t, "minCount"),
			Static:    rapid.SampledFrom([]*static.Dictionary{nil, tiny}).Draw(t, "static"),
			blockSize: rapid.SampledFrom([]int{1 << 16, 1 << 16, 200}).Draw(t, "blockSize"),
		})
	})
}

// numberedWords returns a text of n different words, each used twice.
func numberedWords(n int) []byte {
	var src []byte
	for i := range 2 * n {
		for k := i%n + 26*26*26; k > 0; k /= 26 {
			src = append(src, 'a'+byte(k%26))
		}
		src = append(src, ", "...)
	}
	return src
}

func TestMoreWordsThanCodewords(t *testing.T) {
	src := numberedWords(100_000)
	for _, l := range allLayouts {
		roundTrip(t, "a long list", src, Options{Layout: l, MinCount: 1, Static: tiny})
	}
}

func TestOrders(t *testing.T) {
	tokens, v := text.Tokenise([]byte("on on on on at at at tomb tomb an"), text.UTF8)
	l := lister{ends: []int{1, 9}, minCount: 1}
	for order, want := range map[online.Order]string{
		online.Auto:   "[[on] [at tomb an]]", // the groups are of 1, 2 and 6
		online.Freq:   "[[on] [at tomb an]]",
		online.Prefix: "[[on] [an at tomb]]",
		online.Suffix: "[[on] [tomb an at]]",
		online.Weight: "[[on] [tomb at an]]",
	} {
		if got := fmt.Sprint(l.choose(tokens, v, []int{1, 3, 9}, Options{Order: order})); got != want {
			t.Errorf("%v: got %s, want %s", order, got, want)
		}
	}
}

func TestOwnWordsComeFirstInTheirTier(t *testing.T) {
	tokens, v := text.Tokenise([]byte("owl owl owl owl elk elk elk of of yak"), text.UTF8)
	l := lister{ends: []int{2, 6}, static: strings.Fields("the of and owl to in"), minAdded: 2, minMoved: 4}
	if got := fmt.Sprint(l.merge(l.choose(tokens, v, l.ends, Options{}))); got != "[elk owl the of and owl]" {
		t.Error(got)
	}
}

func TestWrittenForms(t *testing.T) {
	if got := fmt.Sprint(writtenForms(tiny)); got != "[the The cat Été ’ 42 THE ÉTÉ Cat été CAT]" {
		t.Error(got)
	}
}

func TestDamageIsNoticed(t *testing.T) {
	for _, l := range allLayouts {
		stream := encode(t, sample, Options{Layout: l, Static: tiny, blockSize: 400})
		for i := range stream {
			if got, err := decode(stream[:i], tiny); !errors.Is(err, fault.ErrTruncated) || !bytes.HasPrefix(sample, got) {
				t.Fatalf("%v cut to %d bytes: %v", l, i, err)
			}
			damaged := bytes.Clone(stream)
			damaged[i] ^= 0x10
			if got, err := decode(damaged, tiny); !bytes.HasPrefix(sample, got) || err == nil && len(got) < len(sample) {
				t.Fatalf("%v with byte %d changed gives %q, %v", l, i, got, err)
			}
		}
	}
}

func TestExampleOfTheSpec(t *testing.T) {
	const text, stream = "The cat, the cat. The end\n", "tarcword\x01\x04\x00\x1a\x20\xd6\x68\x69\x19\xe4\x51\x05\x3e" +
		"\x00\x00\x1a\x00\x00\x02\x00cat \x00the \x00\x00\x0d\x01\x81\x80,\x81\x80.\x81 end\n\x00"
	if got := encode(t, []byte(text), Options{Layout: WRTLZ}); string(got) != stream {
		t.Errorf("encoded as %q", got)
	}
	if got, err := decode([]byte(stream), nil); string(got) != text || err != nil {
		t.Errorf("decoded as %q, %v", got, err)
	}
}

func TestStreams(t *testing.T) {
	one, two := encode(t, []byte("one "), Options{Layout: WRT}), encode(t, []byte("two"), Options{Layout: M190})
	for _, c := range []struct {
		name, stream, want string
		err                error
	}{
		{"two in a row", string(one) + string(two), "one two", nil},
		{"empty text", "tarcword\x01\x03\x00\x00", "", nil},
		{"trailing data", string(one) + "x", "one ", fault.ErrCorrupt},
		{"plain text", "some words", "", fault.ErrUnsupported},
		{"later version", "tarcword\x02\x03\x00\x00", "", fault.ErrUnsupported},
		{"unknown layout", "tarcword\x01\x06\x00\x00", "", fault.ErrUnsupported},
		{"dictionary missing", "tarcword\x01\x03\x01\x00", "", fault.ErrDictionary},
		{"block too large", "tarcword\x01\x03\x00\x81\x80\x80\x08\x01", "", fault.ErrCorrupt},
		{"endless number", "tarcword\x01\x03" + strings.Repeat("\xff", 11), "", fault.ErrCorrupt},
	} {
		if got, err := decode([]byte(c.stream), nil); string(got) != c.want || !errors.Is(err, c.err) {
			t.Errorf("%s: got %q, %v", c.name, got, err)
		}
	}
}

func TestFailedReadIsNoEnd(t *testing.T) {
	r := io.MultiReader(bytes.NewReader(sample), iotest.ErrReader(io.ErrUnexpectedEOF))
	if err := Encode(t.Context(), io.Discard, r, Options{Layout: WRT}); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Error(err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, l := range allLayouts {
		f.Add(encode(f, sample, Options{Layout: l, MinCount: 2}))
		f.Add(encode(f, sample, Options{Layout: l, Static: tiny}))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		if got, err := decode(stream, tiny); err == nil {
			roundTrip(t, "the decoded text", got, Options{Layout: WRT, blockSize: len(got) + 1})
		}
	})
}

func FuzzRoundTrip(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, src []byte) {
		for _, l := range allLayouts {
			roundTrip(t, "the text", src, Options{Layout: l, MinCount: 2, Static: tiny, blockSize: len(src) + 1})
		}
	})
}

func corpus(t testing.TB) string {
	dir := os.Getenv("TARC_CORPUS")
	if dir == "" {
		t.Skip("TARC_CORPUS is not set")
	}
	return dir
}

func english(t testing.TB) *static.Dictionary {
	d, err := builtin.Dictionary("en")
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// TestCorpus takes files of under 64 KiB together, since setting up the static
// dictionary would otherwise take most of its time.
func TestCorpus(t *testing.T) {
	texts := map[string][]byte{}
	err := filepath.WalkDir(corpus(t), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		src, err := os.ReadFile(path)
		if len(src) < 64<<10 {
			path = filepath.Dir(path)
		}
		texts[path] = append(texts[path], src...)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, l := range allLayouts {
		t.Run(l.String(), func(t *testing.T) {
			t.Parallel()
			for name, src := range texts {
				if testing.Short() {
					src = src[:min(len(src), 64<<10)]
				}
				o := Options{Layout: l}
				if len(src)%2 == 0 { // about half of the texts
					o.Static = english(t)
				}
				roundTrip(t, name, src, o)
			}
		})
	}
}

func BenchmarkDickens(b *testing.B) {
	src, err := os.ReadFile(filepath.Join(corpus(b), "large", "dickens"))
	if err != nil {
		b.Fatal(err)
	}
	for _, l := range allLayouts {
		o := Options{Layout: l, Static: english(b)}
		stream := encode(b, src, o)
		b.Run(l.String()+"/encode", func(b *testing.B) {
			for b.SetBytes(int64(len(src))); b.Loop(); {
				encode(b, src, o)
			}
		})
		b.Run(l.String()+"/decode", func(b *testing.B) {
			for b.SetBytes(int64(len(src))); b.Loop(); {
				if _, err := decode(stream, o.Static); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
