package tarc_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
)

// sample returns a small archive with every kind of entry, and a file that
// spans blocks. With a live codec every entry is flushed.
func sample(t testing.TB, o tarc.Options) ([]byte, []item) {
	first := linked("d/first", prose(1, 40))
	items := []item{
		folder("d"), first, file("d/empty", nil), symlink("d/link", "first"),
		file("long", prose(2, 250)), file("other", noise(3, 30)), hardLink("again", first), file("last", prose(4, 90)),
	}
	o.BlockSize = 100
	return build(t, o, func(w *tarc.Writer) error {
		for i := range items {
			must(t, addItems(w, items[i:i+1]))
			if o.Codec == codecs.ETDC {
				must(t, w.Flush())
			}
		}
		return nil
	}), items
}

var sampleOptions = map[string]tarc.Options{"stored": stored(0), "live": {Codec: codecs.ETDC}}

// spared returns the names of the entries that have no block in [from, to).
func spared(r *tarc.Reader, from, to int) (names []string) {
	hit := map[*tarc.Entry]bool{}
	for _, b := range r.Blocks {
		for _, p := range b.Pieces {
			hit[p.Entry] = hit[p.Entry] || b.Offset < int64(to) && int64(from) < b.Offset+b.Stored
		}
	}
	for _, e := range r.Entries {
		if !hit[e] && !hit[e.File()] {
			names = append(names, e.Name)
		}
	}
	return names
}

// expectDamage checks that reading reports kind, hands out no wrong byte, and
// restores the entries that were spared.
func expectDamage(t *testing.T, archive []byte, kind func(error) bool, items []item, spared []string) {
	t.Helper()
	for way, read := range ways {
		got, err := read(t, bytes.NewReader(archive), tarc.ReadOptions{})
		if !kind(err) {
			t.Errorf("%s: the error is %v", way, err)
		}
		whole := map[string]bool{}
		for _, g := range got {
			want := items[slices.IndexFunc(items, func(it item) bool { return it.Name == g.Name })]
			if whole[g.Name] = g.err == nil; g.err == nil {
				err = sameItems([]item{g}, []item{want})
			} else if err = nil; !bytes.HasPrefix(want.content, g.content) {
				err = errors.New("wrong bytes came before the error")
			}
			if err != nil {
				t.Errorf("%s: %s: %v", way, g.Name, err)
			}
		}
		for _, name := range spared {
			if !whole[name] {
				t.Errorf("%s: %s was not restored", way, name)
			}
		}
	}
}

func isTruncated(err error) bool { return errors.Is(err, tarc.ErrTruncated) }
func isDamage(err error) bool    { return errors.Is(err, tarc.ErrCorrupt) || isTruncated(err) }

func TestEveryByteChanged(t *testing.T) {
	for name, o := range sampleOptions {
		archive, items := sample(t, o)
		r := open(t, archive, tarc.ReadOptions{})
		for i := range archive {
			for _, flip := range []byte{0x01, 0x80, 0xFF} {
				changed := bytes.Clone(archive)
				changed[i] ^= flip
				if expectDamage(t, changed, isDamage, items, spared(r, i, i+1)); t.Failed() {
					t.Fatalf("%s: byte %d of %d ^ %#x", name, i, len(archive), flip)
				}
			}
		}
	}
}

// A bad first sector takes the signature and the first prefix together.
func TestStartWipedOut(t *testing.T) {
	items := []item{file("a", noise(1, 100)), file("b", noise(2, 100))}
	archive := pack(t, stored(100), items...)
	clear(archive[:64])
	r, err := tarc.NewReader(t.Context(), bytes.NewReader(archive), int64(len(archive)), tarc.ReadOptions{})
	if r == nil || !errors.Is(err, tarc.ErrCorrupt) {
		t.Fatalf("got %v, want a Reader and damage", err)
	}
	got, _ := drain(r.Stream(nil))
	must(t, sameItems(got, items[1:]))
}

func TestEveryTruncation(t *testing.T) {
	for name, o := range sampleOptions {
		archive, items := sample(t, o)
		r := open(t, archive, tarc.ReadOptions{})
		for n := 1; n < len(archive); n++ {
			if expectDamage(t, archive[:n], isTruncated, items, spared(r, n, len(archive))); t.Failed() {
				t.Fatalf("%s: cut at %d of %d", name, n, len(archive))
			}
		}
	}
}

