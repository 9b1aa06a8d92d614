package disk

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tarc-project/tarc"
)

// writeEntries makes all.tarc in the current folder.
func writeEntries(t *testing.T, o tarc.Options, write func(*tarc.Writer)) {
	t.Helper()
	f, err := os.Create("all.tarc")
	check(t, err)
	w, err := tarc.NewWriter(t.Context(), f, o)
	check(t, err)
	write(w)
	check(t, w.Close(), f.Close())
}

type meteredFile struct {
	io.ReaderAt
	read atomic.Int64
}

func (m *meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	m.read.Add(int64(len(p)))
	return m.ReaderAt.ReadAt(p, offset)
}

// The links take turns between more blocks than a Reader can keep.
func TestHardLinksCostNoDecoding(t *testing.T) {
	t.Chdir(t.TempDir())
	const blocks, perBlock, size = 12, 8, 32 << 10
	content := make([]byte, blocks*perBlock*size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	writeEntries(t, tarc.Options{Level: 1, BlockSize: perBlock * size}, func(w *tarc.Writer) {
		for i := range blocks * perBlock {
			check(t, w.WriteHeader(&tarc.Header{Name: fmt.Sprint("files/", i), Mode: 0o644, Linked: true}))
			_, err := w.Write(content[i*size:][:size])
			check(t, err)
		}
		for _, dir := range []string{"links/a", "links/b"} {
			for i := range blocks * perBlock {
				file := i%blocks*perBlock + i/blocks
				check(t, w.WriteHeader(&tarc.Header{Name: fmt.Sprint(dir, file), Kind: tarc.HardLink, Link: fmt.Sprint("files/", file), Mode: 0o644}))
			}
		}
	})
	run := func(name string, job func(*Archive, *log) (Totals, error)) {
		var l log
		a, err := Open(t.Context(), "all.tarc", tarc.ReadOptions{}, &l)
		check(t, err)
		defer a.Close()
		input := &meteredFile{ReaderAt: a.file}
		a.Reader, err = tarc.NewReader(t.Context(), input, a.size, tarc.ReadOptions{MaxMemory: 4 << 20})
		check(t, err)
		totals, err := job(a, &l)
		check(t, err, errors.Join(l.failed...), errors.Join(l.skipped...))
		if read := input.read.Load(); read > 4*a.size || totals.Entries < 2*blocks*perBlock {
			t.Errorf("%s: read %d bytes of an archive of %d, for %d entries", name, read, a.size, totals.Entries)
		}
	}
	links := []string{"links"}
	run("only the links", func(a *Archive, l *log) (Totals, error) { return a.Extract(links, "out", false, l) })
	run("checking them", func(a *Archive, l *log) (Totals, error) { return a.Check(links, l) })
	for i := range blocks * perBlock {
		got, err := os.ReadFile(fmt.Sprint("out/links/b", i))
		if check(t, err); !bytes.Equal(got, content[i*size:][:size]) {
			t.Fatalf("link %d has other content", i)
		}
	}
	run("over copies", func(a *Archive, l *log) (Totals, error) { return a.Extract(nil, "out", false, l) })
}

func TestNamesFromAPipeCountAgainstTheLimit(t *testing.T) {
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("it takes 160 MB of very long names")
	}
	t.Chdir(t.TempDir())
	const entries = 5000
	below := strings.Repeat("/"+strings.Repeat("n", 199), 160)
	writeEntries(t, tarc.Options{Level: 1}, func(w *tarc.Writer) {
		for i := range entries {
			check(t, w.WriteHeader(&tarc.Header{Name: fmt.Sprint("top", below, "/", i), Mode: 0o644}))
		}
	})
	f, err := os.Open("all.tarc")
	check(t, err)
	stdin := os.Stdin
	defer func() { os.Stdin = stdin }()
	os.Stdin = f
	var l log
	a, err := Open(t.Context(), Stdio, tarc.ReadOptions{MaxMemory: 64 << 20}, &l)
	check(t, err)
	defer a.Close()
	totals, err := a.Extract(nil, "out", false, &l)
	if !errors.Is(err, tarc.ErrLimit) || totals.Entries < entries/2 || len(l.failed) > 0 {
		t.Errorf("unpacked %d entries, with %d failures and the error %v", totals.Entries, len(l.failed), err)
	}
}
