package tarc_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/format"
)

// This file has the failures that could pass for something else.

func TestStreamWithoutAnEntry(t *testing.T) {
	reads := func(s *tarc.Stream) []error {
		_, read := io.ReadAll(s)
		_, written := s.WriteTo(io.Discard)
		_, skipped := s.Skip()
		return []error{read, written, skipped}
	}
	archive := pack(t, stored(0), file("a", []byte("text")))
	for _, s := range streams(t.Context(), t, archive, tarc.ReadOptions{}) {
		if errs := reads(s); slices.Contains(errs, nil) {
			t.Errorf("before Next: %v", errs)
		}
		got, err := drain(s)
		must(t, errors.Join(err, sameItems(got, []item{file("a", []byte("text"))})))
	}
	unknown := rewrite(t, archive, func(c *format.Chunk, payload []byte) []byte {
		c.Method[0] = 99
		return payload
	})
	for _, bad := range [][]byte{archive[:10], unknown} {
		s, err := tarc.NewStream(t.Context(), bytes.NewReader(bad), tarc.ReadOptions{})
		must(t, err)
		_, want := s.Next()
		for _, err := range reads(s) {
			if err == nil || !errors.Is(err, want) {
				t.Errorf("after Next failed with %v: %v", want, err)
			}
		}
		must(t, s.Close())
	}
}

// A broken source gives err in place of its bytes from one offset on.
type broken struct {
	*bytes.Reader
	from int64
	err  error
}

func (b broken) Read(p []byte) (int, error) {
	if left := b.from - (b.Size() - int64(b.Len())); left > 0 {
		return b.Reader.Read(p[:min(int64(len(p)), left)])
	}
	return 0, b.err
}

func (b broken) ReadAt(p []byte, offset int64) (int, error) {
	if left := max(b.from-offset, 0); left < int64(len(p)) {
		n, _ := b.Reader.ReadAt(p[:left], offset)
		return n, b.err
	}
	return b.Reader.ReadAt(p, offset)
}

func TestReadErrorIsNoEnd(t *testing.T) {
	archive, _ := sample(t, stored(0))
	for _, wrapped := range []error{io.EOF, io.ErrUnexpectedEOF} {
		cause := fmt.Errorf("connection lost: %w", wrapped)
		for from := range int64(len(archive)) {
			for way, read := range ways {
				_, err := read(t, broken{bytes.NewReader(archive), from, cause}, tarc.ReadOptions{})
				if !errors.Is(err, cause) || isDamage(err) || errors.Is(err, io.EOF) {
					t.Fatalf("%s, from byte %d: %v", way, from, err)
				}
			}
		}
	}
}

// Damage is read past, but there is no getting past that of the outer archive.
func TestArchiveInsideADamagedOne(t *testing.T) {
	archive, _ := sample(t, stored(0))
	cause := fmt.Errorf("outer: %w", tarc.ErrCorrupt)
	for from := int64(5); from < int64(len(archive)); from++ {
		s, err := tarc.NewStream(t.Context(), broken{bytes.NewReader(archive), from, cause}, tarc.ReadOptions{})
		must(t, err)
		for err == nil {
			_, err = s.Next()
		}
		if _, again := errors.AsType[*tarc.DamageError](err); again || !errors.Is(err, cause) {
			t.Fatalf("from byte %d: %v", from, err)
		}
		must(t, s.Close())
	}
}

func TestSecondChunkNeedsTheLiveBit(t *testing.T) {
	role := format.Live
	archive := rewrite(t, pack(t, stored(4), file("a", []byte("aaaabbbb"))), func(c *format.Chunk, payload []byte) []byte {
		if c.Role, role = role, format.Next; c.Role == format.Next {
			c.Method = nil
		}
		return payload
	})
	for way, read := range ways {
		got, err := read(t, bytes.NewReader(archive), tarc.ReadOptions{})
		if !errors.Is(err, tarc.ErrCorrupt) || !strings.Contains(err.Error(), "not live") || string(got[0].content) != "aaaa" {
			t.Errorf("%s: %v", way, err)
		}
	}
}
