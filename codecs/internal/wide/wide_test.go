package wide

import (
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/mixtest"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/search"
	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/online"
)

// eager returns a preset that does on a short text all that a level does on a long one.
func eager(level, lanes int, matching bool) preset {
	p := presetFor(level, prose)
	if matching {
		p = presetFor(level, figures)
		p.least = 3
	}
	p.lanes, p.laneTokens = lanes, 1
	return p
}

// roundTrip returns the payload of src and its header, having checked that it
// decodes within the memory that it declares. Without a preset, the level picks one.
func roundTrip(t mixtest.Fataler, src []byte, o Options, forced ...preset) ([]byte, *header) {
	t.Helper()
	ctx := context.Background()
	var payload []byte
	var err error
	if len(forced) == 0 {
		payload, err = Encode(ctx, src, o)
	} else {
		payload, err = encode(ctx, src, o, func([]words.Token) preset { return forced[0] })
	}
	if err != nil {
		t.Fatalf("encoding: %v", err)
	}
	h, err := parse(payload, len(src))
	if err != nil {
		t.Fatalf("reading the header: %v", err)
	}
	got := make([]byte, len(src))
	if err := Decode(ctx, got, payload, h.memory()); err != nil {
		t.Fatalf("decoding: %v", err)
	}
	if !bytes.Equal(got, src) {
		t.Fatalf("got %.200q, want %.200q", got, src)
	}
	return payload, h
}

// requests returns a log, in batches of 20 that each come twice. Each request has a rare word for its name.
func requests(batches int) (log []byte) {
	r := rand.New(rand.NewPCG(1, 2))
	letters := func(n, kinds int) (word []byte) {
		for range n {
			word = append(word, byte('a'+r.IntN(kinds)))
		}
		return word
	}
	for range batches {
		var batch []byte
		for range 20 {
			batch = fmt.Appendf(batch, "<Ferry state=\"%s\">\n\t<Request by=\"%s\"/>%s %s\n</Ferry>\n",
				[]string{"north", "south", "moored"}[r.IntN(3)], letters(8, 26), letters(2, 5), letters(2, 5))
		}
		log = slices.Concat(log, batch, batch)
	}
	return log
}

func TestEdgesRoundTrip(t *testing.T) {
	noise := make([]byte, 6000)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(noise)
	var distinct []byte
	for i := range 3000 {
		distinct = fmt.Appendf(distinct, "%c%c%c ", 'a'+i%26, 'a'+i/26%26, 'a'+i/676)
	}
	for name, src := range map[string]string{
		"nothing":                "",
		"one letter":             "a",
		"one space":              " ",
		"one line feed":          "\n",
		"fewer words than lanes": "To be, or",
		"one word repeated":      strings.Repeat("Word ", 3000),
		"only spaces":            strings.Repeat(" ", 9000),
		"only line feeds":        strings.Repeat("\n", 9000),
		"one long word":          strings.Repeat("long", 5000),
		"zeros":                  string(make([]byte, 5000)),
		"noise":                  string(noise),
		"base64":                 base64.StdEncoding.EncodeToString(noise),
		"no word twice":          string(distinct),
		"capitals that grow":     strings.Repeat(strings.Repeat("Ɐ", 21)+" "+strings.Repeat("Ⱥ", 31)+" ", 200),
		"a short word last":      strings.Repeat("a b ", 100) + "fourteenletter",
		"changing indents":       string(indented(12000)),
		"a lane that is quick":   strings.Repeat("the same again\n", 600) + string(mixtest.Prose(1, 9000, 72)),
	} {
		t.Run(name, func(t *testing.T) {
			for _, minCount := range []int{0, 1, 1 << 30} {
				roundTrip(t, []byte(src), Options{MinCount: minCount})
				roundTrip(t, []byte(src), Options{MinCount: minCount}, eager(5, 3, false))
				roundTrip(t, []byte(src), Options{MinCount: minCount}, eager(6, 16, true))
			}
		})
	}
}

// indented returns wrapped paragraphs with two indents. Each is set after a tag,
// which makes it part of a phrase.
func indented(size int) (out []byte) {
	for i, paragraph := range bytes.Split(mixtest.Prose(2, size, 60), []byte("\n\n")) {
		tag, feed := []string{"<p>", "<quote>"}[i%2], []string{"\n  ", " \n\t\t"}[i%2]
		out = slices.Concat(out, []byte(tag+feed), bytes.ReplaceAll(bytes.TrimSpace(paragraph), []byte("\n"), []byte(feed)), []byte("\n\n"))
	}
	return out
}

