// Package lz holds the store, zstd and xz codecs, each bare or behind a layout.
package lz

import (
	"context"

	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// Options say how to encode.
type Options struct {
	Backend  Backend
	Level    int            // 1, 2, or more for the back end's best
	Layout   wordrep.Layout // Default means Dense
	Order    online.Order
	MinCount int // 0 means automatic
	Encoding text.Encoding
	Static   *static.Dictionary
	Threads  int
}

// Info describes a payload.
type Info struct {
	Order    online.Order
	MinCount int
	Parts    []Part
	Words    []string // the dictionary, in order
}

// A Part is a stretch of a payload.
type Part struct {
	Name string
	Size int
}

// Encode returns the payload for src.
func Encode(ctx context.Context, src []byte, o Options) ([]byte, error) {
	return o.Backend.pack(ctx, nil, src, o.Level)
}

// Decode fills dst, which has the original size, from a payload.
func Decode(ctx context.Context, dst, payload []byte, b Backend, _ wordrep.Layout, _ *static.Dictionary) error {
	return b.unpack(ctx, dst, payload)
}

// Memory returns the most bytes that Decode allocates for a text of that size.
func Memory(size int, _ Backend, _ wordrep.Layout) int64 { return int64(lzmaWindow(size)) + 4<<20 }

// Inspect describes the payload of a text of that size.
func Inspect(payload []byte, _ int, _ Backend, _ wordrep.Layout, _ *static.Dictionary) (Info, error) {
	return Info{Parts: []Part{{"data", len(payload)}}}, nil
}
