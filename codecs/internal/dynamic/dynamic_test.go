package dynamic

import (
	"bytes"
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
	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/text"
)

var codes = map[string]Code{"etdc": ETDC, "huffman": Huffman}

// A link is a sender and its receiver.
type link struct {
	*Encoder
	receiver *Decoder
}

func newLink(c Code) link { return link{NewEncoder(c, text.UTF8), NewDecoder(c)} }

// send checks that chunk arrives, and returns its payload.
func (l link) send(t rapid.TB, chunk []byte) []byte {
	t.Helper()
	payload := l.Encode(nil, chunk)
	got := make([]byte, len(chunk))
	if err := l.receiver.Decode(got, payload); err != nil || !bytes.Equal(got, chunk) {
		t.Fatalf("a chunk of %d bytes does not come back: %v", len(chunk), err)
	}
	if len(payload) > MaxPayload(len(chunk)) {
		t.Fatalf("%d bytes became %d", len(chunk), len(payload))
	}
	return payload
}

func TestChunksRoundTrip(t *testing.T) {
	piece := rapid.SampledFrom([]string{" ", " ", "a", "rose", "7", "\x00", "é", "中", "\r\n", "\xff", strings.Repeat("w", 60)})
	rapid.Check(t, func(t *rapid.T) {
		src := []byte(strings.Join(rapid.SliceOfN(piece, 0, 400).Draw(t, "text"), ""))
		l := newLink(rapid.SampledFrom([]Code{ETDC, Huffman}).Draw(t, "code"))
		for len(src) > 0 {
			n := rapid.IntRange(1, len(src)).Draw(t, "chunk")
			l.send(t, src[:n])
			src = src[n:]
		}
	})
}

func TestVocabularyCarriesOn(t *testing.T) {
	for name, c := range codes {
		l, line := newLink(c), []byte("connection closed by peer\n")
		l.send(t, line)
		l.send(t, nil)
		if got := l.send(t, line); len(got) != 5 {
			t.Errorf("%s: five known units take %d bytes", name, len(got))
		}
	}
}

func TestNoiseIsStored(t *testing.T) {
	var noise []byte
	for i := range 3000 { // short units that never recur
		noise = append(noise, byte('a'+i%26), byte('a'+i/26%26), byte('a'+i/676), byte(0x80+i%64), byte(0x80+i/64))
	}
	for name, c := range codes {
		l := newLink(c)
		l.send(t, []byte("before the noise"))
		if got := l.send(t, noise); len(got) != len(noise)+2 {
			t.Errorf("%s: %d bytes of noise take %d", name, len(noise), len(got))
		}
		l.send(t, []byte("after the noise"))
	}
}

func TestEndlessStreamStaysBounded(t *testing.T) {
	if testing.Short() {
		t.Skip("codes millions of words")
	}
	for name, c := range codes {
		for format, words := range map[string]int{"%x of the new ": maxSymbols + 9000, "%060x ": maxSpelling / 50, "%x a a a a a a a a a ": maxCount / 8} {
			l := newLink(c)
			var chunk []byte
			for i := range words {
				if chunk = fmt.Appendf(chunk, format, i); len(chunk) > 1<<16 {
					l.send(t, chunk)
					chunk = chunk[:0]
				}
			}
			d := l.receiver
			if len(d.places) >= maxSymbols/2 || len(d.spelled) >= maxSpelling/2 || len(d.above) > maxCount+1 {
				t.Errorf("%s on %q: %d symbols, %d bytes, %d counts", name, format, len(d.places), len(d.spelled), len(d.above))
			}
		}
	}
}

func TestRankingStaysSorted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var r ranking
		r.reset()
		counts := []uint32{1}
		for range rapid.IntRange(0, 200).Draw(t, "steps") {
			if rank := rapid.IntRange(0, len(counts)).Draw(t, "rank"); rank == len(counts) {
				r.add()
				counts = append(counts, 1)
			} else {
				counts[r.places[rank].symbol]++
				r.count(uint32(rank))
			}
			for i, p := range r.places {
				if p.count != counts[p.symbol] || i > 0 && p.count > r.places[i-1].count {
					t.Fatalf("ranking %v for counts %v", r.places, counts)
				}
			}
		}
	})
}

func TestETDCCodewords(t *testing.T) {
	for rank, want := range map[uint32]string{
		0: "\x80", 127: "\xff", 128: "\x00\x80", 129: "\x00\x81", 16511: "\x7f\xff", 16512: "\x00\x00\x80", maxSymbols - 1: "\x1e\x7e\xff",
	} {
		got := appendETDC(nil, rank)
		if back, n := readETDC(got); string(got) != want || back != rank || n != len(want) {
			t.Errorf("rank %d is % x, read as %d; want % x", rank, got, back, want)
		}
	}
}

