package format

import (
	"cmp"
	"io"

	"github.com/tarc-project/tarc/internal/frame"
)

// lookBack is how much of a frame a pipe keeps, in case bytes were removed from
// it, and the next frame starts early.
const lookBack = 32 << 20

// An input is a reader that knows its position, and jumps if it can.
type input struct {
	frame.Input
	position int64
}

func (in *input) Read(p []byte) (int, error) {
	in.Forget(in.position - lookBack)
	n := copy(p, frame.Some(in, in.position, int64(len(p))))
	if in.position += int64(n); n == 0 && len(p) > 0 {
		return 0, cmp.Or(in.Err(), io.EOF)
	}
	return n, nil
}

// peek returns the next n bytes, or fewer at the end of the input.
func (in *input) peek(n int) ([]byte, error) {
	b := in.Peek(in.position, n)
	return b[:min(len(b), n)], in.Err()
}

// advance moves forward to target. Whether that is beyond the end shows later.
func (in *input) advance(target int64) {
	in.position = max(in.position, target)
	in.Forget(in.position - lookBack)
}

// skipZeros moves past the zero bytes ahead, and returns their number.
func (in *input) skipZeros() int64 {
	for start := in.position; ; {
		limit := in.position + lookBack
		if in.advance(frame.SkipZeros(in, in.position, limit)); in.position < limit {
			return in.position - start
		}
	}
}

// frame returns the frame that lies skip bytes ahead, in the archive that starts
// at base. It waits for no byte beyond the prefix.
func (in *input) frame(skip int, base int64) (frame.Frame, error) {
	f, err := frame.At(in, in.position+int64(skip), base)
	if err != nil {
		err = cmp.Or(in.Err(), err)
	}
	return f, err
}
