package format

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/frame"
)

// lose moves on from a frame that is missing or cut short, and says what happened.
func (s *Scanner) lose(cause error) error {
	position, base, last := max(s.in.position, s.last.End()), s.base, s.last
	found := s.jump(position) || s.resume(position)
	if err := s.in.Err(); err != nil {
		return err
	}
	switch moved := s.base - base; {
	case !found:
		s.err = io.EOF
	case moved == 0 || s.between:
		cause = errPrefix
	case s.in.position-s.base != position-base || s.order.gap:
		cause = errMoved(moved)
	default: // the very next frame
		return &DamageError{Offset: cmp.Or(last.Position, position), Err: errMoved(moved)}
	}
	return s.damage(min(position, s.in.Size()), cause)
}

func errMoved(distance int64) error {
	switch {
	case distance == 1:
		return fault.Corrupt("a byte was inserted")
	case distance == -1:
		return fault.Corrupt("a byte is missing")
	case distance > 0:
		return fault.Corrupt(fmt.Sprintf("%d bytes were inserted", distance))
	}
	return fault.Corrupt(fmt.Sprintf("%d bytes are missing", -distance))
}

// loadIndex reports whether the current archive has a sound index within reach.
func (s *Scanner) loadIndex() bool {
	if s.file != nil && s.base == 0 && !s.indexed {
		s.offsets, s.indexed = readIndex(s.file), true
	}
	return s.base == 0 && s.offsets != nil
}

// jump goes from a block whose prefix is damaged to the next one in the index.
// Inside a live block that would jump over the names in later chunks.
func (s *Scanner) jump(position int64) bool {
	if tag := s.in.Peek(position, 1); len(tag) == 0 || Role(tag[0]) != Whole || s.order.live > 0 || !s.loadIndex() {
		return false
	}
	i, _ := slices.BinarySearch(s.offsets, position+1)
	if i == len(s.offsets) {
		return false
	} else if _, err := frame.At(s.in, s.offsets[i], 0); err != nil {
		return false
	}
	s.in.position = s.offsets[i]
	return true
}

// resume moves to the next frame or archive after position, if one can be found.
func (s *Scanner) resume(position int64) bool {
	f, joined := s.tracker.Resume(frame.Loss{
		Position: position, Base: s.base, Last: s.last, Block: s.seen.last, Loose: s.loose,
		End: func() []byte { return frame.Append(nil, position-s.base, tagEnd, s.seen.head(), nil) },
	})
	if !f.Exists() {
		return false
	}
	s.last, s.payload, s.between = frame.Frame{}, Extent{}, joined
	if s.base, s.in.position = f.Base(), f.Position; joined {
		s.in.position = f.Base()
	}
	return true
}
