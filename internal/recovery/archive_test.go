package recovery

import (
	"bytes"
	"encoding/binary"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/tarc-project/tarc/internal/frame"
)

func noise(seed byte, size int) []byte {
	b := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

// build returns an archive with a block for each payload. A nil one ends a group.
// With a share of 0 it has no recovery data.
func build(t testing.TB, share Share, payloads ...[]byte) []byte {
	e := NewEncoder(share)
	archive, added := []byte(frame.Signature), 0
	headOf := func(payload []byte) []byte {
		return binary.LittleEndian.AppendUint32([]byte{0}, frame.Extend(0, payload))
	}
	add := func(tag byte, head, payload []byte) {
		archive = frame.Append(archive, int64(len(archive)), tag, head, payload)
	}
	seal := func(index []byte) {
		e.Add(archive[added:])
		frames, err := e.Seal(index)
		if err != nil {
			t.Fatalf("%v", err)
		}
		archive = append(archive, frames...)
		added = len(archive)
	}
	if share > 0 {
		add(frame.Optional, e.Lead(headOf(payloads[0])), nil)
	}
	for _, payload := range payloads {
		if payload == nil {
			seal(nil)
		} else {
			add(frame.Whole, headOf(payload), payload)
		}
	}
	if index := []byte{5, 1}; share > 0 { // nothing here reads it
		seal(index)
	} else {
		add(frame.End, index, nil)
	}
	return archive
}

// sites returns the groups of a sound input.
func sites(t testing.TB, archive []byte) (all []*site) {
	f := NewFile(bytes.NewReader(archive), int64(len(archive)))
	if err := f.Survey(t.Context(), false, func(d *Damage) { t.Fatalf("%v", d) }); err != nil {
		t.Fatalf("%v", err)
	}
	for _, s := range f.spans {
		if s.site != nil {
			all = append(all, s.site)
		}
	}
	return all
}

// A way reads an input, and returns what comes of it and whether all is said to be well now.
type way func(t testing.TB, r io.ReaderAt, size int64) (got []byte, damage []*Damage, ok bool)

func allMended(damage []*Damage) bool {
	return len(damage) > 0 && !slices.ContainsFunc(damage, func(d *Damage) bool { return d.Err != nil })
}

var ways = map[string]way{
	"repair": func(t testing.TB, r io.ReaderAt, size int64) ([]byte, []*Damage, bool) {
		var out bytes.Buffer
		o, err := NewFile(r, size).Repair(t.Context(), &out)
		return out.Bytes(), o.Damage, err == nil
	},
	"repair of a pipe": func(t testing.TB, r io.ReaderAt, size int64) ([]byte, []*Damage, bool) {
		var out bytes.Buffer
		o, err := RepairStream(t.Context(), &out, iotest.HalfReader(io.NewSectionReader(r, 0, size)))
		return out.Bytes(), o.Damage, err == nil
	},
	"pipe": func(_ testing.TB, r io.ReaderAt, size int64) (got []byte, damage []*Damage, ok bool) {
		got, err := io.ReadAll(NewReader(io.NewSectionReader(r, 0, size), func(d *Damage) { damage = append(damage, d) }))
		return got, damage, err == nil && allMended(damage)
	},
	"file": func(t testing.TB, r io.ReaderAt, size int64) (got []byte, damage []*Damage, ok bool) {
		f := NewFile(r, size)
		if err := f.Survey(t.Context(), false, func(d *Damage) { damage = append(damage, d) }); err != nil {
			t.Fatal(err)
		}
		f.Strict()
		got = make([]byte, f.Size())
		const step = 3001 // backwards, and across the borders of shards
		for end := len(got); end > 0; end -= step {
			if _, err := f.ReadAt(got[max(end-step, 0):end], int64(max(end-step, 0))); err != nil {
				return nil, damage, false
			}
		}
		return got, damage, allMended(damage)
	},
}

func expectMended(t *testing.T, what string, damaged, want []byte) {
	t.Helper()
	for name, read := range ways {
		if got, damage, ok := read(t, bytes.NewReader(damaged), int64(len(damaged))); !ok || !bytes.Equal(got, want) || len(damage) == 0 {
			t.Errorf("%s, %s: %d bytes for %d, %v", what, name, len(got), len(want), damage)
		}
	}
}

// expectRefused checks that no repair succeeds, and that no reader is told that all is well.
func expectRefused(t *testing.T, what string, damaged []byte) {
	t.Helper()
	for name, read := range ways {
		if got, damage, ok := read(t, bytes.NewReader(damaged), int64(len(damaged))); ok {
			t.Errorf("%s, %s: it became %d bytes, %v", what, name, len(got), damage)
		}
	}
}

// splice returns b with n bytes from at on replaced.
func splice(b []byte, at, n int, with []byte) []byte {
	return slices.Concat(b[:at], with, b[min(at+n, len(b)):])
}

func overwrite(b []byte, at int, with []byte) []byte {
	return splice(b, at, len(with), with[:min(len(with), len(b)-at)])
}
