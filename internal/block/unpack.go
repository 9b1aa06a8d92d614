package block

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/static"
)

// Method parses the method of a block's first chunk, which must have content.
func Method(c *format.Chunk) (codecs.Method, error) {
	m, n, err := codecs.ParseMethod(c.Method)
	if errors.Is(err, fault.ErrTruncated) || err == nil && n != len(c.Method) {
		return codecs.Method{}, fault.Corrupt("a block's method has the wrong length")
	}
	return m, err
}

// Memory returns how many bytes it takes to hold and decode a block.
func Memory(m codecs.Method, size int, payloadSize int64) int64 {
	if size == 0 {
		return 0
	}
	return m.Memory(size) + int64(size) + payloadSize
}

// An Unpacker decodes the chunks of one block, in order.
type Unpacker struct {
	Method     codecs.Method
	Dictionary *static.Dictionary // the one that Method names, if any

	live *codecs.LiveDecoder
}

// Unpack fills dst, which has the chunk's size, from its payload, and checks
// each piece against its record.
func (u *Unpacker) Unpack(ctx context.Context, dst []byte, c *format.Chunk, payload []byte) error {
	if err := u.decode(ctx, dst, c.Role, payload); err != nil {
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

func (u *Unpacker) decode(ctx context.Context, dst []byte, role format.Role, payload []byte) (err error) {
	// Decoders run on goroutines that the caller cannot guard, and some are
	// other people's.
	defer func() {
		if cause := recover(); cause != nil {
			err = fault.Corrupt(fmt.Sprintf("the decoder failed: %v", cause))
		} else if errors.Is(err, io.EOF) {
			// Passed on, it would look like the end of an entry.
			err = fault.Corrupt("a block's payload ends early")
		}
	}()
	switch {
	case len(dst) == 0:
		return nil
	case role == format.Whole:
		return codecs.Decode(ctx, dst, payload, u.Method, u.Dictionary)
	case u.live == nil:
		u.live = codecs.NewLiveDecoder(u.Method)
	}
	return u.live.Decode(dst, payload)
}