func TestLargePayloadTruncated(t *testing.T) {
	items := []item{file("a", noise(1, 3<<20))}
	archive := pack(t, stored(0), items...)
	expect(t, archive, items...)
	expectDamage(t, archive[:2<<20], isTruncated, items, nil)
}

// Without the index, the blocks of a stored archive must not pass for its own.
func TestStoredArchiveIsNotMistaken(t *testing.T) {
	inner, _ := sample(t, stored(0))
	items := []item{file("inner.tarc", inner), file("after", prose(1, 50))}
	o := stored(0)
	o.Separate = true
	archive := pack(t, o, items...)
	if !bytes.Contains(archive, inner) {
		t.Fatal("the inner archive was not stored as it is")
	}
	clear(archive[5:12])
	expectDamage(t, archive[:len(archive)-1], isDamage, items, []string{"after"})
}

func TestDamageSaysWhere(t *testing.T) {
	archive, _ := sample(t, stored(0))
	blocks := open(t, archive, tarc.ReadOptions{}).Blocks
	offset := blocks[len(blocks)-1].Offset
	archive[offset+10]++
	for way, read := range ways {
		_, err := read(t, bytes.NewReader(archive), tarc.ReadOptions{})
		if d, ok := errors.AsType[*tarc.DamageError](err); !ok || d.Offset != offset || d.After != "again" {
			t.Errorf("%s: %v", way, err)
		}
	}
}

func TestBlocksOutOfPlace(t *testing.T) {
	items := []item{file("f", []byte("aaaabbbbccccdddd"))}
	archive := pack(t, stored(4), items...)
	blocks := open(t, archive, tarc.ReadOptions{}).Blocks
	b, c, d := blocks[1].Offset, blocks[2].Offset, blocks[3].Offset
	expectDamage(t, slices.Concat(archive[:b], archive[c:d], archive[b:c], archive[d:]), isDamage, items, nil)
	expectDamage(t, slices.Concat(archive[:b], archive[c:]), isDamage, items, nil)
	expectDamage(t, append(archive, "junk"...), isDamage, items, []string{"f"})
}

// rewrite returns the archive with its chunks edited, under sound checksums.
func rewrite(t testing.TB, archive []byte, edit func(c *format.Chunk, payload []byte) []byte) []byte {
	var out bytes.Buffer
	w := format.NewWriter(&out)
	s, err := format.NewScanner(bytes.NewReader(archive))
	must(t, err)
	for c, err := s.Next(); !errors.Is(err, io.EOF); c, err = s.Next() {
		must(t, err)
		payload, err := s.Payload()
		must(t, err)
		payload = edit(c, payload)
		must(t, w.WriteChunk(c, payload))
	}
	must(t, w.Close())
	return out.Bytes()
}

func TestRefusals(t *testing.T) {
	sound := pack(t, stored(0), file("a", []byte("some content")), file("b", nil))
	edited := func(edit func(c *format.Chunk, payload []byte)) string {
		return string(rewrite(t, sound, func(c *format.Chunk, payload []byte) []byte {
			edit(c, payload)
			return payload
		}))
	}
	for _, c := range []struct {
		input   string
		kind    error
		message string
	}{
		{"", tarc.ErrNotArchive, "empty"},
		{"plain text, and enough of it", tarc.ErrNotArchive, "not a tarc archive"},
		{"\x1f\x8b\x08", tarc.ErrNotArchive, "gzip"},
		{"PK\x03\x04\x14\x00", tarc.ErrNotArchive, " zip"},
		{"\xfd7zXZ\x00\x00", tarc.ErrNotArchive, "xz"},
		{"\x28\xb5\x2f\xfd\x04", tarc.ErrNotArchive, "zstd"},
		{"\x89TRC\x02whatever comes next", tarc.ErrUnsupported, "version 2"},
		{string(sound) + "\x89TRC\x07", tarc.ErrUnsupported, "version 7"},
		{edited(func(c *format.Chunk, _ []byte) { c.Method[0] = 99 }), tarc.ErrUnsupported, "codec"},
		{edited(func(c *format.Chunk, _ []byte) { c.Method[3] = 255 }), tarc.ErrLimit, "memory"},
		{edited(func(c *format.Chunk, _ []byte) { c.Method = append(c.Method, 0) }), tarc.ErrCorrupt, "method"},
		{edited(func(_ *format.Chunk, p []byte) { p[len(p)-1]++ }), tarc.ErrCorrupt, "hash"},
		{edited(func(c *format.Chunk, _ []byte) { c.Records[0].Size++ }), tarc.ErrCorrupt, ""},
		{edited(func(c *format.Chunk, _ []byte) {
			c.Records[1].Kind, c.Records[1].Link = tarc.HardLink, "a"
		}), tarc.ErrCorrupt, "hard link"},
	} {
		for way, read := range ways {
			_, err := read(t, strings.NewReader(c.input), tarc.ReadOptions{})
			if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.message) {
				t.Errorf("%s: %.20q: got %v, want %v with %q", way, c.input, err, c.kind, c.message)
			}
		}
	}
}

