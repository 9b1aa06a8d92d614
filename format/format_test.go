package format

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tarc-project/tarc/internal/columns"
	"github.com/tarc-project/tarc/internal/fault"
)

// A rawFrame is a frame that no Writer would check.
type rawFrame struct {
	tag           byte
	head, payload string
}

// assemble returns an archive of frames, with sound checks and index.
func assemble(frames ...rawFrame) []byte {
	var out bytes.Buffer
	w := NewWriter(&out)
	for _, f := range frames {
		if offset := w.frame(f.tag, []byte(f.head), []byte(f.payload)); f.tag == 'B' || f.tag == 'L' {
			w.index.add(offset)
		}
	}
	w.frame(tagEnd, w.index.head(), nil)
	return out.Bytes()
}

// scan returns the chunks of an archive and all its errors, which must be the
// same through a pipe as from a file.
func scan(t *testing.T, archive []byte) ([]*Chunk, error) {
	t.Helper()
	all := func(s *Scanner, err error) (chunks []*Chunk, errs error) {
		for errs = err; err == nil || isDamage(err); errs = errors.Join(errs, err) {
			var c *Chunk
			if c, err = s.Next(); errors.Is(err, io.EOF) {
				break
			} else if err == nil {
				_, payloadErr := s.Payload()
				chunks, errs = append(chunks, c), errors.Join(errs, payloadErr)
			}
		}
		return chunks, errs
	}
	piped, pipeErr := all(NewScanner(bytes.NewReader(archive)))
	chunks, err := all(NewFileScanner(bytes.NewReader(archive), int64(len(archive))))
	if (err == nil) != (pipeErr == nil) || err == nil && !reflect.DeepEqual(chunks, piped) {
		t.Errorf("from a file: %v, %v; from a pipe: %v, %v", chunks, err, piped, pipeErr)
	}
	return chunks, err
}

func headOf(method string, records ...Record) string {
	return string((&Chunk{Method: []byte(method), Records: records}).head())
}

func manyRecords(n int) []Record {
	records := make([]Record, n)
	for i := range records {
		records[i] = Record{
			Name: fmt.Sprintf("folder/file-%d.txt", i), Mode: 0o644, Owner: &Owner{UID: 7, GID: uint32(i % 2)},
			ModTime: time.Unix(int64(5-i), int64(i*1001)), Size: i + 1, Hash: uint32(i),
		}
	}
	return records
}

func TestRecordsRoundTrip(t *testing.T) {
	for _, n := range []int{1, 2, 10, 3000} {
		records := manyRecords(n)
		records[n-1].More, records[n-1].Lines, records[n-1].EndsLine = true, 1, true
		head := headOf("m", records...)
		got := Chunk{Role: Whole}
		if err := got.parse([]byte(head)); err != nil || !reflect.DeepEqual(got.Records, records) {
			t.Errorf("%d records: %v", n, err)
		}
		if deflated := head[2]&1 == 1; n >= 10 && !deflated {
			t.Errorf("%d records were not deflated", n)
		}
	}
}

