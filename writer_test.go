package tarc_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/wordrep"
)

// outline describes each block by its pieces, as in "a:3 b:2|b:4".
func outline(r *tarc.Reader) string {
	var blocks []string
	for _, b := range r.Blocks {
		var pieces []string
		for _, p := range b.Pieces {
			pieces = append(pieces, fmt.Sprint(p.Entry.Name, ":", p.Size))
		}
		blocks = append(blocks, strings.Join(pieces, " "))
	}
	return strings.Join(blocks, "|")
}

func TestWhereBlocksEnd(t *testing.T) {
	sized := func(name string, size int) item { return file(name, bytes.Repeat([]byte("x"), size)) }
	unsized := func(name string, size int) item {
		it := sized(name, size)
		it.Size = 0
		return it
	}
	for _, c := range []struct {
		separate bool
		items    []item
		want     string
	}{
		{false, []item{sized("a", 4), sized("b", 6), folder("c"), sized("d", 1)}, "a:4 b:6 c:0|d:1"},
		{false, []item{sized("a", 4), sized("b", 7)}, "a:4|b:7"},
		{false, []item{folder("a"), sized("b", 21), sized("c", 1)}, "a:0 b:10|b:10|b:1|c:1"},
		{false, []item{sized("a", 4), unsized("b", 7)}, "a:4 b:6|b:1"},
		{false, []item{sized("a", 10), unsized("b", 7), sized("c", 1)}, "a:10|b:7 c:1"},
		{true, []item{folder("a"), sized("b", 1), sized("c", 1)}, "a:0 b:1|c:1"},
	} {
		o := stored(10)
		o.Separate = c.separate
		if got := outline(open(t, pack(t, o, c.items...), tarc.ReadOptions{})); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
	reserved := build(t, stored(10), func(w *tarc.Writer) error {
		return errors.Join(addItems(w, []item{sized("a", 4)}), w.Reserve(8), addItems(w, []item{sized("b", 4), sized("c", 4)}))
	})
	if got := outline(open(t, reserved, tarc.ReadOptions{})); got != "a:4|b:4 c:4" {
		t.Errorf("with Reserve: %s", got)
	}
}

func TestReadFromIsLikeWrite(t *testing.T) {
	for _, size := range []int{0, 1, 999, 1000, 1001, 2000, 5555} {
		for _, hint := range []int{0, size / 2, size} {
			a, b := file("a", prose(1, 10)), file("b", prose(2, size))
			b.Size = int64(hint)
			got := build(t, stored(1000), func(w *tarc.Writer) error {
				must(t, errors.Join(addItems(w, []item{a}), w.WriteHeader(&b.Header)))
				n, err := w.ReadFrom(io.MultiReader(bytes.NewReader(b.content), iotest.ErrReader(errDevice)))
				if n != int64(size) || !errors.Is(err, errDevice) {
					t.Errorf("read %d of %d bytes: %v", n, size, err)
				}
				return nil
			})
			if !bytes.Equal(got, pack(t, stored(1000), a, b)) {
				t.Errorf("%d bytes, with the hint %d: the archives differ", size, hint)
			}
		}
	}
}

func TestFilesAreCutAfterLines(t *testing.T) {
	text := prose(1, 100000)
	for _, b := range open(t, pack(t, stored(16<<10), file("a", text)), tarc.ReadOptions{}).Blocks {
		content, err := b.Decode(t.Context())
		must(t, err)
		p := b.Pieces[0]
		if !bytes.HasPrefix(text[p.Offset:], content) || p.More != (int(p.Offset)+p.Size < len(text)) {
			t.Fatalf("the piece %+v is not in its place", p)
		}
		if p.More && (!p.EndsLine || p.Size%2 != 0 || p.Lines != bytes.Count(content, []byte("\n"))) {
			t.Errorf("the piece %+v does not end a line, at an even offset, with its count", p)
		}
	}
}

// overhead returns the bytes of an archive that are not payload.
func overhead(t *testing.T, archive []byte) int {
	n := len(archive)
	for _, b := range open(t, archive, tarc.ReadOptions{}).Blocks {
		n -= int(b.Payload)
	}
	return n
}

func TestOverhead(t *testing.T) {
	one := file("n", prose(1, 2000))
	one.ModTime, one.Owner = time.Unix(1.8e9, 987654321), &tarc.Owner{UID: 1000, GID: 1000}
	if n := overhead(t, pack(t, tarc.Options{}, one)) - len(one.Name); n > 66 {
		t.Errorf("one file costs %d bytes beside its name and payload", n)
	}

	// This is more than one block may list.
	many := make([]item, 70000)
	for i := range many {
		many[i] = file(fmt.Sprintf("notes/%03d/page-%05d.txt", i/100, i), prose(1, 1+i%7))
		many[i].ModTime, many[i].Owner = one.ModTime.Add(time.Duration(i/50)*4*time.Millisecond), one.Owner
	}
	archive := pack(t, stored(0), many...)
	if n := overhead(t, archive); n > 5*len(many) {
		t.Errorf("each of many files costs %.1f bytes", float64(n)/float64(len(many)))
	}
	got, err := ways["pipe"](t, bytes.NewReader(archive), tarc.ReadOptions{})
	must(t, errors.Join(err, sameItems(got, many)))
}

func TestManyLongNames(t *testing.T) {
	items := make([]item, 300)
	for i := range items {
		items[i] = folder(fmt.Sprint(strings.Repeat("n", 32000), i))
	}
	r := open(t, pack(t, stored(0), items...), tarc.ReadOptions{})
	if len(r.Entries) != len(items) || r.Entries[299].Name != items[299].Name {
		t.Errorf("got %d entries", len(r.Entries))
	}
}

func TestIdenticalFilesCostLittle(t *testing.T) {
	for _, content := range [][]byte{prose(1, 60000), noise(1, 60000)} {
		one := pack(t, tarc.Options{}, file("a", content))
		two := pack(t, tarc.Options{}, file("a", content), file("b", content))
		if extra := len(two) - len(one); extra > 48 {
			t.Errorf("the copy costs %d bytes", extra)
		}
	}
}

func TestFlush(t *testing.T) {
	for _, o := range []tarc.Options{{Codec: codecs.ETDC}, {Codec: codecs.Huffman, BlockSize: 100}, {Level: 1}} {
		in, out := io.Pipe()
		heard := make(chan bool)
		const line = "a line of several ordinary words\n"
		go func() {
			w, _ := tarc.NewWriter(t.Context(), out, o)
			_ = w.WriteHeader(&tarc.Header{Name: "log"})
			for range 9 {
				_, _ = io.WriteString(w, line)
				_ = errors.Join(w.Flush(), w.Flush())
				<-heard
			}
			_ = out.Close() // the archive is never closed
		}()
		s, err := tarc.NewStream(t.Context(), in, tarc.ReadOptions{})
		must(t, err)
		_, err = s.Next()
		must(t, err)
		for range 9 {
			got := make([]byte, len(line))
			if _, err := io.ReadFull(s, got); err != nil || string(got) != line {
				t.Fatalf("got %q, %v", got, err)
			}
			heard <- true
		}
		if n, err := s.Read(make([]byte, 1)); n > 0 || !isTruncated(err) {
			t.Errorf("after the cut: %d bytes, %v", n, err)
		}
		must(t, s.Close())
	}
}

func TestFlushKeepsTheVocabulary(t *testing.T) {
	const line = "extraordinarily lengthy vocabulary accumulates\n"
	archive := build(t, tarc.Options{Codec: codecs.ETDC}, func(w *tarc.Writer) error {
		err := w.WriteHeader(&tarc.Header{Name: "log"})
		for range 20 {
			_, _ = io.WriteString(w, line)
			err = w.Flush()
		}
		return err
	})
	if b := open(t, archive, tarc.ReadOptions{}).Blocks; len(b) != 1 || b[0].Payload > int64(5*len(line)) {
		t.Errorf("%d blocks, the first with %d bytes of payload", len(b), b[0].Payload)
	}

	// A file that was cut gives back what was flushed, too.
	for way, read := range ways {
		got, err := read(t, bytes.NewReader(archive[:len(archive)/2]), tarc.ReadOptions{})
		if !isTruncated(err) || !bytes.HasPrefix(got[0].content, []byte(strings.Repeat(line, 7))) {
			t.Errorf("%s: got %q, %v", way, got[0].content, err)
		}
	}
}

func TestWriterRefuses(t *testing.T) {
	for _, o := range []tarc.Options{
		{Level: 10}, {BlockSize: -1}, {BlockSize: tarc.MaxBlockSize + 1}, {Threads: -1}, {Codec: codecs.Mix, Layout: wordrep.Classic},
	} {
		if _, err := tarc.NewWriter(t.Context(), io.Discard, o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
	plain, future := file("plain", nil), file("future", nil)
	future.ModTime = time.Unix(1<<60, 0)
	for message, items := range map[string][]item{
		"no name":         {file("", nil)},
		"NUL":             {file("a\x00b", nil)},
		"over a limit":    {file(strings.Repeat("n", tarc.MaxNameLength+1), nil)},
		"target":          {symlink("a", "")},
		"time":            {future},
		"kind 9":          {{Header: tarc.Header{Name: "a", Kind: 9}}},
		"its Mode":        {{Header: tarc.Header{Name: "a", Mode: fs.ModeDir | 0o755}}},
		"only a folder's": {symlink("a/", "b")},
		"no earlier":      {plain, hardLink("b", plain)},
		"two files":       {linked("a", nil), linked("a", nil)},
	} {
		w, _ := tarc.NewWriter(t.Context(), io.Discard, tarc.Options{})
		if err := addItems(w, items); err == nil || !strings.Contains(err.Error(), message) || !errors.Is(w.Close(), err) {
			t.Errorf("got %.80v, want %q", err, message)
		}
	}
	w, _ := tarc.NewWriter(t.Context(), io.Discard, tarc.Options{})
	must(t, addItems(w, []item{folder("d")}))
	if _, err := w.Write([]byte("x")); err == nil {
		t.Error("a folder took content")
	}
	w, _ = tarc.NewWriter(t.Context(), io.Discard, tarc.Options{})
	must(t, errors.Join(w.Close(), w.Close()))
	if err := addItems(w, []item{plain}); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
}

func TestFolderNameLosesItsSlash(t *testing.T) {
	expect(t, pack(t, stored(0), folder("d/e/")), folder("d/e"))

	// As for archive/zip, the slash is enough.
	for _, mode := range []fs.FileMode{0o755, fs.ModeDir | 0o755} {
		w, _ := tarc.NewWriter(t.Context(), io.Discard, tarc.Options{})
		header := func(w *tarc.Writer) error { return w.WriteHeader(&tarc.Header{Name: "d/", Mode: mode}) }
		expect(t, build(t, stored(0), header), folder("d"))
		must(t, header(w))
		if _, err := w.Write([]byte("x")); err == nil {
			t.Error("d/ took content")
		}
	}
}

// Such files were once written, and must stay as they are.
func TestFileWithASlashIsStillReadAndCopied(t *testing.T) {
	old := rewrite(t, pack(t, stored(0), file("d", []byte("x"))), func(c *format.Chunk, payload []byte) []byte {
		c.Records[0].Name += "/"
		return payload
	})
	copied := build(t, stored(0), func(w *tarc.Writer) error { return w.Copy(open(t, old, tarc.ReadOptions{}), nil) })
	expect(t, copied, file("d/", []byte("x")))
}

func TestClosedWriterAsDestination(t *testing.T) {
	outer, _ := tarc.NewWriter(t.Context(), io.Discard, tarc.Options{})
	must(t, outer.Close())
	w, _ := tarc.NewWriter(t.Context(), outer, stored(0))
	must(t, addItems(w, []item{file("a", []byte("text"))}))
	for i, err := range []error{w.Flush(), w.Close(), w.Close()} {
		if err == nil {
			t.Errorf("call %d succeeded, with nothing written", i)
		}
	}
}

func TestWriterCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var heard []int64
	o := stored(100)
	o.Progress = func(n int64) {
		heard = append(heard, n)
		cancel()
	}
	var archive bytes.Buffer
	w, _ := tarc.NewWriter(ctx, &archive, o)
	_ = addItems(w, []item{file("a", make([]byte, 10000))})
	if err := w.Close(); !errors.Is(err, context.Canceled) || !slices.Equal(heard, []int64{100}) {
		t.Errorf("Close: %v, after the progress %v", err, heard)
	}
	if _, err := ways["pipe"](t, bytes.NewReader(archive.Bytes()), tarc.ReadOptions{}); !isTruncated(err) {
		t.Errorf("reading the abandoned archive: %v", err)
	}
}

func BenchmarkSmallFiles(b *testing.B) {
	items := make([]item, 20000)
	for i := range items {
		items[i] = file(fmt.Sprintf("notes/%d/%d.txt", i/100, i), prose(uint64(i), 100))
	}
	archive := pack(b, stored(0), items...)
	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			pack(b, stored(0), items...)
		}
	})
	b.Run("list", func(b *testing.B) {
		for b.Loop() {
			open(b, archive, tarc.ReadOptions{})
		}
	})
}
