package tarc_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/static/builtin"
	"github.com/tarc-project/tarc/wordrep"
)

func ExampleReader_Search() {
	ctx := context.Background()
	var archive bytes.Buffer
	w, err := tarc.NewWriter(ctx, &archive, tarc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	files := fstest.MapFS{"poem.txt": {Data: []byte("Prose is plain,\nbut a Rose is red.\n")}}
	if err := errors.Join(w.AddFS(files), w.Close()); err != nil {
		log.Fatal(err)
	}
	r, err := tarc.NewReader(ctx, bytes.NewReader(archive.Bytes()), int64(archive.Len()), tarc.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	err = r.Search(tarc.Query{
		Pattern: "rose", IgnoreCase: true, Words: true, Numbers: true,
		Line: func(h *tarc.Header, number int64, text []byte) error {
			_, err := fmt.Printf("%s:%d:%s\n", h.Name, number, text)
			return err
		},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	// Output: poem.txt:2:but a Rose is red.
}

// packForSearch packs files named by their numbers, each followed by a hard
// link to the first if links is set.
func packForSearch(t rapid.TB, o tarc.Options, links bool, files ...string) []byte {
	var archive bytes.Buffer
	w, err := tarc.NewWriter(context.Background(), &archive, o)
	for i, content := range files {
		if err == nil {
			err = w.WriteHeader(&tarc.Header{Name: fmt.Sprint(i), Linked: links && i == 0})
		}
		if err == nil {
			_, err = w.Write([]byte(content))
		}
		if err == nil && links {
			err = w.WriteHeader(&tarc.Header{Name: fmt.Sprint(i, "link"), Kind: tarc.HardLink, Link: "0"})
		}
	}
	if err == nil {
		err = w.Close()
	}
	if err != nil {
		t.Fatal(err)
	}
	return archive.Bytes()
}

func openForSearch(t rapid.TB, archive []byte) *tarc.Reader {
	r, err := tarc.NewReader(context.Background(), bytes.NewReader(archive), int64(len(archive)), tarc.ReadOptions{Dictionaries: builtin.All()})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// searchAll returns what Search reports, as grep -n and grep -c would print it.
func searchAll(t rapid.TB, r *tarc.Reader, q tarc.Query, keep func(*tarc.Entry) bool) (out []string) {
	q.Line = func(h *tarc.Header, number int64, text []byte) error {
		out = append(out, fmt.Sprintf("%s:%d:%s", h.Name, number, text))
		return nil
	}
	q.Done = func(h *tarc.Header, matches int64, err error) error {
		out = append(out, fmt.Sprintf("%s:%d", h.Name, matches))
		return err
	}
	if err := r.Search(q, keep); err != nil {
		t.Fatal(err)
	}
	return out
}

// searchPlainly is searchAll for a fixed pattern, by decoding and package regexp.
func searchPlainly(t rapid.TB, r *tarc.Reader, q tarc.Query, keep func(*tarc.Entry) bool) (out []string) {
	source := regexp.QuoteMeta(q.Pattern)
	if q.IgnoreCase {
		source = "(?i:" + source + ")"
	}
	word := regexp.MustCompile(`(^|[^\pL\d_])` + source + `([^\pL\d_]|$)`)
	part := regexp.MustCompile(source)
	for _, e := range r.Entries {
		if !keep(e) {
			continue
		}
		content, err := fs.ReadFile(r, e.Name)
		if err != nil {
			t.Fatal(err)
		}
		matches, number := 0, 0
		for line := range strings.Lines(string(content)) {
			if q.Numbers {
				number++
			}
			if line = strings.TrimSuffix(line, "\n"); part.MatchString(line) && (!q.Words || word.MatchString(line)) {
				out, matches = append(out, fmt.Sprintf("%s:%d:%s", e.Name, number, line)), matches+1
			}
		}
		out = append(out, fmt.Sprintf("%s:%d", e.Name, matches))
	}
	return out
}

// drawSearchFile returns lines of filler with a few rare phrases among them and
// at the ends, and those phrases.
func drawSearchFile(t *rapid.T) (file string, rare []string) {
	syllable := rapid.SampledFrom([]string{"qu", "ix", "Zo", "URL", "X", "é", "Мир", "中", "19", "84", "e\u0301", "_", "-", ". ", " ", " ", strings.Repeat("y", 61)})
	filler := rapid.SampledFrom([]string{"the river ran by the mill\n", "the river ran by the mill\r\n", "río y más ríos ", "caf\xe9 au lait\n", strings.Repeat("река ", 40) + "\n"}).Draw(t, "filler")
	for i := range rapid.IntRange(0, 4).Draw(t, "phrases") {
		phrase := strings.Join(rapid.SliceOfN(syllable, 1, 5).Draw(t, "phrase"), "")
		for line := range rapid.IntRange(min(i, 1), 120).Draw(t, "lines") {
			file += fmt.Sprint(line*line+i, " ", filler)
		}
		file += phrase + rapid.SampledFrom([]string{"", "\n", " "}).Draw(t, "end")
		rare = append(rare, phrase)
	}
	return file, rare
}

func TestSearchAgreesWithDecoding(t *testing.T) {
	english, err := builtin.Dictionary("en")
	if err != nil {
		t.Fatal(err)
	}
	options := []tarc.Options{
		{Codec: codecs.Mix, Level: 4}, {Codec: codecs.Mix, Level: 4, Dictionaries: []*static.Dictionary{english}},
		{Codec: codecs.Store, Layout: wordrep.Dense}, {Codec: codecs.Store, Layout: wordrep.Dense, MinCount: 2, Dictionaries: []*static.Dictionary{english}},
		{Codec: codecs.Wide}, {Codec: codecs.Wide, Level: 4, MinCount: 1},
		{Level: 1}, {Codec: codecs.ETDC}, {Codec: codecs.RePair}, {Codec: codecs.Store, Layout: wordrep.Classic},
	}
	rapid.Check(t, func(t *rapid.T) {
		var files []string
		phrases := []string{"river", "mill", "absent"}
		for range rapid.IntRange(1, 3).Draw(t, "files") {
			file, rare := drawSearchFile(t)
			files, phrases = append(files, file), append(phrases, rare...)
		}
		// Files and long parts of them that come again are stored as copies.
		if again := strings.Join(files, ""); rapid.Bool().Draw(t, "duplicate") {
			files = append(files, files[0], again[rapid.IntRange(0, min(len(again), 9)).Draw(t, "shift"):])
		}
		o := rapid.SampledFrom(options).Draw(t, "options")
		o.BlockSize = rapid.SampledFrom([]int{0, 4096}).Draw(t, "block size")
		r := openForSearch(t, packForSearch(t, o, rapid.Bool().Draw(t, "links"), files...))
		for _, phrase := range phrases {
			if chars := []rune(phrase); rapid.Bool().Draw(t, "part") {
				from := rapid.IntRange(0, len(chars)-1).Draw(t, "from")
				phrase = string(chars[from:rapid.IntRange(from+1, len(chars)).Draw(t, "to")])
			}
			q := tarc.Query{
				Pattern: phrase, Fixed: true,
				IgnoreCase: rapid.Bool().Draw(t, "i"), Words: rapid.Bool().Draw(t, "w"), Numbers: rapid.Bool().Draw(t, "n"),
			}
			left := rapid.SampledFrom([]string{"", "0", "1"}).Draw(t, "left out")
			keep := func(e *tarc.Entry) bool { return e.Name != left }
			if got, want := searchAll(t, r, q, keep), searchPlainly(t, r, q, keep); !slices.Equal(got, want) {
				t.Fatalf("%+v\n got %q\nwant %q", q, got, want)
			}
		}
	})
}

func TestSearchFindsWordsThatTouchAcrossFiles(t *testing.T) {
	filler := strings.Repeat("the river ran by the mill\n", 100)
	for _, o := range []tarc.Options{{}, {Codec: codecs.Store, Layout: wordrep.Dense}} {
		r := openForSearch(t, packForSearch(t, o, false, filler+"foot", "ball\n"+filler))
		for pattern, want := range map[string][]string{
			"foot":     {"0:101:foot", "0:1", "1:0"},
			"ball":     {"0:0", "1:1:ball", "1:1"},
			"football": {"0:0", "1:0"},
		} {
			if got := searchAll(t, r, tarc.Query{Pattern: pattern, Words: true, Numbers: true}, nil); !slices.Equal(got, want) {
				t.Errorf("%s with %v: got %q, want %q", pattern, o.Codec, got, want)
			}
		}
	}
}

func TestSearchStopsAtTheFirstMatch(t *testing.T) {
	long := strings.Repeat("a match\n", 40000)
	r := openForSearch(t, packForSearch(t, tarc.Options{Level: 1, BlockSize: 4096}, true, long, "none\n", long))
	var matched []string
	err := r.Search(tarc.Query{Pattern: "match", First: true, Done: func(h *tarc.Header, matches int64, err error) error {
		if matches > 4096 {
			t.Errorf("%s was searched beyond its first block", h.Name)
		}
		if matches > 0 {
			matched = append(matched, h.Name)
		}
		return err
	}}, nil)
	if want := []string{"0", "0link", "1link", "2", "2link"}; err != nil || !slices.Equal(matched, want) {
		t.Errorf("got %q, %v; want %q", matched, err, want)
	}
}

func TestSearchReportsDamageAndGoesOn(t *testing.T) {
	content := strings.Repeat("the river ran by the mill\n", 100)
	archive := packForSearch(t, tarc.Options{Separate: true}, false, content, content)
	first := openForSearch(t, archive).Blocks[0]
	archive[first.Offset+first.Stored-first.Payload/2] ^= 1
	r := openForSearch(t, archive)
	for _, pattern := range []string{"river", "absent"} {
		var damaged []bool
		q := tarc.Query{Pattern: pattern, Words: true}
		if err := r.Search(q, nil); !errors.Is(err, tarc.ErrCorrupt) {
			t.Errorf("%s without Done: %v", pattern, err)
		}
		q.Done = func(_ *tarc.Header, _ int64, err error) error {
			damaged = append(damaged, errors.Is(err, tarc.ErrCorrupt))
			return nil
		}
		if err := r.Search(q, nil); err != nil || !slices.Equal(damaged, []bool{true, false}) {
			t.Errorf("%s: damaged %v, %v", pattern, damaged, err)
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	dir := os.Getenv("TARC_CORPUS")
	if dir == "" {
		b.Skip("needs the corpus in TARC_CORPUS")
	}
	content, err := os.ReadFile(filepath.Join(dir, "large", "dickens"))
	if err != nil {
		b.Fatal(err)
	}
	r := openForSearch(b, packForSearch(b, tarc.Options{Codec: codecs.Store, Layout: wordrep.Dense}, false, string(content)))
	for name, pattern := range map[string]string{"rare": "zeal", "absent": "zyzzyva", "common": "the", "regexp": "[a-z]+ing[,.]"} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(content)))
			for b.Loop() {
				searchAll(b, r, tarc.Query{Pattern: pattern, Words: true}, nil)
			}
		})
	}
}