func TestWhatReadersRefuse(t *testing.T) {
	var (
		empty     = Record{Name: "a"}
		full      = Record{Name: "a", Size: 1}
		open      = Record{Name: "a", Size: 1, More: true}
		continued = Record{Continued: true, Size: 1}
		half      = Record{Name: "a", Size: MaxBlockSize/2 + 1}
		long      = Record{Name: strings.Repeat("n", MaxNameLength)}
		bomb      = columns.Deflate(make([]byte, maxHead+1))
	)
	block := func(head string) []rawFrame { return []rawFrame{{'B', head, ""}} }
	for _, c := range []struct {
		kind    error
		message string
		frames  []rawFrame
	}{
		{fault.ErrCorrupt, "too short", block("")},
		{fault.ErrCorrupt, "too long", block(headOf("", empty) + "\x00")},
		{fault.ErrCorrupt, "no records", block("\x00\x00")},
		{fault.ErrCorrupt, "extension", block("\x00\x02\x80a\x00\x00\x00\x00")},
		{fault.ErrCorrupt, "flags", block("\x00\x02\x09")},
		{fault.ErrCorrupt, "no name", block(headOf("", Record{}))},
		{fault.ErrCorrupt, "shares more", block("\x00\x04\x01\x01\x02a\x00\x00\x00\x00")},
		{fault.ErrCorrupt, "out of range", block("\x00\x02\x01a\x00\x80\x20")},
		{fault.ErrCorrupt, "time", block("\x00\x02\x21a\x00\x00\x00\x01")},
		{fault.ErrCorrupt, "target", block("\x00\x02\x02a\x00\x00\x00")},
		{fault.ErrCorrupt, "only a file", block(headOf("", Record{Name: "a", Kind: Folder, Linked: true}))},
		{fault.ErrCorrupt, "counts", block(headOf("m", Record{Name: "a", Size: 1, More: true, Lines: 2}))},
		{fault.ErrCorrupt, "inflate", block("\x00\x03\x02\xff\xff")},
		{fault.ErrCorrupt, "method", block(headOf("", full))},
		{fault.ErrCorrupt, "method", block(headOf("m", empty))},
		{fault.ErrCorrupt, "interrupted", block(headOf("m", open, full))},
		{fault.ErrCorrupt, "unfinished", block(headOf("m", open))},
		{fault.ErrCorrupt, "do not join", block(headOf("m", continued))},
		{fault.ErrCorrupt, "do not join", []rawFrame{{'B', headOf("m", open), ""}, {'B', headOf("m", full), ""}}},
		{fault.ErrCorrupt, "no block", []rawFrame{{'B', headOf("m", full), ""}, {'C', headOf("", full), ""}}},
		{fault.ErrCorrupt, "role", []rawFrame{{'L', headOf("", empty), ""}}},
		{fault.ErrCorrupt, "payload", []rawFrame{{'B', headOf("", empty), "x"}}},
		{fault.ErrCorrupt, "payload", []rawFrame{{'B', headOf("m", full), strings.Repeat("x", payloadSlack+5)}}},
		{fault.ErrCorrupt, "index", []rawFrame{{'E', "\x05\x01", ""}}},
		{fault.ErrCorrupt, "start of a frame", []rawFrame{{'Q', "", ""}}},
		{fault.ErrLimit, "block is larger", block(headOf("m", Record{Name: "a", Size: MaxBlockSize + 1}))},
		{fault.ErrLimit, "block is larger", block(headOf("m", half, half))},
		{fault.ErrLimit, "block is larger", []rawFrame{{'L', headOf("m", half), ""}, {'C', headOf("", half), ""}}},
		{fault.ErrLimit, "name is longer", block(headOf("", Record{Name: long.Name + "n"}))},
		{fault.ErrLimit, "of names", block(headOf("", slices.Repeat([]Record{long}, 257)...))},
		{fault.ErrLimit, "entries", block(headOf("", slices.Repeat([]Record{empty}, MaxRecords+1)...))},
		{fault.ErrLimit, "table", block(string(binary.AppendUvarint([]byte{0, 3}, uint64(len(bomb)))) + string(bomb))},
		{fault.ErrLimit, "frame is larger", block(strings.Repeat("x", maxHead+1))},
		{fault.ErrCorrupt, "extension's name", []rawFrame{{'x', "\x00", ""}}},
		{fault.ErrCorrupt, "extension's name", []rawFrame{{'x', "endless", ""}}},
		{fault.ErrCorrupt, "extension's name", []rawFrame{{'x', "a\x7f\x00", "data"}}},
		{fault.ErrCorrupt, "extension's name", []rawFrame{{'X', "a\x1f\x00", ""}}},
		{fault.ErrCorrupt, "extension's name", []rawFrame{{'x', strings.Repeat("a", 65) + "\x00", ""}}},
		{fault.ErrUnsupported, "needs the extension", []rawFrame{{'X', strings.Repeat(" ~", 32) + "\x00", ""}}},
		{fault.ErrUnsupported, `"encryption"`, []rawFrame{{'X', "encryption\x00key", "data"}}},
	} {
		if _, err := scan(t, assemble(c.frames...)); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.message) {
			t.Errorf("got %v, want %v with %q", err, c.kind, c.message)
		}
	}
}

func TestOptionalExtensionIsCheckedAndSkipped(t *testing.T) {
	archive := assemble(
		rawFrame{'x', "note\x00", ""},
		rawFrame{'L', headOf("m", Record{Name: "a", Size: 1, More: true}), "1"},
		rawFrame{'x', "recovery\x00", "parity"},
		rawFrame{'C', headOf("", Record{Continued: true, Size: 1}), "2"},
	)
	if chunks, err := scan(t, archive); len(chunks) != 2 || err != nil {
		t.Fatalf("got %d chunks, %v", len(chunks), err)
	}
	for i := range archive {
		changed := bytes.Clone(archive)
		changed[i]++
		if _, err := scan(t, changed); err == nil {
			t.Errorf("a change to byte %d went unnoticed", i)
		}
	}
}

