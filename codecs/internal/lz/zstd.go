package lz

import (
	"fmt"

	"github.com/klauspost/compress/zstd"

	"github.com/tarc-project/tarc/codecs/internal/lz/zstdenc"
	"github.com/tarc-project/tarc/internal/fault"
)

// unpackZstd decodes in place: dst is the window, and its capacity the limit,
// so a frame cannot make the decoder allocate what it declares.
func unpackZstd(dst, packed []byte) error {
	r, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true),
		zstd.WithDecoderMaxWindow(zstdenc.MaxWindow), zstd.WithDecoderMaxMemory(uint64(max(len(dst), zstdenc.MaxWindow))))
	if err != nil {
		return err
	}
	defer r.Close()
	out, err := r.DecodeAll(packed, dst[:0:len(dst)])
	if err != nil {
		return fmt.Errorf("%w: zstd: %w", fault.ErrCorrupt, err)
	}
	if len(out) != len(dst) {
		return fault.Corrupt("zstd data is not of its declared size")
	}
	if &out[0] != &dst[0] {
		copy(dst, out)
	}
	return nil
}
