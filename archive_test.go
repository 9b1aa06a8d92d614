package tarc_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/wordrep"
)

// This file has the ways in which the other tests make and read archives.

// An item is an entry with its content.
type item struct {
	tarc.Header
	content []byte
	err     error // met in reading the content
}

func file(name string, content []byte) item {
	return item{Header: tarc.Header{Name: name, Mode: 0o644, Size: int64(len(content))}, content: content}
}

func linked(name string, content []byte) item {
	it := file(name, content)
	it.Linked = true
	return it
}

func hardLink(name string, to item) item {
	return item{Header: tarc.Header{Name: name, Kind: tarc.HardLink, Mode: 0o644, Link: to.Name}, content: to.content}
}

func folder(name string) item {
	return item{Header: tarc.Header{Name: name, Kind: tarc.Folder, Mode: 0o755}}
}

func symlink(name, target string) item {
	return item{Header: tarc.Header{Name: name, Kind: tarc.Symlink, Mode: 0o777, Link: target}}
}

// stored returns options under which content stands in the archive as it is.
func stored(blockSize int) tarc.Options {
	return tarc.Options{Codec: codecs.Store, Layout: wordrep.None, BlockSize: blockSize}
}

var vocabulary = strings.Fields(`the of and a to in was he it that she with for on at by river
	lantern morning window letter garden quietly answered remembered Margaret London NASA
	café naïve straße книга город λόγος 1887 42 don't well-known`)

// prose returns size bytes of sentences that depend on seed.
func prose(seed uint64, size int) []byte {
	rng := rand.New(rand.NewPCG(seed, 1))
	var b []byte
	for len(b) < size {
		b = append(b, vocabulary[rng.IntN(1+rng.IntN(len(vocabulary)))]...)
		b = append(b, []string{" ", " ", " ", " ", " ", " ", ", ", ". ", "\n"}[rng.IntN(9)]...)
	}
	return b[:size]
}

func noise(seed byte, size int) []byte {
	b := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func addItems(w *tarc.Writer, items []item) error {
	for _, it := range items {
		if err := w.WriteHeader(&it.Header); err != nil {
			return err
		}
		if it.Kind == tarc.File {
			if _, err := w.Write(it.content); err != nil {
				return err
			}
		}
	}
	return nil
}

// build returns the archive that fill writes.
func build(t testing.TB, o tarc.Options, fill func(*tarc.Writer) error) []byte {
	t.Helper()
	var archive bytes.Buffer
	w, err := tarc.NewWriter(t.Context(), &archive, o)
	must(t, err)
	must(t, fill(w))
	must(t, w.Close())
	return archive.Bytes()
}

func pack(t testing.TB, o tarc.Options, items ...item) []byte {
	t.Helper()
	return build(t, o, func(w *tarc.Writer) error { return addItems(w, items) })
}

func open(t testing.TB, archive []byte, o tarc.ReadOptions) *tarc.Reader {
	t.Helper()
	r, err := tarc.NewReader(t.Context(), bytes.NewReader(archive), int64(len(archive)), o)
	must(t, err)
	return r
}

// drain reads a stream to its end, and returns every error that it met.
func drain(s *tarc.Stream) (items []item, err error) {
	for {
		h, next := s.Next()
		if errors.Is(next, io.EOF) {
			return items, errors.Join(err, s.Close())
		}
		err = errors.Join(err, next)
		if _, ok := errors.AsType[*tarc.DamageError](next); ok {
			continue
		} else if next != nil {
			return items, errors.Join(err, s.Close())
		}
		it := item{Header: *h}
		it.content, it.err = io.ReadAll(s)
		items, err = append(items, it), errors.Join(err, it.err)
	}
}

// A source serves an archive in either way.
type source interface {
	io.Reader
	io.ReaderAt
	Size() int64
}

// ways are the three ways to read a whole archive. Each goes on after damage.
var ways = map[string]func(testing.TB, source, tarc.ReadOptions) ([]item, error){
	"pipe": func(t testing.TB, in source, o tarc.ReadOptions) ([]item, error) {
		s, err := tarc.NewStream(t.Context(), in, o)
		if err != nil {
			return nil, err
		}
		return drain(s)
	},
	"stream": func(t testing.TB, in source, o tarc.ReadOptions) ([]item, error) {
		r, damage := tarc.NewReader(t.Context(), in, in.Size(), o)
		if r == nil {
			return nil, damage
		}
		items, err := drain(r.Stream(nil))
		return items, errors.Join(damage, err)
	},
	"open": func(t testing.TB, in source, o tarc.ReadOptions) (items []item, err error) {
		r, err := tarc.NewReader(t.Context(), in, in.Size(), o)
		if r == nil {
			return nil, err
		}
		for _, e := range r.Entries {
			it := item{Header: e.Header}
			it.content, it.err = readEntry(e)
			items, err = append(items, it), errors.Join(err, it.err)
		}
		return items, err
	},
}

func readEntry(e *tarc.Entry) ([]byte, error) {
	f, err := e.Open()
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(f)
	return content, errors.Join(err, f.Close())
}

func (it item) String() string {
	return fmt.Sprintf("%q %v %v %v %v link=%q linked=%v",
		it.Name, it.Kind, it.Mode, it.ModTime.UTC(), it.Owner, it.Link, it.Linked)
}

func sameItems(got, want []item) error {
	if len(got) != len(want) {
		return fmt.Errorf("got the entries %v, want %v", got, want)
	}
	for i, g := range got {
		switch w := want[i]; {
		case g.String() != w.String():
			return fmt.Errorf("got %v, want %v", g, w)
		case !bytes.Equal(g.content, w.content):
			return fmt.Errorf("%q: the content differs (%d bytes, want %d)", g.Name, len(g.content), len(w.content))
		case g.Size != -1 && g.Size != int64(len(w.content)):
			return fmt.Errorf("%q: the size is %d, want %d", g.Name, g.Size, len(w.content))
		}
	}
	return nil
}

// holds returns an error unless every way of reading finds exactly want.
func holds(t testing.TB, archive []byte, o tarc.ReadOptions, want []item) error {
	for way, read := range ways {
		got, err := read(t, bytes.NewReader(archive), o)
		if err = errors.Join(err, sameItems(got, want)); err != nil {
			return fmt.Errorf("%s: %w", way, err)
		}
	}
	return nil
}

func expect(t testing.TB, archive []byte, want ...item) {
	t.Helper()
	must(t, holds(t, archive, tarc.ReadOptions{}, want))
}

var errDevice = errors.New("the device failed")

// A device counts the calls and bytes that go through it, and fails one call.
type device struct {
	*bytes.Reader
	written      bytes.Buffer
	failAt       int64 // counting from 1; 0 for never
	calls, bytes atomic.Int64
}

func (d *device) call(size int) error {
	d.bytes.Add(int64(size))
	if d.calls.Add(1) == d.failAt {
		return errDevice
	}
	return nil
}

func (d *device) Read(p []byte) (int, error) {
	const most = 40 // so that a pipe takes many calls
	if err := d.call(len(p)); err != nil {
		return 0, err
	}
	return d.Reader.Read(p[:min(len(p), most)])
}

func (d *device) ReadAt(p []byte, offset int64) (int, error) {
	if err := d.call(len(p)); err != nil {
		return 0, err
	}
	return d.Reader.ReadAt(p, offset)
}

func (d *device) Write(p []byte) (int, error) {
	if err := d.call(len(p)); err != nil {
		return 0, err
	}
	return d.written.Write(p)
}
