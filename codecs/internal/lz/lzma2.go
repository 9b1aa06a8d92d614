package lz

import (
	"bytes"
	"context"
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

func unpackLZMA2(ctx context.Context, dst, packed []byte) error {
	in := bytes.NewReader(packed)
	r, err := lzma.Reader2Config{DictCap: lzmaWindow(len(dst))}.NewReader2(in)
	for err == nil && len(dst) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		var n int
		n, err = io.ReadFull(r, dst[:min(len(dst), stride)])
		dst = dst[n:]
	}
	if err != nil {
		return fmt.Errorf("%w: xz: %s", fault.ErrCorrupt, err.Error()) // not wrapped: io.EOF must not escape
	}
	if n, err := r.Read(make([]byte, 1)); n > 0 || !errors.Is(err, io.EOF) || in.Len() > 0 {
		return fault.Corrupt("xz data does not end at its declared size")
	}
	return nil
}
