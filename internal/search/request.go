package search

import "context"

// A Request asks codecs.Decode to abridge a block in place of decoding it. It
// travels in the context, as a progress meter does, because the shortcuts are
// no part of the public API.
type Request struct {
	Block  *Block
	Result Abridged // stays nil if the block has to be decoded
}

type requestKey struct{}

// WithRequest returns a context for one call of codecs.Decode, which then needs
// no destination.
func WithRequest(ctx context.Context, r *Request) context.Context {
	return context.WithValue(ctx, requestKey{}, r)
}

// Requested returns the request that ctx carries, or nil.
func Requested(ctx context.Context) *Request {
	r, _ := ctx.Value(requestKey{}).(*Request)
	return r
}
