package tarc_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/wordrep"
)

// settings returns every codec and layout that go together, at the given order.
func settings(order online.Order) (all []tarc.Options) {
	for codec := codecs.Store; codec <= codecs.Wide; codec++ {
		for _, layout := range []wordrep.Layout{wordrep.Default, wordrep.None, wordrep.Classic, wordrep.Dense} {
			if o := (tarc.Options{Codec: codec, Layout: layout, Order: order}); o.Check() == nil {
				all = append(all, o)
			}
		}
	}
	return all
}

func label(o tarc.Options) string { return fmt.Sprintf("%v-%v-%v", o.Codec, o.Layout, o.Order) }

// roundTrip packs items, and reads them back in one way.
func roundTrip(t *testing.T, o tarc.Options, items ...item) {
	t.Helper()
	o.NoVerify = true // reading back is the same check
	got, err := ways["stream"](t, bytes.NewReader(pack(t, o, items...)), tarc.ReadOptions{})
	must(t, err)
	must(t, sameItems(got, items))
}

func TestEveryCodecLayoutAndOrder(t *testing.T) {
	for order := online.Auto; order <= online.Context; order++ {
		for _, o := range settings(order) {
			t.Run(label(o), func(t *testing.T) {
				t.Parallel()
				roundTrip(t, o, file("a", prose(1, 6000)), file("b", prose(2, 900)))
			})
		}
	}
}

func TestEveryLevel(t *testing.T) {
	for level := range 10 {
		items := []item{file("text", prose(1, 20000)), file("noise", noise(1, 3000))}
		archive := pack(t, tarc.Options{Level: level}, items...)
		expect(t, archive, items...)
		if len(archive) > 3000+20000/2 {
			t.Errorf("level %d: the archive has %d bytes", level, len(archive))
		}
	}
}

func TestEveryShortLength(t *testing.T) {
	step := 1
	if testing.Short() {
		step = 13
	}
	var items []item
	for n := 0; n <= 300; n += step {
		items = append(items, file(fmt.Sprint("a", n), bytes.Repeat([]byte("a"), n)), file(fmt.Sprint("p", n), prose(3, n)))
	}
	for _, o := range settings(online.Auto) {
		if o.Separate = true; o.Layout != wordrep.Dense { // it is the default where it is allowed
			t.Run(label(o), func(t *testing.T) {
				t.Parallel()
				roundTrip(t, o, items...)
			})
		}
	}
}

func TestAwkwardBytes(t *testing.T) {
	var all []byte
	for b := range 256 {
		all = append(all, byte(b))
	}
	text := string(prose(4, 1500))
	items := []item{
		file("all bytes", all),
		file("all bytes in text", slices.Concat([]byte(text), all, []byte(text))),
		file("invalid UTF-8", []byte(text+"caf\xe9 \xc3\x28 \xed\xa0\x80 \xf4\x90\x80\x80 \xe2\x82")),
		file("CRLF", []byte(strings.ReplaceAll(text, "\n", "\r\n"))),
		file("mixed line ends", []byte(strings.ReplaceAll(text, "\n", "\r\n")+"a\rb\n\r\r\n\n"+text+"\r")),
		file("cases", []byte(strings.Repeat("ABCdef ß ẞ İstanbul ıI ΟΔΟΣ οδός ǅ McDonald iPhone ", 9))),
		file("zeros", make([]byte, 5000)),
		file("noise longer than a block", noise(2, 10000)),
	}
	for _, o := range settings(online.Auto) {
		t.Run(label(o), func(t *testing.T) {
			t.Parallel()
			o.BlockSize = 4096
			roundTrip(t, o, items...)
			o.Separate = true
			roundTrip(t, o, items...)
		})
	}
}

// No line feed is near, so the boundary falls at each byte of the tail in turn.
func TestBlockBoundary(t *testing.T) {
	const blockSize, tail = 512, "Word é 語 😀\r\nend"
	line := bytes.ReplaceAll(prose(5, blockSize), []byte("\n"), []byte(" "))
	var items []item
	for n := range len(tail) {
		items = append(items, file(fmt.Sprint(n), slices.Concat(line[:blockSize-n], []byte(tail), line[:99])))
	}
	for _, o := range settings(online.Auto) {
		o.BlockSize = blockSize
		roundTrip(t, o, items...)
	}
}

func TestHeaders(t *testing.T) {
	items := []item{
		folder("empty"), symlink("link", "../\xff\n"), file("caf\xe9 \n-x", nil), file("/../odd//x", []byte("x")),
		file(strings.Repeat("deep/", 200)+"end", []byte("y")), file(strings.Repeat("n", tarc.MaxNameLength), nil),
		file("twice", []byte("1")), file("twice", []byte("2")),
	}
	for i, when := range []time.Time{
		time.Unix(0, 0), time.Unix(-1, 999999999), time.Date(1601, 1, 1, 0, 0, 0, 1, time.UTC),
		time.Date(12000, 2, 3, 4, 5, 6, 123456789, time.UTC), {},
	} {
		it := file(fmt.Sprint("time", i), nil)
		it.ModTime, it.Owner = when, &tarc.Owner{UID: uint32(i), GID: ^uint32(i)}
		it.Mode = []fs.FileMode{0, 0o777, fs.ModeSetuid | 0o700, fs.ModeSetgid, fs.ModeSticky | 1}[i]
		items = append(items, it)
	}
	expect(t, pack(t, stored(0), items...), items...)
	expect(t, pack(t, stored(0)))
}