func TestIndex(t *testing.T) {
	for _, n := range []int{0, 1, 126, 127, 128, 20000} {
		archive := assemble(slices.Repeat([]rawFrame{{'B', headOf("", Record{Name: "a"}), ""}}, n)...)
		chunks, err := scan(t, archive)
		offsets := readIndex(io.NewSectionReader(bytes.NewReader(archive), 0, int64(len(archive))))
		if err != nil || len(offsets) != n+1 || archive[offsets[n]] != tagEnd {
			t.Fatalf("%d blocks: %d offsets, %v", n, len(offsets), err)
		}
		for i, c := range chunks {
			if c.Offset != offsets[i] {
				t.Fatalf("block %d is at %d, not %d", i, c.Offset, offsets[i])
			}
		}
	}
	var endless index
	for offset := range int64(maxIndexed + 9) {
		endless.add(offset)
	}
	if len(endless.steps) != maxIndexed {
		t.Errorf("the index grew to %d bytes", len(endless.steps))
	}
}

func TestIndexBeforeZeros(t *testing.T) {
	// Of so many archives, some end in a zero of their own.
	endsInZero := false
	for n := range 1000 {
		archive := assemble(rawFrame{'B', headOf("", Record{Name: strings.Repeat("n", n%50+1)}), strings.Repeat("p", n)})
		endsInZero = endsInZero || archive[len(archive)-1] == 0
		archive = append(archive, make([]byte, n*97)...)
		if offsets := readIndex(io.NewSectionReader(bytes.NewReader(archive), 0, int64(len(archive)))); len(offsets) != 2 {
			t.Fatalf("archive %d has the offsets %v", n, offsets)
		}
	}
	if !endsInZero {
		t.Error("no archive ended in a zero")
	}
}

func TestWriterRefusesWhatReadersWould(t *testing.T) {
	for _, c := range []Chunk{
		{Role: Whole},
		{Role: 'E', Records: []Record{{Name: "a"}}},
		{Role: Next, Records: []Record{{Name: "a"}}},
		{Role: Whole, Records: []Record{{Continued: true}}},
		{Role: Whole, Records: []Record{{Name: "a", More: true}}},
		{Role: Whole, Records: []Record{{Name: "a", Size: -1}}},
	} {
		w := NewWriter(io.Discard)
		_ = w.WriteChunk(&c, nil)
		if w.Close() == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
}

func FuzzScanner(f *testing.F) {
	f.Add(assemble(rawFrame{'x', "note\x00", "data"}, rawFrame{'B', headOf("m", manyRecords(2)...), "payload"}))
	f.Fuzz(func(t *testing.T, archive []byte) { _, _ = scan(t, archive) })
}

// FuzzHead gets past the checks. What it reads must survive being written.
func FuzzHead(f *testing.F) {
	f.Add(headOf("m", manyRecords(2)...))
	f.Add(headOf("m", manyRecords(12)...))
	f.Add(headOf("", Record{Name: "a", Original: true}, Record{Name: "b", Kind: Copy}))
	f.Add("\x01m\x04\x00\x80\x00a\x00b\x00\x00\x00\x04\x01hash") // a twin
	f.Add(headOf("m", Record{Continued: true, Size: 3}, Record{Name: "l", Kind: Symlink, Link: "t"}, Record{Name: "m", More: true}))
	f.Fuzz(func(t *testing.T, head string) {
		first, second := Chunk{Role: Whole}, Chunk{Role: Whole}
		if first.parse([]byte(head)) != nil {
			return
		}
		if err := second.parse(first.head()); err != nil || fmt.Sprint(names(first)) != fmt.Sprint(names(second)) {
			t.Fatalf("%+v became %+v: %v", first, second, err)
		}
	})
}

// names returns what identifies each record of c.
func names(c Chunk) (all []string) {
	for _, r := range c.Records {
		all = append(all, fmt.Sprint(r.Name, r.Kind, r.Link, r.Mode, r.Owner, r.ModTime.Unix(), r.Size, r.Hash, r.Lines))
	}
	return all
}
