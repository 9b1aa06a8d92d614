// Package meter lets the slow codecs tell a progress bar how far they have come
// within a block, through the context that they are given anyway.
package meter

import "context"

// A Direction tells packing from the unpacking that verifies it.
type Direction uint8

// The directions.
const (
	Packing Direction = iota
	Unpacking
)

// With returns a context in which work in direction d is told to advance, from
// any goroutine. The counts are estimates, and quick codecs give none.
func With(ctx context.Context, d Direction, advance func(n int64)) context.Context {
	return context.WithValue(ctx, d, advance)
}

// Advance tells that about n more bytes of content have been coded.
func Advance(ctx context.Context, d Direction, n int) {
	if advance, ok := ctx.Value(d).(func(int64)); ok {
		advance(int64(n))
	}
}

// Scale returns a context for work on content that stands for size bytes, though
// it has actual.
func Scale(ctx context.Context, size, actual int) context.Context {
	scaled := ctx
	for _, d := range []Direction{Packing, Unpacking} {
		scaled = With(scaled, d, func(n int64) { Advance(ctx, d, int(n*int64(size)/int64(max(actual, 1)))) })
	}
	return scaled
}