// huffmanCost returns the bytes that an optimal 256-ary code spends on weights,
// whose number fills a tree: the sum of the inner nodes' weights.
func huffmanCost(weights []uint64) (cost uint64) {
	for len(weights) > 1 {
		slices.Sort(weights)
		var sum uint64
		for _, w := range weights[:arity] {
			sum += w
		}
		weights, cost = append(weights[arity:], sum), cost+sum
	}
	return cost
}

func TestShapeIsAnOptimalPrefixCode(t *testing.T) {
	for _, n := range []int{1, 250, 256, 257, 3000, 20000} {
		for _, steepness := range []int{0, 1, 2} {
			var r ranking
			for i := range n {
				count := maxCount
				for range steepness {
					count /= i/3 + 1
				}
				r.places = append(r.places, place{count: uint32(max(count, 1))})
			}
			var s shape
			s.rebuild(&r)
			var cost uint64
			weights := slices.Repeat([]uint64{1}, s.size)
			for rank := range uint32(s.size) {
				if int(rank) < n {
					weights[rank] = uint64(r.places[rank].count)
				}
				codeword := s.append(nil, rank)
				if back, size := s.read(append(codeword, 0)); back != rank || size != len(codeword) {
					t.Fatalf("%d symbols: rank %d is % x, read as %d", n, rank, codeword, back)
				}
				cost += weights[rank] * uint64(len(codeword))
			}
			if want := huffmanCost(weights); cost != want {
				t.Errorf("%d symbols: cost %d, want %d", n, cost, want)
			}
		}
	}
}

func TestBadPayloads(t *testing.T) {
	for name, c := range map[string]struct {
		payload string
		size    int
	}{
		"unknown rank":      {"\x81", 1},
		"cut codeword":      {"\x00", 1},
		"endless codeword":  {"\x00\x00\x00\x80", 1},
		"no header":         {"\x80", 1},
		"empty word":        {"\x80\x80", 0},
		"cut word":          {"\x80\x82a", 2},
		"too much text":     {"\x80\x81a\x81", 2},
		"too little text":   {"\x80\x81a", 2},
		"wrong stored size": {"\x80\x00abc", 2},
	} {
		if err := NewDecoder(ETDC).Decode(make([]byte, c.size), []byte(c.payload)); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func corpusFile(t testing.TB, name string) []byte {
	dir := os.Getenv("TARC_CORPUS")
	if dir == "" || testing.Short() {
		t.Skip("set TARC_CORPUS, and leave out -short, to run this")
	}
	src, err := os.ReadFile(filepath.Join(dir, "large", name))
	if err != nil {
		t.Fatal(err)
	}
	return src
}

// Each limit is 2% above the size that was measured.
func TestCorpusSizes(t *testing.T) {
	for name, most := range map[string]struct{ etdc, huffman int }{"dickens": {3_532_000, 3_406_000}, "bible.txt": {1_296_000, 1_234_000}} {
		src := corpusFile(t, name)
		etdc, huffman := len(newLink(ETDC).send(t, src)), len(newLink(Huffman).send(t, src))
		t.Logf("%s: etdc %d, huffman %d of %d", name, etdc, huffman, len(src))
		if etdc > most.etdc || huffman > most.huffman || huffman >= etdc {
			t.Errorf("%s: want huffman < etdc, and at most %+v", name, most)
		}
	}
}

func BenchmarkCodes(b *testing.B) {
	src := corpusFile(b, "dickens")
	for name, c := range codes {
		payload := newLink(c).send(b, src)
		b.Run(name+"/encode", func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			for b.Loop() {
				NewEncoder(c, text.UTF8).Encode(payload[:0], src)
			}
		})
		b.Run(name+"/decode", func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			for b.Loop() {
				if err := NewDecoder(c).Decode(src, payload); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func FuzzDecode(f *testing.F) {
	var many []byte
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(400) {
		many = fmt.Appendf(many, "%d ", i%300)
	}
	for _, c := range codes {
		for _, src := range [][]byte{[]byte("the rose, the rose is\n"), many} {
			f.Add(newLink(c).send(f, src), uint16(len(src)))
		}
	}
	f.Fuzz(func(t *testing.T, payload []byte, size uint16) {
		for _, c := range codes {
			if err := NewDecoder(c).Decode(make([]byte, size), payload); err != nil && !errors.Is(err, fault.ErrCorrupt) {
				t.Fatal(err)
			}
			newLink(c).send(t, payload)
		}
	})
}

func TestSpecExamples(t *testing.T) {
	spec, err := os.ReadFile("../../../spec/dynamic.md")
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range codes {
		l, example := newLink(c), ""
		for _, chunk := range []string{"a rose is a rose\n", "is a rose\n"} {
			example += fmt.Sprintf("%-21q % X\n", chunk, l.send(t, []byte(chunk)))
		}
		if !bytes.Contains(spec, []byte(example)) {
			t.Errorf("the spec lacks this example of %s:\n%s", name, example)
		}
	}
}