func drawItems(t *rapid.T) (items []item) {
	var targets []item
	for i := range rapid.IntRange(0, 12).Draw(t, "count") {
		name := fmt.Sprint(rapid.SampledFrom([]string{"a/", "a/b", "\xff"}).Draw(t, "name"), i)
		content := prose(uint64(i), rapid.OneOf(rapid.IntRange(0, 3), rapid.IntRange(0, 500)).Draw(t, "size"))
		it := file(name, content)
		switch kind := rapid.IntRange(0, 6).Draw(t, "kind"); {
		case kind == 0:
			it = folder(name)
		case kind == 1:
			it = symlink(name, "target")
		case kind == 2:
			it = linked(name, content)
			targets = append(targets, it)
		case kind <= 4 && len(targets) > 0:
			it = hardLink(name, rapid.SampledFrom(targets).Draw(t, "target"))
		}
		it.Size = rapid.SampledFrom([]int64{it.Size, 0, -1, 1 << 62}).Draw(t, "hint")
		it.ModTime = time.Unix(rapid.Int64Range(-1<<34, 1<<34).Draw(t, "s"), rapid.Int64Range(0, 1e9-1).Draw(t, "ns"))
		items = append(items, it)
	}
	return items
}

// drawArchive writes items with any options, in pieces, with flushes between.
func drawArchive(t *testing.T, r *rapid.T, items []item) []byte {
	o := stored(rapid.SampledFrom([]int{1, 7, 64, 300, 0}).Draw(r, "block size"))
	if rapid.Bool().Draw(r, "live") {
		o = tarc.Options{Codec: codecs.ETDC, BlockSize: max(o.BlockSize, 200)}
	}
	o.Separate = rapid.Bool().Draw(r, "separate")
	steps := rapid.SliceOfN(rapid.IntRange(0, 200), 1, 6).Draw(r, "steps")
	fill := func(w *tarc.Writer) error {
		for i, it := range items {
			_ = w.WriteHeader(&it.Header) // errors stick, and Close reports them
			rest := it.content
			if it.Kind != tarc.File {
				rest = nil
			}
			for _, step := range steps[i%len(steps):] {
				n, _ := w.Write(rest[:min(step, len(rest))])
				if rest = rest[n:]; step%2 == 1 {
					_ = w.Flush()
				}
			}
			_, _ = w.Write(rest)
		}
		return nil
	}
	o.Threads = 1
	archive := build(t, o, fill)
	if o.Threads = 5; !bytes.Equal(archive, build(t, o, fill)) {
		r.Fatal("the archive depends on the number of threads")
	}
	return archive
}

func TestAnyEntriesRoundTrip(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		items := drawItems(r)
		archive := drawArchive(t, r, items)
		if err := holds(t, archive, tarc.ReadOptions{}, items); err != nil {
			r.Fatal(err)
		}
		if err := holds(t, slices.Concat(archive, archive), tarc.ReadOptions{}, slices.Concat(items, items)); err != nil {
			r.Fatal("joined: ", err)
		}
	})
}

func TestThreadsDoNotChangeTheArchive(t *testing.T) {
	items := []item{file("a", prose(1, 50000)), file("b", noise(1, 9000)), file("c", prose(2, 7000))}
	one := pack(t, tarc.Options{Threads: 1, BlockSize: 16000}, items...)
	if !bytes.Equal(one, pack(t, tarc.Options{Threads: 7, BlockSize: 16000}, items...)) {
		t.Error("the archives differ")
	}
}

// TestCorpus packs all of a folder of real texts at the default and with each
// codec. That takes minutes.
func TestCorpus(t *testing.T) {
	dir := os.Getenv("TARC_CORPUS")
	if dir == "" || testing.Short() {
		t.Skip("set TARC_CORPUS to a folder of texts, and leave out -short, to run this")
	}
	for codec := codecs.Store; codec <= codecs.Wide; codec++ {
		corpus := os.DirFS(dir)
		if codec == codecs.CM { // all of it would take minutes
			corpus = os.DirFS(filepath.Join(dir, "calgary"))
		}
		t.Run(codec.String(), func(t *testing.T) {
			archive := build(t, tarc.Options{Codec: codec, NoVerify: true}, func(w *tarc.Writer) error { return w.AddFS(corpus) })
			items, err := ways["stream"](t, bytes.NewReader(archive), tarc.ReadOptions{})
			must(t, err)
			items = slices.DeleteFunc(items, func(it item) bool { return it.Kind != tarc.File })
			if len(items) == 0 {
				t.Fatal("the corpus has no files")
			}
			for _, it := range items {
				want, err := fs.ReadFile(corpus, it.Name)
				must(t, err)
				if !bytes.Equal(it.content, want) {
					t.Errorf("%s differs", it.Name)
				}
			}
		})
	}
}
