package engine

import (
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/tarc-project/tarc/internal/fault"
)

const (
	bufferSize = 4 << 10 // small, so that a decoder reading from a pipe keeps close behind
	maxPadding = 8       // zero bytes that a decoder may read past the end of its input
)

// A Coder is a binary arithmetic encoder or decoder. Both have the one method
// Code, so that a model is written once for both directions. Its first error
// sticks: check Err now and then.
type Coder struct {
	low, high uint64
	value     uint64 // the decoder's window on its input
	buf       []byte // bytes to write, or bytes read and not yet used
	store     []byte
	w         io.Writer
	r         io.Reader
	padding   int
	shifted   int64
	err       error
}

// NewEncoder returns a Coder that writes to w as it goes. Close it at the end.
func NewEncoder(w io.Writer) *Coder {
	return &Coder{high: math.MaxUint64, w: w, buf: make([]byte, 0, bufferSize+8)}
}

// NewDecoder returns a Coder that reads r, which ends where the code does.
func NewDecoder(r io.Reader) *Coder {
	c := &Coder{high: math.MaxUint64, r: r, store: make([]byte, bufferSize)}
	c.value = c.readWord() << 32
	c.value |= c.readWord()
	return c
}

// Decoding reports whether c is a decoder.
func (c *Coder) Decoding() bool { return c.r != nil }

// Err returns the first error of reading or writing. Reading too far past the
// end of the input is one.
func (c *Coder) Err() error { return c.err }

// Len returns the number of bytes coded so far, to within eight.
func (c *Coder) Len() int64 { return c.shifted }

// Code codes a bit that is 1 with probability p/65536, p from 1 to 65535, and
// returns it. A decoder ignores the bit passed in.
func (c *Coder) Code(bit int, p int32) int {
	if bit = c.narrow(bit, p); c.settled() {
		c.shift()
	}
	return bit
}

// settled reports whether the top halves of the bounds agree.
func (c *Coder) settled() bool { return (c.low^c.high)>>32 == 0 }

func (c *Coder) narrow(bit int, p int32) int {
	mid := c.low + (c.high-c.low)>>16*uint64(p)
	if c.r != nil {
		bit = 0
		if c.value <= mid {
			bit = 1
		}
	}
	mask := -uint64(bit)
	c.high = c.high&^mask | mid&mask
	c.low = c.low&mask | (mid+1)&^mask
	return bit
}

// Uniform codes a value below n, all being about equally likely, and returns it.
func (c *Coder) Uniform(v, n uint32) uint32 {
	low := uint32(0)
	for n > 1 {
		half := n / 2
		bit := 0
		if v-low >= half {
			bit = 1
		}
		if c.Code(bit, int32(uint64(n-half)<<16/uint64(n))) == 1 {
			low, n = low+half, n-half
		} else {
			n = half
		}
	}
	return low
}

// shift moves the settled top halves of the bounds out.
func (c *Coder) shift() {
	for c.settled() {
		if c.r != nil {
			c.value = c.value<<32 | c.readWord()
		} else if c.buf = binary.BigEndian.AppendUint32(c.buf, uint32(c.low>>32)); len(c.buf) >= bufferSize {
			c.flush()
		}
		c.low, c.high = c.low<<32, c.high<<32|math.MaxUint32
		c.shifted += 4
	}
}

func (c *Coder) flush() {
	if c.err == nil && len(c.buf) > 0 {
		_, c.err = c.w.Write(c.buf)
	}
	c.buf = c.buf[:0]
}

func (c *Coder) readWord() uint64 {
	var word uint64
	for range 4 {
		if len(c.buf) == 0 {
			c.refill()
		}
		word = word<<8 | uint64(c.buf[0])
		c.buf = c.buf[1:]
	}
	return word
}

// refill gets at least one more byte: a zero once the input has ended.
func (c *Coder) refill() {
	if c.padding == 0 {
		n, err := io.ReadAtLeast(c.r, c.store, 1)
		if c.buf = c.store[:n]; n > 0 {
			return
		}
		if !errors.Is(err, io.EOF) {
			c.err = err
		}
	}
	if c.padding++; c.padding > maxPadding && c.err == nil {
		c.err = fault.Corrupt("the arithmetic code ends too soon")
	}
	c.buf, c.store[0] = c.store[:1], 0
}

// Close ends the code. An encoder writes the fewest bytes that, padded with
// zeros, lie between its bounds. A decoder checks that no input is left over.
func (c *Coder) Close() error {
	if c.r != nil {
		if c.padding == 0 && len(c.buf) == 0 {
			c.refill()
		}
		if c.padding == 0 && c.err == nil {
			c.err = fault.Corrupt("bytes follow the arithmetic code")
		}
		return c.err
	}
	for n := range 9 {
		if v := c.high &^ (math.MaxUint64 >> (8 * n)); v >= c.low {
			c.buf = binary.BigEndian.AppendUint64(c.buf, v)[:len(c.buf)+n]
			break
		}
	}
	c.flush()
	return c.err
}

// Bit returns 1 for true and 0 for false. It compiles to no branch.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