func TestEachReadFails(t *testing.T) {
	for name, o := range sampleOptions {
		archive, items := sample(t, o)
		for way, read := range ways {
			for n := int64(1); ; n++ {
				d := &device{Reader: bytes.NewReader(archive), failAt: n}
				got, err := read(t, d, tarc.ReadOptions{Threads: 1})
				if d.calls.Load() < n {
					must(t, errors.Join(err, sameItems(got, items)))
					break
				}
				if !errors.Is(err, errDevice) || isDamage(err) {
					t.Fatalf("%s, %s: read %d failed, and the error is %v", name, way, n, err)
				}
			}
		}
	}
}

func TestEachWriteFails(t *testing.T) {
	old, items := sample(t, stored(0))
	items = append(items[4:6], file("large", noise(1, 70000)))
	for n := int64(1); ; n++ {
		d := &device{Reader: bytes.NewReader(old), failAt: n}
		r, err := tarc.NewReader(t.Context(), d, d.Size(), tarc.ReadOptions{})
		if err == nil {
			w, _ := tarc.NewWriter(t.Context(), d, stored(0))
			_ = w.Copy(r, func(e *tarc.Entry) bool { return e.Name != "other" })
			_ = addItems(w, items)
			_ = w.Flush()
			err = w.Close() // the first error sticks
		}
		if d.calls.Load() < n {
			must(t, err)
			return
		}
		if !errors.Is(err, errDevice) {
			t.Fatalf("call %d failed, and the error is %v", n, err)
		}
		if _, err := ways["pipe"](t, bytes.NewReader(d.written.Bytes()), tarc.ReadOptions{}); err == nil {
			t.Fatalf("call %d failed, and what was written passes for complete", n)
		}
	}
}

// fuzzOptions keep what a short input can claim small.
var fuzzOptions = tarc.ReadOptions{MaxMemory: 64 << 20, Threads: 1}

// agree checks that no way of reading panics, and that they find the same.
func agree(t *testing.T, archive []byte) {
	want, wantErr := ways["open"](t, bytes.NewReader(archive), fuzzOptions)
	for _, way := range []string{"pipe", "stream"} {
		got, err := ways[way](t, bytes.NewReader(archive), fuzzOptions)
		if (err == nil) != (wantErr == nil) {
			t.Fatalf("%s: %v; open: %v", way, err, wantErr)
		} else if err == nil {
			must(t, sameItems(got, want))
		}
	}
}

func FuzzArchive(f *testing.F) {
	for _, o := range sampleOptions {
		archive, _ := sample(f, o)
		f.Add(archive)
	}
	f.Fuzz(agree)
}

// FuzzBlock gets past the checksums, to the method and the payload.
func FuzzBlock(f *testing.F) {
	text := file("a", prose(1, 400))
	for _, o := range settings(0) {
		rewrite(f, pack(f, o, text), func(c *format.Chunk, payload []byte) []byte {
			f.Add(c.Method, payload, uint16(c.Size()))
			return payload
		})
	}
	sound := pack(f, stored(0), text)
	f.Fuzz(func(t *testing.T, method, payload []byte, size uint16) {
		if len(method) == 0 || len(method) > 255 || len(payload) > 1<<16 || size == 0 {
			return
		}
		agree(t, rewrite(t, sound, func(c *format.Chunk, _ []byte) []byte {
			c.Method, c.Records[0].Size = method, int(size)
			return payload
		}))
	})
}
