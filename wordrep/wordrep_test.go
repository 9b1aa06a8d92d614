package wordrep

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/layout"
	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

func smallDictionary(t testing.TB) *static.Dictionary {
	var entries []wordlist.Entry
	for _, word := range []string{"the", "word", "été", ",", "язык", "straße"} {
		entries = append(entries, wordlist.Entry{Word: word, Count: 1})
	}
	file, err := wordlist.Build(entries, []wordlist.Pair{{Lower: 'é', Upper: 'É'}, {Lower: 'я', Upper: 'Я'}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	d, err := static.Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func roundTrip(src []byte, o Options) error {
	p, err := Encode(src, o)
	if err != nil {
		return err
	}
	data := p.Append(nil)
	if int64(len(data)) > MaxSize(len(src)) {
		return fmt.Errorf("%d bytes became %d", len(src), len(data))
	}
	if p, err = Parse(data); err != nil {
		return err
	}
	got := make([]byte, len(src))
	if err := p.Decode(got, o.Layout, o.Static); err != nil {
		return err
	}
	if !bytes.Equal(got, src) {
		return fmt.Errorf("decoded as %.200q", got)
	}
	return nil
}

func TestAnyBytesRoundTrip(t *testing.T) {
	pieces := []string{
		" ", " ", "the", "The", "THE", "word", "words", "A", "b", "ÉTÉ", "Язык", "ЯЗЫК", "STRAßE", "İ", "ı", "ς", "Σ", "Ⱥ", "ⱥ", "語", "’", "7", ",",
		"\r\n", "\n", "\x00", "\x01", "\x02", "\x03", "\x1b", "\x1f", "\x81", "\xc0", "\xd0", "\xe0", "\xff", strings.Repeat("L", 62), strings.Repeat("-", 30),
	}
	known := smallDictionary(t)
	rapid.Check(t, func(t *rapid.T) {
		src := []byte(strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 200).Draw(t, "pieces"), ""))
		o := Options{
			Order:    online.Order(rapid.IntRange(0, int(online.Context)).Draw(t, "order")),
			MinCount: rapid.SampledFrom([]int{0, 1, 2, math.MaxInt}).Draw(t, "threshold"),
			Static:   rapid.SampledFrom([]*static.Dictionary{nil, known}).Draw(t, "static"),
			Follower: Follower(rapid.IntRange(0, int(Nothing)).Draw(t, "follower")),
		}
		for o.Encoding = range online.DoubleByte + 1 {
			for _, o.Layout = range []Layout{Classic, Dense} {
				if err := roundTrip(src, o); err != nil {
					t.Fatalf("%v, %v: %v", o.Layout, o.Encoding, err)
				}
			}
		}
	})
}

// distinctWords returns n different words, each said twice.
func distinctWords(n int) (src []byte) {
	for i := range 2 * n {
		src = append(src, " w"...)
		for i /= 2; i > 0; i /= 26 {
			src = append(src, byte('a'+i%26))
		}
	}
	return src
}

func TestLargeVocabularies(t *testing.T) {
	for _, n := range []int{50_000, 270_000} { // more than classic has codewords for, and than are counted
		for _, l := range []Layout{Classic, Dense} {
			if err := roundTrip(append(distinctWords(n), " END\x01\xff"...), Options{Layout: l}); err != nil {
				t.Errorf("%d words, %v: %v", n, l, err)
			}
		}
	}
}

func TestExamplesOfTheSpec(t *testing.T) {
	for _, c := range []struct {
		layout    Layout
		src, want string
	}{
		{Dense, "to be, or to be", "0b 08 02 02 02 80 01 00 62 65 00 74 6f 1b 00 2c 20 1b 00 6f 72 02 01 00 00 02 01"},
		{Classic, "The THEme, the é", "09 00 02 02 01 00 00 00 74 68 65 01 80 20 02 74 68 01 65 6d 65 2c 20 80 20 03 c3 03 a9"},
	} {
		p, err := Encode([]byte(c.src), Options{Layout: c.layout, MinCount: 2})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("% x", p.Append(nil)); got != c.want {
			t.Errorf("%v:\n got %s\nwant %s", c.layout, got, c.want)
		}
	}
}

func TestClassicReplacesPrefixes(t *testing.T) {
	p, err := Encode([]byte("inter inter interglacial"), Options{Layout: Classic, MinCount: 2})
	if want := "\x80 \x80 \x80glacial"; err != nil || string(p.Codes) != want {
		t.Errorf("codes %q, %v; want %q", p.Codes, err, want)
	}
}

func TestCodewordsAreReadBack(t *testing.T) {
	for i := range classicWords {
		codeword := classicCodeword(nil, i)
		if got, size := classicNumber(append(codeword, firstGroup)); got != i || size != len(codeword) {
			t.Fatalf("classic codeword %d, % x, is read as %d", i, codeword, got)
		}
	}
	var numbers [layout.Batch]uint32
	for _, code := range []layout.DenseCode{1, 128, 200, 255} {
		for i := 0; i < code.Capacity(); i += 1 + i/1000 {
			c := code.Codeword(i)
			if got := code.Numbers(&numbers, []byte{byte(c), byte(c >> 8), byte(c >> 16)}[:c>>24]); !slices.Equal(got, []uint32{uint32(i)}) {
				t.Fatalf("codeword %d of code %d is read as %d", i, code, got)
			}
		}
	}
}

func TestHeaderHoldsWhatTheDictionaryMakes(t *testing.T) {
	if online.MaxWords > layout.MaxEntries || online.Context > layout.MaxOrder {
		t.Error("a dictionary can be written that no reader accepts")
	}
}

func TestStaticWordsAreNotStored(t *testing.T) {
	src, known := []byte("The straße, ÉTÉ Язык"), smallDictionary(t)
	for _, l := range []Layout{Classic, Dense} {
		p, err := Encode(src, Options{Layout: l, Static: known, MinCount: 100})
		if err != nil || bytes.Contains(p.Append(nil), []byte("stra")) {
			t.Errorf("%v: %q, %v", l, p.Append(nil), err)
		}
		if err := p.Decode(make([]byte, len(src)), l, nil); !errors.Is(err, fault.ErrDictionary) {
			t.Errorf("%v without its dictionary: %v", l, err)
		}
	}
}

func TestBadPartsAreRefused(t *testing.T) {
	const dense, classic = "\x02\x02\x01\x80\x01\x00ab", "\x02\x02\x01\x00\x00\x00ab"
	for name, c := range map[string]struct {
		layout                     Layout
		dictionary, spelled, codes string
	}{
		"no header":            {Dense, "", "", "\x01"},
		"no stoppers":          {Dense, "\x02\x02\x01\x00\x00ab", "", "\x01"},
		"extra entry":          {Dense, dense + "\x00c", "", "\x01"},
		"missing entry":        {Dense, "\x02\x02\x02\x80\x01\x00ab", "", "\x01"},
		"shares too much":      {Dense, "\x02\x02\x01\x80\x01\x01ab", "", "\x01"},
		"unknown codeword":     {Dense, dense, "", "\x02"},
		"unfinished codeword":  {Dense, dense, "", "\x01\x80"},
		"endless codeword":     {Dense, dense, "", strings.Repeat("\xff", 40) + "\x01"},
		"nothing spelled":      {Dense, dense, "", "\x00"},
		"too much spelled":     {Dense, dense, "\x00ab\x00c", "\x00"},
		"too long":             {Dense, dense, "", "\x01\x01"},
		"too short":            {Dense, dense, "", ""},
		"classic unknown":      {Classic, classic, "", "\x81"},
		"classic second group": {Classic, classic, "", "\xd0"},
		"classic last escape":  {Classic, classic, "", "\x80\x03"},
		"classic too long":     {Classic, classic, "", "\x02\x80\x80"},
		"classic spelled":      {Classic, classic, "\x00a", "\x80"},
	} {
		p := Parts{[]byte(c.dictionary), []byte(c.spelled), []byte(c.codes)}
		if err := p.Decode(make([]byte, 2), c.layout, nil); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	known := smallDictionary(f)
	const seed = "The word, the WORDS and ÉTÉ: a rather overlongwordthatfitsnocell, overlongwordthatfitsnocell\r\n"
	for _, l := range []Layout{Classic, Dense} {
		p, _ := Encode([]byte(seed), Options{Layout: l, Static: known, MinCount: 2})
		f.Add(p.Append(nil), uint16(len(seed)), l == Classic)
	}
	f.Fuzz(func(t *testing.T, data []byte, size uint16, classic bool) {
		o := Options{Layout: Dense, Static: known, Encoding: online.Encoding(size % 7)}
		if classic {
			o.Layout = Classic
		}
		if err := roundTrip(data, o); err != nil {
			t.Fatal(err)
		}
		p, err := Parse(data)
		if err == nil {
			err = p.Decode(make([]byte, size), o.Layout, known)
		}
		if err != nil && !errors.Is(err, fault.ErrCorrupt) && !errors.Is(err, fault.ErrUnsupported) {
			t.Fatal(err)
		}
	})
}
