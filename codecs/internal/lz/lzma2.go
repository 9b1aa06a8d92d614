package lz

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/ulikunitz/xz/lzma"

	"github.com/tarc-project/tarc/internal/fault"
)

// stride is how many bytes pass between looks at the context.
const stride = 1 << 20

// lzmaWindow is the dictionary size for size bytes of data. The stream does
// not declare one, so it cannot ask for memory. The library's writer fails on
// random data with a window much below the minimum.
func lzmaWindow(size int) int { return min(max(size, 128<<10), 16<<20) }

func packLZMA2(ctx context.Context, dst, src []byte) ([]byte, error) {
	out := bytes.NewBuffer(dst)
	w, err := lzma.Writer2Config{
		Properties: &lzma.Properties{LC: 4}, // text has no alignment; all context bits go to the byte before
		DictCap:    lzmaWindow(len(src)),
		Matcher:    lzma.HashTable4, // BinaryTree writes streams that cannot be decoded
	}.NewWriter2(out)
	if err != nil {
		return nil, err
	}
	for piece := range slices.Chunk(src, stride) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if _, err := w.Write(piece); err != nil {
			return nil, err
		}
	}
	if err := w.Flush(); err != nil { // Close would drop this error
		return nil, err
	}
	err = w.Close()
	return out.Bytes(), err
}

// The first byte of an LZMA2 chunk.
const (
	chunkEnd        = 0x00
	chunkPacked     = 0x80 // from here up; the low five bits belong to its size
	chunkProperties = 0xC0 // from here up, it also sets lc, lp and pb
)

var errLZMA2Size = fault.Corrupt("xz data does not end at its declared size")

// parseChunk returns the bytes that the chunk at the start of b decodes to, and
// those that it takes. It makes the check that the library lacks: with lc + lp
// of 12, a chunk of a few bytes would cost a table of 6 MiB.
func parseChunk(b []byte) (size, stored int, err error) {
	const plainHead, packedHead = 3, 5
	if len(b) <= plainHead || b[0] == chunkEnd || b[0] >= chunkPacked && len(b) <= packedHead {
		return 0, 0, errLZMA2Size
	}
	size = int(binary.BigEndian.Uint16(b[1:])) + 1
	if b[0] < chunkPacked {
		return size, plainHead + size, nil
	}
	size += int(b[0]&0x1F) << 16
	stored = packedHead + int(binary.BigEndian.Uint16(b[3:])) + 1
	if b[0] < chunkProperties {
		return size, stored, nil
	}
	if lc, lp := b[packedHead]%9, b[packedHead]/9%5; lc+lp > 4 {
		return 0, 0, fault.Corrupt("xz data has lc + lp above 4, which LZMA2 forbids")
	}
	return size, stored + 1, nil
}

// unpackLZMA2 takes one chunk at a time, to see each head before the library does.
func unpackLZMA2(ctx context.Context, dst, packed []byte) error {
	in := bytes.NewReader(packed)
	var r *lzma.Reader2
	for len(dst) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		size, stored, err := parseChunk(packed)
		if err != nil {
			return err
		}
		if size > len(dst) {
			return errLZMA2Size
		}
		if r == nil { // this reads the first head
			r, err = lzma.Reader2Config{DictCap: lzmaWindow(len(dst))}.NewReader2(in)
		}
		if err == nil {
			_, err = io.ReadFull(r, dst[:size])
		}
		if err != nil {
			return fmt.Errorf("%w: xz: %s", fault.ErrCorrupt, err.Error()) // not wrapped: io.EOF must not escape
		}
		// The library looks for the next head wherever it has stopped.
		if in.Len() != len(packed)-stored {
			return fault.Corrupt("an xz chunk is not of its declared size")
		}
		dst, packed = dst[size:], packed[stored:]
	}
	if len(packed) != 1 || packed[0] != chunkEnd {
		return errLZMA2Size
	}
	if n, err := r.Read(make([]byte, 1)); n > 0 || !errors.Is(err, io.EOF) {
		return errLZMA2Size
	}
	return nil
}
