package tarc_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
)

// heap returns the bytes in use, and all that were ever allocated.
func heap() (held, allocated int64) {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc), int64(m.TotalAlloc)
}

func TestDeepNamesCostTheFSNothing(t *testing.T) {
	items := make([]item, 10)
	for i := range items {
		items[i] = file(fmt.Sprint(i, strings.Repeat("/d", 16000)), []byte("deep"))
	}
	r := open(t, pack(t, stored(0), items...), tarc.ReadOptions{})
	before, _ := heap()
	if got, err := fs.ReadFile(r, items[7].Name); err != nil || string(got) != "deep" {
		t.Fatalf("got %q, %.100v", got, err)
	}
	if after, _ := heap(); after-before > 1<<20 {
		t.Errorf("the fs.FS holds %d bytes", after-before)
	}
	runtime.KeepAlive(r)
}

// The bytes on either side of a slash must not come between a folder and its entries.
func TestFSNamesThatSortTogether(t *testing.T) {
	r := open(t, pack(t, stored(0),
		file("a0", nil), file("a/x", nil), file("a.txt", nil), folder("a"), file("a!/y", nil), file("a", nil), file("a/x", nil),
		folder("b"), file("b", nil), file("c", nil), folder("c"),
	), tarc.ReadOptions{})
	var got []string
	must(t, fs.WalkDir(r, ".", func(name string, d fs.DirEntry, err error) error {
		got = append(got, d.Type().String()[:1]+name)
		return err
	}))
	if want := []string{"d.", "da", "-a/x", "da!", "-a!/y", "-a.txt", "-a0", "-b", "dc"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNamesInAPipeKeepToTheLimit(t *testing.T) {
	const limit = 8 << 20
	items := make([]item, 1000)
	for i := range items {
		items[i] = linked(fmt.Sprint(strings.Repeat("n", 32000), i), nil)
	}
	archive := pack(t, stored(0), items...)
	clear(items)
	synctest.Test(t, func(t *testing.T) {
		before, _ := heap()
		s, err := tarc.NewStream(t.Context(), bytes.NewReader(archive), tarc.ReadOptions{MaxMemory: limit})
		must(t, err)
		defer func() { must(t, s.Close()) }()
		check := func(when string) {
			synctest.Wait() // until it has read ahead all that it will
			if after, _ := heap(); after-before > 2*limit {
				t.Errorf("%s, the stream holds %d bytes", when, after-before)
			}
		}
		check("at the start")
		for range items {
			_, err := s.Next()
			must(t, err)
		}
		check("at the end")
	})
}

func TestInspectKeepsToTheDeclaredMemory(t *testing.T) {
	for _, codec := range []codecs.Codec{codecs.Zstd, codecs.XZ, codecs.Mix, codecs.Wide} {
		archive := pack(t, tarc.Options{Codec: codec}, file("a", prose(1, 9000)))
		archive = rewrite(t, archive, func(c *format.Chunk, payload []byte) []byte {
			c.Method[3] = 0 // 8 KiB
			return payload
		})
		if _, err := open(t, archive, tarc.ReadOptions{}).Blocks[0].Inspect(t.Context()); !errors.Is(err, tarc.ErrLimit) {
			t.Errorf("%v: got %v", codec, err)
		}
	}
}

func TestHardLinksShareDecodings(t *testing.T) {
	const blocks, blockSize = 6, 1 << 19
	var items, links []item
	for i := range blocks {
		small := linked(fmt.Sprint("small", i), noise(byte(i), 100))
		items = append(items, small, file(fmt.Sprint("large", i), make([]byte, blockSize-100)))
	}
	for i := range 20 * blocks {
		links = append(links, hardLink(fmt.Sprint("link", i), items[i%blocks*2]))
	}
	d := &device{Reader: bytes.NewReader(pack(t, stored(blockSize), append(items, links...)...))}
	r, err := tarc.NewReader(t.Context(), d, d.Size(), tarc.ReadOptions{MaxMemory: 8 * blockSize})
	must(t, err)
	d.calls.Store(0)
	got, err := drain(r.Stream(func(e *tarc.Entry) bool { return e.Kind == tarc.HardLink }))
	must(t, errors.Join(err, sameItems(got, links)))
	if n := d.calls.Load(); n > 2*blocks {
		t.Errorf("%d decodings of %d blocks", n, blocks)
	}
}

func TestFlushAllocatesLittle(t *testing.T) {
	w, _ := tarc.NewWriter(t.Context(), io.Discard, tarc.Options{Codec: codecs.ETDC})
	must(t, w.WriteHeader(&tarc.Header{Name: "log", Size: 1 << 30}))
	send := func() {
		_, err := io.WriteString(w, "one more line\n")
		must(t, errors.Join(err, w.Flush()))
	}
	send()
	_, before := heap()
	for range 10 {
		send()
	}
	if _, after := heap(); after-before > 1<<20 {
		t.Errorf("ten flushes allocated %d bytes", after-before)
	}
	must(t, w.Close())
}
