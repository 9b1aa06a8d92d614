package split

import (
	"archive/tar"
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/text"
)

// prose returns about n bytes of words over an alphabet, which do not repeat.
func prose(seed uint64, alphabet string, n int) (b []byte) {
	r, letters := rand.New(rand.NewPCG(seed, 1)), []rune(alphabet)
	for len(b) < n {
		for range 1 + r.IntN(8) {
			b = append(b, string(letters[r.IntN(len(letters))])...)
		}
		b = append(b, "     \n"[r.IntN(6)])
	}
	return b
}

func english(seed uint64, n int) []byte { return prose(seed, "etaoinshrdlu", n) }
func russian(seed uint64, n int) []byte { return prose(seed, "оеаинтсрвл", n) }

func noise(seed byte, n int) []byte {
	b := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

func wide(src []byte) (b []byte) {
	for _, u := range utf16.Encode([]rune(string(src))) {
		b = append(b, byte(u), byte(u>>8))
	}
	return b
}

func crlf(src []byte) []byte { return bytes.ReplaceAll(src, []byte("\n"), []byte("\r\n")) }

func tarOf(files ...[]byte) []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for i, f := range files {
		// Writes to a buffer cannot fail.
		_ = w.WriteHeader(&tar.Header{Name: fmt.Sprint("file", i), Size: int64(len(f))})
		_, _ = w.Write(f)
	}
	_ = w.Close()
	return out.Bytes()
}

// cutAndJoin cuts a block of files, and checks that its stored map restores it.
func cutAndJoin(t interface{ Fatalf(string, ...any) }, files [][]byte, o Options) (Map, []Part) {
	var src []byte
	var cuts []int
	for _, f := range files {
		cuts, src = append(cuts, len(src)), append(src, f...)
	}
	m, parts := Cut(src, cuts, o)
	parsed, rest, err := ParseMap(m.Append(nil), len(src))
	if err != nil || len(rest) != 0 || !slices.Equal(parsed, m) {
		t.Fatalf("the map %v reads back as %v: %v", m, parsed, err)
	}
	var data [][]byte
	for i, p := range parts {
		if data = append(data, p.Data); len(p.Data) != m.Sizes()[i] {
			t.Fatalf("part %d has %d bytes, not %d", i, len(p.Data), m.Sizes()[i])
		}
	}
	dst := make([]byte, len(src))
	if err := parsed.Join(dst, data); err != nil || !bytes.Equal(dst, src) {
		t.Fatalf("the block does not come back: %v", err)
	}
	return m, parts
}

