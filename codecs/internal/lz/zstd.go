package lz

import (
	"bytes"
	"context"
	"fmt"
	"math/bits"

	"github.com/klauspost/compress/zstd"

	"github.com/tarc-project/tarc/internal/fault"
)

// maxZstdWindow covers a block of the default size.
const maxZstdWindow = 16 << 20

func packZstd(ctx context.Context, dst, src []byte, level int) ([]byte, error) {
	speed := zstd.SpeedBestCompression
	switch level {
	case 1:
		speed = zstd.SpeedDefault
	case 2:
		speed = zstd.SpeedBetterCompression
	}
	window := max(1<<bits.Len(uint(min(len(src), maxZstdWindow)-1)), 128<<10)
	w, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(speed), zstd.WithWindowSize(window),
		zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false), zstd.WithLowerEncoderMem(true),
		zstd.WithAllLitEntropyCompression(true))
	if err != nil {
		return nil, err
	}
	out := bytes.NewBuffer(dst)
	w.Reset(out)
	if err := feed(ctx, w, src); err != nil {
		return nil, err
	}
	err = w.Close()
	return out.Bytes(), err
}

// unpackZstd decodes in place: dst is the window, and its capacity the limit,
// so a frame cannot make the decoder allocate what it declares.
func unpackZstd(dst, packed []byte) error {
	r, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true),
		zstd.WithDecoderMaxWindow(maxZstdWindow), zstd.WithDecoderMaxMemory(uint64(max(len(dst), maxZstdWindow))))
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
