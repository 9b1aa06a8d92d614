package tarc_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/wordrep"
)

var storedPlainly = tarc.Options{Codec: codecs.Store, Layout: wordrep.None, BlockSize: 64 << 10}

// A searchedInput counts the bytes that are read of an archive.
type searchedInput struct {
	io.ReaderAt
	read atomic.Int64
}

func (in *searchedInput) ReadAt(p []byte, offset int64) (int, error) {
	in.read.Add(int64(len(p)))
	return in.ReaderAt.ReadAt(p, offset)
}

func openWithin(t *testing.T, archive []byte, memory int64) (*tarc.Reader, *searchedInput) {
	in := &searchedInput{ReaderAt: bytes.NewReader(archive)}
	r, err := tarc.NewReader(t.Context(), in, int64(len(archive)), tarc.ReadOptions{MaxMemory: memory, Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	in.read.Store(0)
	return r, in
}

func TestSearchReadsABlockOnceForAllLinks(t *testing.T) {
	const files = 100
	var archive bytes.Buffer
	w, err := tarc.NewWriter(t.Context(), &archive, storedPlainly)
	if err != nil {
		t.Fatal(err)
	}
	for i := range files {
		err = errors.Join(err, w.WriteHeader(&tarc.Header{Name: fmt.Sprint(i), Linked: true}))
		_, writeErr := io.WriteString(w, strings.Repeat(fmt.Sprintln("a match in file", i), 200))
		err = errors.Join(err, writeErr)
	}
	for i := range 2 * files { // each leads to another block than the one before
		err = errors.Join(err, w.WriteHeader(&tarc.Header{Name: fmt.Sprint("link", i), Kind: tarc.HardLink, Link: fmt.Sprint(i * 37 % files)}))
	}
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	q, links := tarc.Query{Pattern: "match", Numbers: true}, func(e *tarc.Entry) bool { return e.Kind == tarc.HardLink }
	want := searchPlainly(t, openForSearch(t, archive.Bytes()), q, links)
	for _, memory := range []int64{2 << 20, 1 << 30} { // the matches fit only in the second
		r, in := openWithin(t, archive.Bytes(), memory)
		if got := searchAll(t, r, q, links); !slices.Equal(got, want) {
			t.Errorf("in %d bytes, the %d results are not the %d wanted", memory, len(got), len(want))
		}
		if read := in.read.Load(); read > 2*int64(archive.Len()) { // for a shortcut, and to decode
			t.Errorf("in %d bytes, %d were read of an archive of %d", memory, read, archive.Len())
		}
	}
}

func liveHeap() int64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

func TestSearchKeepsTheMatchesOfLinksWithinTheLimit(t *testing.T) {
	const limit, lines = 2 << 20, 16 << 10
	r, _ := openWithin(t, packForSearch(t, storedPlainly, true, strings.Repeat(strings.Repeat("match ", 170)+"\n", lines)), limit)
	before, shown := liveHeap(), 0
	err := r.Search(tarc.Query{
		Pattern: "match",
		Line:    func(*tarc.Header, int64, []byte) error { shown++; return nil },
		Done: func(h *tarc.Header, _ int64, err error) error {
			if held := liveHeap() - before; held > limit {
				t.Errorf("%d bytes are held after %s", held, h.Name)
			}
			return err
		},
	}, nil)
	if err != nil || shown != 2*lines {
		t.Errorf("got %d lines, %v; want %d", shown, err, 2*lines)
	}
}

func TestSearchNamesTheLinkWhoseMatchesCannotBeKept(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	t.Setenv("TMPDIR", missing)
	t.Setenv("TMP", missing)
	r, _ := openWithin(t, packForSearch(t, storedPlainly, true, strings.Repeat("a match\n", 40000)), 2<<20)
	var failed []string
	err := r.Search(tarc.Query{
		Pattern: "match",
		Line:    func(*tarc.Header, int64, []byte) error { return nil },
		Done: func(h *tarc.Header, _ int64, err error) error {
			if err != nil {
				failed = append(failed, h.Name)
			}
			return nil
		},
	}, nil)
	if err != nil || !slices.Equal(failed, []string{"0link"}) {
		t.Errorf("%q failed, and the search with %v", failed, err)
	}
}