func TestPhrasesSetTheIndent(t *testing.T) {
	src := indented(30_000)
	payload, _ := roundTrip(t, src, Options{}, eager(5, 4, true))
	info, err := Inspect(payload, len(src), 1<<30)
	if err != nil || !slices.ContainsFunc(info.Words, func(w string) bool { return strings.Contains(w, "> \n\t\t") }) {
		t.Errorf("no phrase has an indent in it: %v", err)
	}
	if tokens, _ := words.NewParser(text.UTF8).Parse(src, false); !slices.ContainsFunc(tokens, func(t words.Token) bool { return t.Shape().Gap() == words.IndentGap }) {
		t.Error("the text has no indent gap")
	}
}

func TestEachDeviceIsUsed(t *testing.T) {
	const n = 600
	src, o := requests(n/20), Options{MinCount: 5}
	all, h := roundTrip(t, src, o, eager(5, 5, true))
	if len(h.spelled) != 5 || slices.Contains(h.spelled, 0) {
		t.Errorf("the lanes spell %v words", h.spelled)
	}
	if got := h.spelledWords(); got < n || got > n+n/4 {
		t.Errorf("%d rare words that come twice are spelled %d times", n, got)
	}
	without := func(change func(*preset)) ([]byte, *header) {
		p := eager(5, 5, true)
		change(&p)
		return roundTrip(t, src, o, p)
	}
	if _, plain := without(func(p *preset) { p.phrasing = phrasing{} }); h.phrases == 0 || plain.phrases != 0 || h.tokens > plain.tokens/2 {
		t.Errorf("%d phrases leave %d of %d tokens", h.phrases, h.tokens, plain.tokens)
	}
	if payload, plain := without(func(p *preset) { p.runs = [2]int{} }); plain.spelledWords() < 2*n || len(all) > len(payload)*9/10 {
		t.Errorf("%d bytes with matches, and %d without", len(all), len(payload))
	}
	// A threshold changes the code only if some forecast passes it.
	for name, never := range map[string]func(*preset){
		"a token": func(p *preset) { p.sure = 255 },
		"a shape": func(p *preset) { p.sureShape = 255 },
	} {
		if _, plain := without(never); bytes.Equal(plain.codes[tokenCode], h.codes[tokenCode]) {
			t.Errorf("%s is never coded by a flag", name)
		}
	}
}

// Most of this tree's tokens are in one corner of it, which is as deep as the rest.
func TestHeavyLeavesGetShortPaths(t *testing.T) {
	const n = 256
	order, even, counts := make([]uint32, n), make([]uint32, n), make([]uint32, n)
	for s := range uint32(n) {
		order[s], even[s], counts[s] = s, 1, 1
	}
	counts[77] = 10 * n
	binary := wordtree.Halving(order, even)
	spared := spare(binary, counts)
	plain, _ := lockstep.Widen(binary, nil)
	cut, _ := lockstep.Widen(binary, func(s lockstep.Split) bool { return !spared[s.Node] })
	if oneStep := lockstep.FlatPath(15) &^ 15; cut.Paths[77]&^15 != oneStep || plain.Paths[77]&^15 == oneStep {
		t.Errorf("its path is %x, and %x with nothing spared", cut.Paths[77], plain.Paths[77])
	}
}

// drawText draws lines from the pieces that the parser treats in special ways,
// and repeats them enough for phrases and matches.
func drawText(t *rapid.T) []byte {
	pieces := rapid.SampledFrom([]string{
		" ", " ", "  ", "\n", "\n", " \n", "\n  ", "\n\n", "\n\n\t", "\r", "\t", strings.Repeat(" ", 63), "the", "The", "THE", "saw", "ABCdef",
		"É", "é", "ß", "İ", "Σ", "ς", "Ⱥ", "Ɐ", "語", "😀", "7", "12345", ".", "--", "—", `"`, "“", "'", "(", ")",
		"\x00", "\xff", "\x81", "\xe0", strings.Repeat("long", 20),
	})
	line := rapid.Map(rapid.SliceOfN(pieces, 0, 30), func(s []string) string { return strings.Join(s, "") })
	lines := rapid.SliceOfN(line, 1, 12).Draw(t, "lines")
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	var src []byte
	for range rapid.SampledFrom([]int{1, 10, 300}).Draw(t, "length") {
		src = append(src, lines[r.IntN(len(lines))]...)
	}
	return src
}

