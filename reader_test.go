package tarc_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/static/builtin"
)

func TestFS(t *testing.T) {
	long := linked("implied/folder/long", prose(1, 700))
	r := open(t, pack(t, stored(100),
		folder("d"), file("d/a", []byte("old")), file("d/a", []byte("new")), file("d/empty", nil), folder("d/none"),
		long, hardLink("hard", long), symlink("d/soft", "../hard"), file("clash", nil), file("clash/below", nil),
		file("../out", nil), file("/abs", nil), file("caf\xe9", []byte("hidden")),
	), tarc.ReadOptions{})
	must(t, fstest.TestFS(r, "d/a", "d/empty", "d/none", "d/soft", "hard", "implied/folder/long", "clash/below"))
	for name, want := range map[string]string{"d/a": "new", "d/soft": string(long.content)} {
		if got, err := fs.ReadFile(r, name); err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if got, err := readEntry(r.Entries[len(r.Entries)-1]); err != nil || string(got) != "hidden" {
		t.Errorf("a name that is no fs path: got %q, %v", got, err)
	}
	f, err := r.Open("hard")
	must(t, err)
	must(t, iotest.TestReader(f, long.content))
}

func TestFSLinks(t *testing.T) {
	r := open(t, pack(t, stored(0),
		file("d/a", []byte("a")), symlink("door", "d/"), symlink("loop", "loop"), symlink("up", "../d/a"), symlink("abs", "/d/a"),
	), tarc.ReadOptions{})
	for name, want := range map[string]bool{"door/a": true, "loop": false, "up": false, "abs": false, "d/a/b": false} {
		if _, err := fs.ReadFile(r, name); (err == nil) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAddFS(t *testing.T) {
	tree := fstest.MapFS{
		"d": {Mode: fs.ModeDir | 0o755}, "d/a": {Data: []byte("text"), Mode: 0o644},
		"link": {Data: []byte("d/a"), Mode: fs.ModeSymlink | 0o777},
	}
	archive := build(t, stored(0), func(w *tarc.Writer) error { return w.AddFS(tree) })
	expect(t, archive, folder("d"), file("d/a", []byte("text")), symlink("link", "d/a"))
	w, _ := tarc.NewWriter(t.Context(), io.Discard, tarc.Options{})
	if err := w.AddFS(fstest.MapFS{"fifo": {Mode: fs.ModeNamedPipe}}); !errors.Is(err, tarc.ErrUnsupported) {
		t.Errorf("a FIFO: %v", err)
	}
}

// counted opens an archive of 200 files in 10 blocks through a device.
func counted(t *testing.T) (*tarc.Reader, *device, []item) {
	items := make([]item, 200)
	for i := range items {
		items[i] = file(fmt.Sprint(i), noise(byte(i), 1000))
	}
	d := &device{Reader: bytes.NewReader(pack(t, stored(20000), items...))}
	r, err := tarc.NewReader(t.Context(), d, d.Size(), tarc.ReadOptions{})
	must(t, err)
	return r, d, items
}

func TestOneFileReadsOnlyItsBlock(t *testing.T) {
	r, d, items := counted(t)
	got, err := drain(r.Stream(func(e *tarc.Entry) bool { return e.Name == "77" }))
	must(t, errors.Join(err, sameItems(got, items[77:78])))
	if n := d.bytes.Load(); n > d.Size()/8 {
		t.Errorf("%d of %d bytes were read", n, d.Size())
	}
}

func TestConcurrentReadersDecodeEachBlockOnce(t *testing.T) {
	r, d, items := counted(t)
	d.calls.Store(0)
	var readers sync.WaitGroup
	for start := range 8 {
		readers.Go(func() {
			for i := range items {
				want := items[(start+i*37)%len(items)]
				if got, err := fs.ReadFile(r, want.Name); err != nil || !bytes.Equal(got, want.content) {
					t.Errorf("%s differs: %v", want.Name, err)
				}
			}
		})
	}
	readers.Wait()
	if n := d.calls.Load(); n != int64(len(r.Blocks)) {
		t.Errorf("%d reads for %d blocks", n, len(r.Blocks))
	}
}

// streams returns both kinds of Stream over an archive.
func streams(ctx context.Context, t *testing.T, archive []byte, o tarc.ReadOptions) []*tarc.Stream {
	r, err := tarc.NewReader(ctx, bytes.NewReader(archive), int64(len(archive)), o)
	must(t, err)
	piped, err := tarc.NewStream(ctx, bytes.NewReader(archive), o)
	must(t, err)
	all := []*tarc.Stream{r.Stream(nil), piped}
	t.Cleanup(func() { must(t, errors.Join(all[0].Close(), all[1].Close())) })
	return all
}

func TestPassingOverEntries(t *testing.T) {
	archive, items := sample(t, stored(0))
	for wanted := range items {
		for _, s := range streams(t.Context(), t, archive, tarc.ReadOptions{Threads: 1}) {
			for i := range wanted + 1 {
				_, err := s.Next()
				must(t, err)
				if i < wanted && wanted%2 == 0 {
					_, _ = s.Read(make([]byte, 3))
				}
			}
			var got bytes.Buffer
			if _, err := s.WriteTo(&got); err != nil || !bytes.Equal(got.Bytes(), items[wanted].content) {
				t.Errorf("%s differs: %v", items[wanted].Name, err)
			}
		}
	}
}

func TestSkipGivesSizes(t *testing.T) {
	archive, items := sample(t, stored(0))
	for _, o := range []tarc.ReadOptions{{}, {BareLinks: true}, {ListOnly: true, MaxMemory: 1}} {
		for _, s := range streams(t.Context(), t, archive, o) {
			for _, it := range items {
				_, err := s.Next()
				must(t, err)
				if size, err := s.Skip(); err != nil || size != int64(len(it.content)) {
					t.Errorf("%+v: %s has %d bytes: %v", o, it.Name, size, err)
				}
			}
		}
	}
}

func TestLargeHardLinksThroughPipe(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	a, b := linked("a", noise(1, 15<<20)), linked("b", noise(2, 3<<20))
	items := []item{a, b, hardLink("c", b), hardLink("d", a)}
	o := stored(1 << 20)
	o.NoVerify = true
	got, err := ways["pipe"](t, bytes.NewReader(pack(t, o, items...)), tarc.ReadOptions{})
	must(t, errors.Join(err, sameItems(got, items)))
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestMemoryLimit(t *testing.T) {
	items := []item{file("a", prose(1, 30000))}
	archive := pack(t, tarc.Options{BlockSize: 10000}, items...)
	var need int64
	for _, b := range open(t, archive, tarc.ReadOptions{}).Blocks {
		need = max(need, b.Memory())
	}
	must(t, holds(t, archive, tarc.ReadOptions{MaxMemory: need}, items))
	less := tarc.ReadOptions{MaxMemory: need - 1}
	for _, err := range []error{open(t, archive, less).Ready(nil), holds(t, archive, less, items)} {
		if m, ok := errors.AsType[*tarc.MemoryError](err); !ok || m.Need != need || !errors.Is(err, tarc.ErrLimit) {
			t.Errorf("got %v, want a need of %d", err, need)
		}
	}
}

func TestDictionaryIsAskedFor(t *testing.T) {
	english, err := builtin.Dictionary("en")
	must(t, err)
	items := []item{folder("d"), file("a", prose(1, 3000))}
	archive := pack(t, tarc.Options{Dictionaries: []*static.Dictionary{english}}, items...)
	must(t, holds(t, archive, tarc.ReadOptions{Dictionaries: builtin.All()}, items))
	others := tarc.ReadOptions{Dictionaries: slices.DeleteFunc(builtin.All(), func(d *static.Dictionary) bool { return d.ID() == english.ID() })}
	r := open(t, archive, others)
	must(t, r.Ready(allBut("a")))
	got, piped := ways["pipe"](t, bytes.NewReader(archive), others)
	for _, err := range []error{r.Ready(nil), piped} {
		if !errors.Is(err, tarc.ErrDictionary) || !strings.HasSuffix(err.Error(), " en") || len(got) > 0 {
			t.Errorf("got %v, after the entries %v", err, got)
		}
	}
}

func TestInspect(t *testing.T) {
	archive := pack(t, tarc.Options{Codec: codecs.XZ}, file("a", prose(1, 9000)))
	info, err := open(t, archive, tarc.ReadOptions{}).Blocks[0].Inspect(t.Context())
	if err != nil || len(info.Parts) != 1 || info.Parts[0].Codec != codecs.XZ || len(info.Parts[0].Words) == 0 {
		t.Errorf("got %+v, %v", info, err)
	}
}

func TestReadingCancelled(t *testing.T) {
	archive, _ := sample(t, stored(0))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := tarc.NewReader(ctx, bytes.NewReader(archive), int64(len(archive)), tarc.ReadOptions{})
	must(t, err)

	// This pipe stalls after the signature.
	stalled, out := io.Pipe()
	defer func() { must(t, out.Close()) }()
	s, err := tarc.NewStream(ctx, io.MultiReader(bytes.NewReader(archive[:5]), stalled), tarc.ReadOptions{})
	must(t, err)
	go cancel()
	_, piped := drain(s)
	_, streamed := drain(r.Stream(nil))
	_, opened := fs.ReadFile(r, "long")
	for i, err := range []error{piped, streamed, opened} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("way %d: %v", i, err)
		}
	}
}
