package codecs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/static"
)

var errDiffers = errors.New("it decodes to other bytes")

// verify decodes a finished payload as a reader would, and compares. A part
// that was decoded beside its encoder is not decoded again, if the payload
// holds the very bytes that were decoded then.
func verify(ctx context.Context, src, payload []byte, m Method, d *static.Dictionary, made []part) error {
	m, _, err := ParseMethod(m.Append(nil))
	if err != nil {
		return failed(ctx, err)
	}
	b, err := parseBlock(payload, len(src), m)
	if err != nil {
		return failed(ctx, err)
	}
	for i := range min(len(b.parts), len(made)) {
		p, q := &b.parts[i], made[i]
		if q.decoded != nil && p.codec == q.codec && p.layout == q.layout && p.static == q.static &&
			p.size == q.size && bytes.Equal(p.payload, q.payload) {
			p.decoded = q.decoded
		}
	}
	decoded, err := b.decodeParts(ctx, d, m.Memory(len(src)), pages.Make[byte])
	if err == nil && !b.spans.Gives(src, decoded) {
		err = errDiffers
	}
	return failed(ctx, err)
}

// failed words the error of a verification. It hides the error's kind, since
// the fault is the encoder's and not the input's.
func failed(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return fmt.Errorf("a block failed verification, which is a bug in tarc; try another codec: %s", err.Error())
}

// A relay collects what an encoder writes, and lets a decoder read it
// meanwhile. Unlike a pipe, it never makes the writer wait.
type relay struct {
	mu      sync.Mutex
	changed sync.Cond
	data    []byte
	read    int
	closed  bool
}

func newRelay() *relay {
	r := new(relay)
	r.changed.L = &r.mu
	return r
}

func (r *relay) Write(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.data = append(r.data, p...)
	r.changed.Broadcast()
	return len(p), nil
}

// take is Write for the whole result of an encoder that does not stream. It
// keeps the payload, to spare a copy, and returns err.
func (r *relay) take(payload []byte, err error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.data = payload
	return err
}

// close ends the writing and returns all that was written.
func (r *relay) close() []byte {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = true
	r.changed.Broadcast()
	return r.data
}

func (r *relay) Read(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.read == len(r.data) {
		if r.closed {
			return 0, io.EOF
		}
		r.changed.Wait()
	}
	n := copy(p, r.data[r.read:])
	r.read += n
	return n, nil
}

func (r *relay) rest() []byte {
	r.mu.Lock()
	defer r.mu.Unlock()
	for !r.closed {
		r.changed.Wait()
	}
	return r.data[r.read:]
}
