package tarc_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"
	"time"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc"
)

// sure returns v, for a step that is not what the test is about.
func sure[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestCompressRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ctx := context.Background()
		content := bytes.Repeat(rapid.SliceOf(rapid.Byte()).Draw(t, "content"), rapid.IntRange(1, 200).Draw(t, "times"))
		packed := sure(tarc.Compress(ctx, content, tarc.Options{Level: 1, BlockSize: 4096}))
		if got, err := tarc.Decompress(ctx, packed, tarc.ReadOptions{}); err != nil || !bytes.Equal(got, content) {
			t.Fatalf("got %q, %v", got, err)
		}
		// Archives that are joined give their contents joined, as with gzip.
		r := sure(tarc.NewDecompressor(ctx, bytes.NewReader(slices.Concat(packed, packed)), tarc.ReadOptions{}))
		if err := errors.Join(iotest.TestReader(r, slices.Concat(content, content)), r.Close()); err != nil {
			t.Fatal(err)
		}
		if _, err := r.Read(make([]byte, 1)); !errors.Is(err, fs.ErrClosed) {
			t.Fatalf("reading after Close: %v", err)
		}
	})
}

func TestDecompressRefusesAllDamage(t *testing.T) {
	packed := sure(tarc.Compress(t.Context(), []byte("Rain all day.\n"), tarc.Options{Level: 1}))
	for i := range packed {
		flipped := bytes.Clone(packed)
		flipped[i] ^= 0x55
		for _, damaged := range [][]byte{flipped, packed[:i]} {
			if got, err := tarc.Decompress(t.Context(), damaged, tarc.ReadOptions{}); got != nil || err == nil {
				t.Errorf("damage at byte %d gives %q, %v", i, got, err)
			}
		}
	}
}

func TestDecompressKeepsToMaxMemory(t *testing.T) {
	const limit = 24 << 20
	for size, want := range map[int]error{limit: nil, limit + 1: tarc.ErrLimit} {
		packed := sure(tarc.Compress(t.Context(), make([]byte, size), tarc.Options{Level: 1, BlockSize: 1 << 18}))
		if got, err := tarc.Decompress(t.Context(), packed, tarc.ReadOptions{MaxMemory: limit}); !errors.Is(err, want) || err == nil && len(got) != size {
			t.Errorf("%d bytes give %d, %v; want %v", size, len(got), err, want)
		}
	}
}

func TestCreate(t *testing.T) {
	var archive bytes.Buffer
	w := sure(tarc.NewWriter(t.Context(), &archive, tarc.Options{}))
	sure(w.Create("d/"))
	sure(io.WriteString(sure(w.Create("d/a")), "text"))
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	r := sure(tarc.NewReader(t.Context(), bytes.NewReader(archive.Bytes()), int64(archive.Len()), tarc.ReadOptions{}))
	got := []tarc.Header{r.Entries[0].Header, r.Entries[1].Header}
	if want := []tarc.Header{{Name: "d", Kind: tarc.Folder, Mode: 0o755}, {Name: "d/a", Mode: 0o644, Size: 4}}; !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}

	w = sure(tarc.NewWriter(t.Context(), io.Discard, tarc.Options{}))
	first := sure(w.Create("first"))
	sure(w.Create("second"))
	if _, err := io.WriteString(first, "late"); !errors.Is(err, fs.ErrClosed) || w.Close() == nil {
		t.Errorf("content went to the wrong file: %v", err)
	}
}

func TestFileInfoHeader(t *testing.T) {
	when := time.Unix(1e9, 5)
	for _, want := range []*tarc.Header{
		{Name: "file", Mode: fs.ModeSetuid | 0o751, ModTime: when, Size: 7, Owner: &tarc.Owner{UID: 1, GID: 2}},
		{Name: "folder", Kind: tarc.Folder, Mode: 0o700, ModTime: when},
		{Name: "link", Kind: tarc.Symlink, Mode: 0o777, Link: "target"},
	} {
		if got, err := tarc.FileInfoHeader(want.FileInfo(), "target"); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
	pipe := sure(fstest.MapFS{"pipe": {Mode: fs.ModeNamedPipe}}.Stat("pipe"))
	if _, err := tarc.FileInfoHeader(pipe, ""); !errors.Is(err, tarc.ErrUnsupported) {
		t.Errorf("a pipe gives %v", err)
	}
}

func TestOpenReader(t *testing.T) {
	dir, sound := t.TempDir(), sure(io.ReadAll(notes()))
	if err := os.CopyFS(dir, fstest.MapFS{"sound": {Data: sound}, "short": {Data: sound[:len(sound)-1]}, "text": {Data: []byte("plain text")}}); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]error{"sound": nil, "short": tarc.ErrTruncated, "text": tarc.ErrNotArchive, "missing": fs.ErrNotExist} {
		r, err := tarc.OpenReader(t.Context(), filepath.Join(dir, name), tarc.ReadOptions{})
		if !errors.Is(err, want) || err != nil && !strings.Contains(err.Error(), name) || (r != nil) != (name == "sound" || name == "short") {
			t.Fatalf("%s: got %v, %v; want %v", name, r, err, want)
		}
		if r == nil {
			continue
		}
		if text, err := fs.ReadFile(r, "notes/monday.txt"); string(text) != "Rain all day.\n" || r.Close() != nil || r.Close() == nil {
			t.Errorf("%s: read %q, %v, or the file stayed open", name, text, err)
		}
	}
	if r, err := tarc.OpenReader(t.Context(), dir, tarc.ReadOptions{}); r != nil || err == nil {
		t.Errorf("a folder gives %v, %v", r, err)
	}
}

// People will copy the example, so what it promises is tested.
func TestUnpackExampleIsSafe(t *testing.T) {
	for name, c := range map[string]struct {
		entries []tarc.Header
		fails   bool
		left    []string
	}{
		"a name that leads out": {[]tarc.Header{{Name: "../out"}}, true, nil},
		"an absolute name":      {[]tarc.Header{{Name: "/out"}}, true, nil},
		"a link that leads out": {[]tarc.Header{{Name: "up", Kind: tarc.Symlink, Link: ".."}, {Name: "up/out"}}, false, []string{"in/up"}},
		"a name twice":          {[]tarc.Header{{Name: "a"}, {Name: "a"}}, true, []string{"in/a"}},
		"just the limit":        {[]tarc.Header{{Name: "a"}, {Name: "b"}}, false, []string{"in/a", "in/b"}},
		"too much":              {[]tarc.Header{{Name: "a"}, {Name: "b"}, {Name: "c"}}, true, []string{"in/a", "in/b"}},
	} {
		var archive bytes.Buffer
		w := sure(tarc.NewWriter(t.Context(), &archive, tarc.Options{Level: 1}))
		for _, h := range c.entries {
			if h.Mode = 0o644; w.WriteHeader(&h) == nil && h.Kind == tarc.File {
				sure(io.WriteString(w, "text"))
			}
		}
		dir := t.TempDir()
		if err := errors.Join(w.Close(), os.Mkdir(filepath.Join(dir, "in"), 0o777)); err != nil {
			t.Fatal(err)
		}
		err := unpackTo(t.Context(), filepath.Join(dir, "in"), &archive, 8)
		if left := sure(fs.Glob(os.DirFS(dir), "*/*")); (err != nil) != c.fails || !slices.Equal(left, c.left) || len(sure(os.ReadDir(dir))) != 1 {
			t.Errorf("%s: %v, and %q are left", name, err, left)
		}
	}
}
