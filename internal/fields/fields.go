// Package fields takes the fields of a header off the front of some bytes.
package fields

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/tarc-project/tarc/internal/fault"
)

// A Reader reads fields. Its first error sticks, and every field after that is
// zero, so a parser can check once, at the end.
type Reader struct {
	Rest []byte // what is not yet read; nothing after an error

	malformed error
	err       error
}

// NewReader returns a Reader of b that fails with malformed where a field is
// missing or out of range.
func NewReader(b []byte, malformed error) Reader { return Reader{Rest: b, malformed: malformed} }

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

// Fail stops the reading with err, unless that is nil or it has stopped already.
func (r *Reader) Fail(err error) {
	if r.err == nil && err != nil {
		r.Rest, r.err = nil, err
	}
}

// Require fails unless ok, and reports whether all is well so far.
func (r *Reader) Require(ok bool) bool {
	if !ok {
		r.Fail(r.malformed)
	}
	return r.err == nil
}

// Uint reads a varint of at most the given value.
func (r *Reader) Uint(most uint64) uint64 {
	v, n := binary.Uvarint(r.Rest)
	if n <= 0 || v > most {
		r.Fail(r.malformed)
		return 0
	}
	r.Rest = r.Rest[n:]
	return v
}

// Int is Uint for a limit that is an int, which must not be negative.
func (r *Reader) Int(most int) int { return int(r.Uint(uint64(most))) }

// Known reads a number that names something, such as an encoding. One above
// last may come from a later version, and so is unsupported, not malformed.
func (r *Reader) Known(what string, last int) int {
	v := r.Uint(math.MaxUint64)
	if v > uint64(last) {
		r.Fail(fmt.Errorf("%w: %s %d needs a newer tarc", fault.ErrUnsupported, what, v))
		return 0
	}
	return int(v)
}

// Bytes reads n bytes, without copying them.
func (r *Reader) Bytes(n uint64) []byte {
	if !r.Require(n <= uint64(len(r.Rest))) {
		return nil
	}
	b := r.Rest[:n]
	r.Rest = r.Rest[n:]
	return b
}

// Byte reads one byte.
func (r *Reader) Byte() byte {
	if b := r.Bytes(1); b != nil {
		return b[0]
	}
	return 0
}
