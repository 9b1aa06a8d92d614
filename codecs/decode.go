package codecs

import (
	"context"
	"io"

	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/internal/search"
	"github.com/tarc-project/tarc/static"
)

// Decode fills dst, which has the original size, from a payload that need not
// be trusted. d is the dictionary that m.Dictionary names, if any. A payload has
// no checksum: damage may also show only as wrong bytes.
func Decode(ctx context.Context, dst, payload []byte, m Method, d *static.Dictionary) (err error) {
	if r := search.Requested(ctx); r != nil {
		r.Result, err = m.abridge(ctx, payload, d, r.Block)
		return err
	}
	if err := m.checkDictionary(d); err != nil {
		return err
	}
	if m.unwrapped {
		return decodeUnwrapped(ctx, dst, payload, m, d)
	}
	return decodeFlat(ctx, dst, payload, m, d, m.Memory(len(dst)))
}

// decodeFlat decodes a map and its parts, within limit bytes of memory.
func decodeFlat(ctx context.Context, dst, payload []byte, m Method, d *static.Dictionary, limit int64) error {
	b, err := parseBlock(payload, len(dst), m)
	if err != nil {
		return err
	}
	return b.decode(ctx, dst, d, limit)
}

func (b block) decode(ctx context.Context, dst []byte, d *static.Dictionary, limit int64) error {
	if b.spans.IsWhole() {
		_, err := b.decodeParts(ctx, d, limit, func(int) []byte { return dst })
		return err
	}
	decoded, err := b.decodeParts(ctx, d, limit, pages.Make[byte])
	if err != nil {
		return err
	}
	pages.Prepare(dst)
	return b.spans.Join(dst, decoded)
}

// decodeParts returns the content of each part. buffer gives the room for one.
func (b block) decodeParts(ctx context.Context, d *static.Dictionary, limit int64, buffer func(size int) []byte) ([][]byte, error) {
	if err := within(b.spans.Memory(), limit); err != nil {
		return nil, err
	}
	limit -= b.spans.Memory()
	decoded := make([][]byte, len(b.parts))
	for i, p := range b.parts {
		if decoded[i] = p.decoded; p.decoded != nil {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		decoded[i] = buffer(p.size)
		if err := table[p.codec].decode(ctx, decoded[i], &whole{p.payload}, p, p.dictionary(d), limit); err != nil {
			return nil, err
		}
	}
	return decoded, nil
}

// A source gives a backend its payload, which may still be being written.
type source interface {
	io.Reader
	// rest returns all that has not been read.
	rest() []byte
}

// whole is a source that is all there.
type whole struct{ data []byte }

func (w *whole) Read(p []byte) (int, error) {
	if len(w.data) == 0 {
		return 0, io.EOF
	}
	n := copy(p, w.data)
	w.data = w.data[n:]
	return n, nil
}

func (w *whole) rest() []byte { return w.data }
