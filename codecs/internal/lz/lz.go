// Package lz holds the store, zstd and xz codecs, each bare or behind a layout.
// spec/layouts.md defines their payloads.
package lz

import (
	"context"

	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// Options say how to encode.
type Options struct {
	Backend  Backend
	Level    int            // zstd's effort, up to 4; xz has only one
	Layout   wordrep.Layout // Default means Dense, unless the text does better without
	Order    online.Order
	MinCount int // 0 means automatic
	Encoding text.Encoding
	Static   *static.Dictionary
	Threads  int
}

// trialSize is the size up to which a text is tried without the default layout
// too. A longer one repeats its words often enough to pay for their dictionary.
const trialSize = 64 << 10

// Encode returns the payload for src.
func Encode(ctx context.Context, src []byte, o Options) ([]byte, error) {
	if o.Layout == wordrep.None {
		return o.Backend.pack(ctx, nil, src, o.Level)
	}
	free := o.Layout == wordrep.Default
	if free && !repeatsWords(src, o.Encoding) {
		return o.Backend.pack(ctx, []byte{bare}, src, o.Level)
	}
	p, err := wordrep.Encode(src, wordrep.Options{
		Layout: o.Layout, Order: o.Order, MinCount: o.MinCount, Encoding: o.Encoding, Static: o.Static, Follower: o.Backend.follower(),
	})
	if err != nil {
		return nil, err
	}
	if size := sizeOf(p); size > int64(maxParts(len(src))) || free && len(src) > trialSize && size >= int64(len(src)) {
		return o.Backend.pack(ctx, []byte{bare}, src, o.Level)
	}
	payload, err := packParts(ctx, p, o)
	if err != nil || !free || len(src) > trialSize {
		return payload, err
	}
	plain, err := o.Backend.pack(ctx, []byte{bare}, src, o.Level)
	if err != nil || len(plain) < len(payload) {
		return plain, err
	}
	return payload, nil
}

// repeatsWords reports whether a long text is worth counting, from a sample. In
// that of any language, different words make up well under the share allowed.
func repeatsWords(src []byte, e text.Encoding) bool {
	const pieces, pieceSize = 8, 16 << 10
	if len(src) < 8*pieces*pieceSize {
		return true
	}
	sample := text.Gather(src, pieces, pieceSize, len(src)/pieces)
	_, words, _ := text.Runs(sample, e, len(sample))
	fresh := 0
	for id := range uint32(words.Len()) {
		fresh += len(words.Word(id)) + 1
	}
	return fresh < len(sample)/8*7
}

// Decode fills dst, which has the original size, from a payload. The layout and
// the dictionary are those that Encode had.
func Decode(ctx context.Context, dst, payload []byte, b Backend, l wordrep.Layout, d *static.Dictionary) error {
	f, err := parseFrame(payload, len(dst), l)
	if err != nil {
		return err
	}
	pages.Prepare(dst)
	if !f.hasWords {
		return b.unpack(ctx, dst, f.bare)
	}
	p, err := f.unpack(ctx, b, len(f.parts))
	if err != nil {
		return err
	}
	return p.Decode(dst, l, d)
}

// Memory returns the most bytes that Decode allocates for a text of that size.
func Memory(size int, b Backend, l wordrep.Layout) int64 {
	n := int64(1 << 20) // the back end's tables
	if l != wordrep.None {
		// The parts, the entries' bytes as they grow, and a cell for each entry.
		n += int64(maxParts(size)) + 4*int64(size) + 16*int64(min(size, online.MaxWords))
		size = maxParts(size)
	}
	if b == XZ {
		n += int64(lzmaWindow(size))
	}
	return n
}

// Info describes a payload.
type Info struct {
	Layout   wordrep.Layout // None if the text went to the back end as it is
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

// Inspect describes the payload of a text of that size.
func Inspect(payload []byte, size int, b Backend, l wordrep.Layout, d *static.Dictionary) (Info, error) {
	f, err := parseFrame(payload, size, l)
	if err != nil || !f.hasWords {
		return Info{Layout: wordrep.None, Parts: []Part{{"data", len(payload)}}}, err
	}
	p, err := f.unpack(context.Background(), b, 1)
	if err != nil {
		return Info{}, err
	}
	if l == wordrep.Default {
		l = wordrep.Dense
	}
	words, err := p.Inspect(size, l, d)
	spelled, codes := len(f.parts[1].packed), len(f.parts[2].packed)
	parts := []Part{{"dictionary", len(payload) - spelled - codes}, {"spelling", spelled}, {"words", codes}}
	return Info{l, words.Order, words.MinCount, parts, words.Words}, err
}
