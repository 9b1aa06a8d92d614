package lz

import (
	"context"
	"fmt"

	"github.com/tarc-project/tarc/codecs/internal/lz/zstdenc"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/wordrep"
)

// A Backend is a compressor of plain bytes.
type Backend uint8

// The back ends.
const (
	Store Backend = iota
	Zstd          // one Zstandard frame
	XZ            // a raw LZMA2 stream
)

// slack is room for the headers of a stream.
const slack = 64

// pack appends the compressed form of src to dst. Empty input gives nothing.
func (b Backend) pack(ctx context.Context, dst, src []byte, level int) ([]byte, error) {
	if room := len(src) + len(src)>>10 + slack; cap(dst)-len(dst) < room { // grow once, and touch no page early
		dst = append(make([]byte, 0, len(dst)+room), dst...)
	}
	switch {
	case b > XZ:
		return nil, b.unknown()
	case b == Store || len(src) == 0:
		return append(dst, src...), nil
	case b == Zstd:
		return zstdenc.Append(ctx, dst, src, level)
	}
	return packLZMA2(ctx, dst, src)
}

// unpack fills dst from packed, which must hold exactly that much.
func (b Backend) unpack(ctx context.Context, dst, packed []byte) error {
	switch {
	case b > XZ:
		return b.unknown()
	case b == Store || len(dst) == 0:
		if len(packed) != len(dst) {
			return fault.Corrupt("stored data is not of its declared size")
		}
		copy(dst, packed)
		return nil
	case b == Zstd:
		return unpackZstd(dst, packed)
	}
	return unpackLZMA2(ctx, dst, packed)
}

func (b Backend) follower() wordrep.Follower {
	switch b {
	case Store:
		return wordrep.Nothing
	case XZ:
		return wordrep.Adaptive
	}
	return wordrep.Huffman
}

func (b Backend) unknown() error {
	return fmt.Errorf("%w: back end %d", fault.ErrUnsupported, b)
}
