package tarc

import (
	"context"
	"errors"
	"io"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/static"
)

// methodOf parses the method of a block's first chunk, which must have content.
func methodOf(c *format.Chunk) (codecs.Method, error) {
	m, n, err := codecs.ParseMethod(c.Method)
	if errors.Is(err, fault.ErrTruncated) || err == nil && n != len(c.Method) {
		return codecs.Method{}, fault.Corrupt("a block's method has the wrong length")
	}
	return m, err
}

// blockMemory returns how many bytes it takes to hold and decode a block.
func blockMemory(m codecs.Method, size int, payloadSize int64) int64 {
	if size == 0 {
		return 0
	}
	return m.Memory(size) + int64(size) + payloadSize
}

// An unpacker decodes the chunks of one block, in order.
type unpacker struct {
	method     codecs.Method
	dictionary *static.Dictionary // the one that method names, if any

	live *codecs.LiveDecoder
}

// unpack fills dst, which has the chunk's size, from its payload, and checks
// each piece against its record.
func (u *unpacker) unpack(ctx context.Context, dst []byte, c *format.Chunk, payload []byte) error {
	if err := u.decode(ctx, dst, c.Role, payload); errors.Is(err, io.EOF) {
		// Passed on, it would look like the end of an entry.
		return fault.Corrupt("a block's payload ends early")
	} else if err != nil {
		return err
	}
	for i := range c.Records {
		want := &c.Records[i]
		got := format.Record{More: want.More}
		got.Describe(dst[:want.Size])
		if got.Hash != want.Hash || got.Lines != want.Lines || got.EndsLine != want.EndsLine {
			return fault.Corrupt("a block's content does not match its hash")
		}
		dst = dst[want.Size:]
	}
	return nil
}

func (u *unpacker) decode(ctx context.Context, dst []byte, role format.Role, payload []byte) (err error) {
	defer fault.Guard(&err)
	switch {
	case len(dst) == 0:
		return nil
	case role == format.Whole:
		return codecs.Decode(ctx, dst, payload, u.method, u.dictionary)
	case u.live == nil:
		u.live = codecs.NewLiveDecoder(u.method)
	}
	return u.live.Decode(dst, payload)
}
