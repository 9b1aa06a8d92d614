package spill

import (
	"bytes"
	"io"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/tarc-project/tarc/internal/seeded"
)

func TestOnlyTheFileReadsItsContent(t *testing.T) {
	const phrase = "the key is under the stone. "
	text := bytes.Repeat([]byte(phrase), 3*pieceSize/len(phrase))
	rapid.Check(t, func(t *rapid.T) {
		f, err := Create("tarc-test-")
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = f.Close() }()
		cut := rapid.IntRange(0, len(text)).Draw(t, "cut")
		for _, part := range [][]byte{text[:cut], text[cut:]} {
			if n, err := f.Write(part); n != len(part) || err != nil {
				t.Fatal(n, err)
			}
		}
		start := rapid.IntRange(0, len(text)).Draw(t, "start")
		got, err := io.ReadAll(io.NewSectionReader(f, int64(start), int64(len(text))))
		if err != nil || !bytes.Equal(got, text[start:]) {
			t.Fatalf("other bytes came back, or %v", err)
		}
		stored, err := io.ReadAll(io.NewSectionReader(f.file, 0, int64(len(text))))
		if err != nil || len(stored) != len(text) || bytes.Contains(stored, []byte(phrase[:8])) {
			t.Fatalf("the disk has the text, or %v", err)
		}
	})
}
