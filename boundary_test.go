package tarc_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/wordrep"
)

// unique returns bytes that do not repeat, and are quick to pack.
func unique(seed byte, mebibytes int) []byte {
	b := make([]byte, mebibytes<<20)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(b) // it never fails
	return b
}

// edited returns a version of b.
func edited(b []byte, step int) []byte {
	b = bytes.Clone(b)
	for i := step / 2; i < len(b); i += step {
		b[i]++
	}
	return b
}

func TestBlocksGrowWhileContentRepeats(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs blocks of the default size")
	}
	a, b, large := unique(1, 10), unique(2, 10), unique(3, 20)
	for _, c := range []struct {
		name     string
		options  tarc.Options
		files    [][]byte
		unsized  bool
		reserve  int64
		mebibyte []int // of each block
	}{
		{name: "a version stays after its trial", files: [][]byte{a, edited(a, 1e5), edited(a, 7e4)}, mebibyte: []int{30}},
		{name: "another file moves on whole", files: [][]byte{a, b}, mebibyte: []int{10, 10}},
		{name: "a stream", files: [][]byte{slices.Concat(a, edited(a, 1e5))}, unsized: true, mebibyte: []int{20}},
		{name: "a stream without repeats", files: [][]byte{large}, unsized: true, mebibyte: []int{16, 4}},
		{name: "growth ends with the repeats", files: [][]byte{slices.Concat(a, a, b)}, unsized: true, mebibyte: []int{26, 4}},
		{name: "the bound", files: slices.Repeat([][]byte{a[:1<<20]}, 130), mebibyte: []int{128, 2}},
		{name: "reserved", files: [][]byte{large, edited(large, 1e5)}, reserve: 40 << 20, mebibyte: []int{40}},
		{name: "reserved in vain", files: [][]byte{large, a, b}, reserve: 40 << 20, mebibyte: []int{32, 8}},
		{name: "a given size", options: tarc.Options{BlockSize: tarc.DefaultBlockSize}, files: [][]byte{a, a}, mebibyte: []int{10, 10}},
		{name: "no repeats are cut", options: tarc.Options{Layout: wordrep.None}, files: [][]byte{a, a}, mebibyte: []int{10, 10}},
	} {
		t.Run(c.name, func(t *testing.T) {
			check := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			var archive bytes.Buffer
			c.options.Level, c.options.NoVerify = 1, true
			w, err := tarc.NewWriter(t.Context(), &archive, c.options)
			check(err)
			check(w.Reserve(c.reserve))
			for i, file := range c.files {
				h := &tarc.Header{Name: fmt.Sprint(i), Size: int64(len(file))}
				if c.unsized {
					h.Size = 0
				}
				check(w.WriteHeader(h))
				_, err := w.ReadFrom(bytes.NewReader(file))
				check(err)
			}
			check(w.Close())
			r, err := tarc.NewReader(t.Context(), bytes.NewReader(archive.Bytes()), int64(archive.Len()), tarc.ReadOptions{})
			check(err)
			var sizes []int
			for _, b := range r.Blocks {
				sizes = append(sizes, (b.Size+1<<19)>>20)
			}
			if !slices.Equal(sizes, c.mebibyte) {
				t.Errorf("the blocks have %v MiB, want %v", sizes, c.mebibyte)
			}
			for i, e := range r.Entries {
				f, err := e.Open()
				check(err)
				got := make([]byte, e.Size)
				if _, err := io.ReadFull(f, got); err != nil || !bytes.Equal(got, c.files[i]) {
					t.Errorf("file %d differs: %v", i, err)
				}
			}
		})
	}
}