func TestParts(t *testing.T) {
	a, b, ru := english(1, 40000), english(2, 40000), russian(3, 40000)
	program := bytes.Repeat([]byte{1, 0, 0, 0, 0xE8, 3}, 200)
	digits := prose(4, "0123456789", 30000)
	stream := tarOf(a, program, b)
	join := slices.Concat[[]byte]
	for _, r := range []struct {
		name   string
		files  [][]byte
		text   [][]byte // the parts that are text
		others []Kind
		copied int
	}{
		{"one text", [][]byte{a}, [][]byte{a}, nil, 0},
		{"texts around other data", [][]byte{a, program, noise(1, 9000), b}, [][]byte{join(a, b)}, []Kind{Binary, Packed}, 0},
		{"forms share a part", [][]byte{crlf(a), wide(crlf(b))}, [][]byte{join(a, b)}, nil, 0},
		{"scripts do not", [][]byte{a, wide(ru), b}, [][]byte{join(a, b), ru}, nil, 0},
		{"but for a little", [][]byte{a, russian(3, 500)}, [][]byte{join(a, russian(3, 500))}, nil, 0},
		{"tables do not", [][]byte{a, digits}, [][]byte{a, digits}, nil, 0},
		{"a few accents do", [][]byte{a, join(b[:2000], []byte("\xE9t\xE9"))}, [][]byte{join(a, b[:2000], []byte("\xE9t\xE9"))}, nil, 0},
		{"identical files", [][]byte{a[:500], b, a[:500]}, [][]byte{join(a[:500], b)}, nil, 500},
		{"a file that repeats", [][]byte{join(a, a, a)}, [][]byte{a}, nil, 2 * len(a)},
		{"UTF-16 that repeats", [][]byte{wide(join(ru, ru))}, [][]byte{ru}, nil, len(wide(ru))},
		{"base64", [][]byte{a, base64.StdEncoding.AppendEncode(nil, noise(1, 3000))}, [][]byte{a}, []Kind{Binary}, 0},
		{"noise that repeats", [][]byte{a, join(noise(1, 9000), noise(1, 9000))}, [][]byte{a}, []Kind{Packed}, 9000},
		{"tar", [][]byte{stream}, [][]byte{join(a, b)}, []Kind{Framing, Binary}, 0},
		{"a slice of tar", [][]byte{stream[1001 : len(stream)-5000]}, nil, []Kind{Framing, Binary}, 0},
		{"tar in tar", [][]byte{tarOf(tarOf(a, b), a)}, [][]byte{join(a, b)}, []Kind{Framing}, len(a)},
		{"noise inside a file", [][]byte{join(english(1, window)[:window], noise(1, window))}, [][]byte{english(1, window)[:window]}, []Kind{Packed}, 0},
	} {
		t.Run(r.name, func(t *testing.T) {
			m, parts := cutAndJoin(t, r.files, Options{Repeats: true})
			var texts [][]byte
			var others []Kind
			for _, p := range parts {
				if p.Kind != Text {
					others = append(others, p.Kind)
				} else if texts = append(texts, p.Data); p.Encoding != text.UTF8 {
					t.Errorf("a text is in encoding %v", p.Encoding)
				}
			}
			if r.text == nil && len(texts) != 1 || r.text != nil && !slices.EqualFunc(texts, r.text, bytes.Equal) {
				t.Errorf("the text is not as expected: parts of %v bytes", m.Sizes())
			}
			if !slices.Equal(others, r.others) || m.Copied() != r.copied {
				t.Errorf("other kinds %v and %d bytes copied; want %v and %d", others, m.Copied(), r.others, r.copied)
			}
		})
	}
}

func TestAnyFilesComeBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var files [][]byte
		for range rapid.IntRange(0, 12).Draw(t, "files") {
			n := rapid.SampledFrom([]int{0, 1, 63, 64, 200, 5001, 50000}).Draw(t, "size")
			seed := rapid.Uint64Range(0, 2).Draw(t, "seed")
			kinds := [][]byte{english(seed, n), russian(seed, n), noise(byte(seed), n), make([]byte, n)}
			f := rapid.SampledFrom(kinds).Draw(t, "kind")
			changes := []func([]byte) []byte{
				slices.Clone[[]byte], crlf, wide,
				func(b []byte) []byte { return tarOf(b, b) },
				func(b []byte) []byte { return b[len(b)/3:] },
			}
			for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(changes)-1), 0, 3).Draw(t, "changes") {
				f = changes[i](f)
			}
			files = append(files, f)
		}
		cutAndJoin(t, files, Options{KeepEnds: rapid.Bool().Draw(t, "ends"), Repeats: rapid.Bool().Draw(t, "repeats")})
	})
}

func TestBadMaps(t *testing.T) {
	for name, stored := range map[string]string{
		"empty":                    "",
		"cut short":                "\x00\x05",
		"span past the end":        "\x00\x0B",
		"part out of turn":         "\x01\x00",
		"copy from before":         "\x00\x05\x80\x00\x06",
		"copy that overlaps":       "\x00\x04\x80\x00\x04",
		"form that grows too much": "\x40\x00\x02\x10",
		"form that is none":        "\x40\x00\x00\x0A",
	} {
		if _, _, err := ParseMap([]byte(stored), 10); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzCut(f *testing.F) {
	f.Add(tarOf(english(1, 300), wide(russian(1, 200))), 0)
	f.Add(slices.Concat(crlf(english(1, 100)), wide(english(1, 100))), 101)
	f.Fuzz(func(t *testing.T, src []byte, cut int) {
		cut = max(0, min(cut, len(src)))
		cutAndJoin(t, [][]byte{src[:cut], src[cut:]}, Options{Repeats: true})
	})
}