func drawPreset(t *rapid.T) preset {
	matching := rapid.IntRange(0, 3).Draw(t, "matching") > 0
	p := eager(rapid.IntRange(4, 6).Draw(t, "level"), rapid.IntRange(1, 16).Draw(t, "lanes"), matching)
	threshold := rapid.SampledFrom([]uint8{0, 16, 70, 255})
	p.spellingLanes, p.sureShape = rapid.IntRange(1, 16).Draw(t, "spelling lanes"), threshold.Draw(t, "sure of a shape")
	p.phrasing = phrasing{rounds: rapid.IntRange(0, 16).Draw(t, "rounds"), least: 3, share: rapid.IntRange(10, 100).Draw(t, "share")}
	if matching {
		p.runs, p.sure = [2]int(rapid.SliceOfN(rapid.IntRange(minRun, maxRun), 2, 2).Draw(t, "runs")), threshold.Draw(t, "sure")
	}
	return p
}

func TestAnyTextRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		roundTrip(t, drawText(t), Options{
			Order:    online.Order(rapid.IntRange(0, int(online.Context)).Draw(t, "order")),
			MinCount: rapid.SampledFrom([]int{0, 1, 2, 40, 1 << 30}).Draw(t, "minimum count"),
			Encoding: text.Encoding(rapid.IntRange(0, int(text.DoubleByte)).Draw(t, "encoding")),
		}, drawPreset(t))
	})
}

func TestSampleTextsRoundTrip(t *testing.T) {
	for i, sample := range mixtest.Samples(t) {
		name, src := sample.Name, sample.Text
		if payload, _ := roundTrip(t, bytes.Repeat(src, 2), Options{Level: 4 + i%3}); len(payload) >= 2*len(src) {
			t.Errorf("%s grew from %d to %d bytes", name, 2*len(src), len(payload))
		}
	}
}

func TestInspect(t *testing.T) {
	src := mixtest.Prose(1, 20_000, 72)
	payload, _ := roundTrip(t, src, Options{Order: online.Prefix, MinCount: 4}, eager(5, 2, false))
	info, err := Inspect(payload, len(src), 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	total := 0
	for _, p := range info.Parts {
		total += max(p.Size, 0)
	}
	if info.Order != online.Prefix || info.MinCount != 4 || total != len(payload) || !slices.IsSorted(info.Words) || !slices.Contains(info.Words, "the") {
		t.Errorf("%d bytes are described as %+v", len(payload), info)
	}
}

func searchFor(t testing.TB, pattern string, size int) *search.Block {
	p, err := search.Compile(pattern, search.Syntax{Words: true})
	if err != nil {
		t.Fatal(err)
	}
	return &search.Block{Search: &search.Search{Pattern: p}, Size: size}
}

func TestAbridgeSkipsOnlyWhatCannotMatch(t *testing.T) {
	src := append(requests(10), "one needle\n"...)
	payload, _ := roundTrip(t, src, Options{}, eager(5, 3, true))
	// These are a word that is only inside phrases, a word with a leaf, and a spelled one.
	for pattern, skipped := range map[string]bool{"Request": false, "moored": false, "needle": false, "zebra": true} {
		if short, err := Abridge(t.Context(), payload, searchFor(t, pattern, len(src)), 1<<30); err != nil || (short != nil) != skipped {
			t.Errorf("%s: got %q, %v", pattern, short, err)
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add(requests(1), uint8(1), uint8(3), uint8(0), true)
	f.Add(append(indented(700), "“Über” 語 12345"...), uint8(2), uint8(0), uint8(5), false)
	f.Fuzz(func(t *testing.T, src []byte, minCount, lanes, kind uint8, matching bool) {
		const orders, encodings = uint8(online.Context) + 1, uint8(text.DoubleByte) + 1
		o := Options{MinCount: int(minCount), Order: online.Order(kind % orders), Encoding: text.Encoding(kind / orders % encodings)}
		roundTrip(t, bytes.Repeat(src, 1+int(lanes/16)), o, eager(4, 1+int(lanes%16), matching))
	})
}
