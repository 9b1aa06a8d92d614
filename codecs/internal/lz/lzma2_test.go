package lz

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/ulikunitz/xz/lzma"

	"github.com/tarc-project/tarc/internal/fault"
)

// lzmaChunk returns prose as one chunk with the given properties, and an end byte.
func lzmaChunk(t testing.TB, lc, lp int) []byte {
	// The library writes no LZMA2 with lc + lp above 4, but it does write LZMA,
	// whose data is that of a chunk.
	const lzmaHeader = 13
	var out bytes.Buffer
	w, err := lzma.WriterConfig{Properties: &lzma.Properties{LC: lc, LP: lp}, DictCap: lzmaWindow(0), Size: int64(len(prose))}.NewWriter(&out)
	if err == nil {
		_, err = w.Write(prose)
		err = errors.Join(err, w.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	size, data := len(prose)-1, out.Bytes()[lzmaHeader:]
	head := []byte{0xE0, byte(size >> 8), byte(size), byte((len(data) - 1) >> 8), byte(len(data) - 1), byte(lp*9 + lc)}
	return append(append(head, data...), 0)
}

func TestLZMA2Properties(t *testing.T) {
	first := bytes.TrimSuffix(lzmaChunk(t, 3, 0), []byte{0})
	for lc := range 9 {
		for lp := range 5 {
			for before := range 2 {
				got := make([]byte, (before+1)*len(prose))
				err := unpackLZMA2(t.Context(), got, append(bytes.Repeat(first, before), lzmaChunk(t, lc, lp)...))
				if lc+lp <= 4 && (err != nil || !bytes.HasSuffix(got, prose)) ||
					lc+lp > 4 && (!errors.Is(err, fault.ErrCorrupt) || !strings.Contains(err.Error(), "lc + lp")) {
					t.Errorf("lc %d and lp %d in chunk %d: %v", lc, lp, before, err)
				}
			}
		}
	}
}

// The library would read on from where the first chunk's data really ends.
func TestLZMA2ChunkInsideAnother(t *testing.T) {
	packed, inner := bytes.TrimSuffix(lzmaChunk(t, 3, 0), []byte{0}), lzmaChunk(t, 8, 4)
	stored := int(packed[3])<<8 + int(packed[4]) + len(inner) - 1
	packed[3], packed[4] = byte(stored>>8), byte(stored)
	if err := unpackLZMA2(t.Context(), make([]byte, 2*len(prose)), append(packed, inner...)); !errors.Is(err, fault.ErrCorrupt) {
		t.Errorf("got %v", err)
	}
}

func FuzzLZMA2(f *testing.F) {
	f.Add(lzmaChunk(f, 4, 0), uint16(len(prose)-1))
	f.Add([]byte("\x01\x00\x01ab\x02\x00\x00c\x00"), uint16(2))
	f.Fuzz(func(t *testing.T, packed []byte, size uint16) {
		if err := unpackLZMA2(t.Context(), make([]byte, int(size)+1), packed); err != nil && !errors.Is(err, fault.ErrCorrupt) {
			t.Fatal(err)
		}
	})
}
