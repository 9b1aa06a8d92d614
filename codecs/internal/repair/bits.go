package repair

import (
	"encoding/binary"
	"math/bits"
)

// A bitWriter appends fields to out, most significant bit first. A field has
// at most 56 bits.
type bitWriter struct {
	out     []byte
	pending uint64 // its low n bits
	n       uint
}

func (w *bitWriter) write(v uint64, width uint) {
	w.pending = w.pending<<width | v
	for w.n += width; w.n >= 8; w.n -= 8 {
		w.out = append(w.out, byte(w.pending>>(w.n-8)))
	}
}

// count writes v+1 in Elias's gamma code.
func (w *bitWriter) count(v int) {
	width := uint(bits.Len(uint(v + 1)))
	w.write(0, width-1)
	w.write(uint64(v+1), width)
}

// below writes v < n in the minimal binary code.
func (w *bitWriter) below(v, n uint64) {
	width, short := minimalBinary(n)
	if v < short {
		w.write(v, width-1)
	} else {
		w.write(v+short, width)
	}
}

// set writes distinct rising values from [lo, hi) by interpolative coding: the
// middle one, within the range that leaves room for the others, then each half.
func (w *bitWriter) set(values []uint64, lo, hi uint64) {
	if len(values) == 0 {
		return
	}
	m := len(values) / 2
	w.below(values[m]-lo-uint64(m), hi-lo-uint64(len(values))+1)
	w.set(values[:m], lo, values[m])
	w.set(values[m+1:], values[m]+1, hi)
}

// finish pads the last byte with zeros.
func (w *bitWriter) finish() []byte {
	w.write(0, -w.n&7)
	return w.out
}

// minimalBinary returns the width of the longer codewords for n values, and
// how many values get one bit fewer.
func minimalBinary(n uint64) (width uint, short uint64) {
	width = uint(bits.Len64(n - 1))
	return width, 1<<width - n
}

// A bitReader reads what a bitWriter wrote. Past the end it reads zeros, so a
// caller bounds its own work and asks overrun afterwards.
type bitReader struct {
	in  []byte
	pos uint64 // in bits
}

// peek returns at least the next 56 bits, at the top of the word.
func (r *bitReader) peek() uint64 {
	at := r.pos >> 3
	if at+8 <= uint64(len(r.in)) {
		return binary.BigEndian.Uint64(r.in[at:]) << (r.pos & 7)
	}
	var tail [8]byte
	copy(tail[:], r.in[min(at, uint64(len(r.in))):])
	return binary.BigEndian.Uint64(tail[:]) << (r.pos & 7)
}

func (r *bitReader) read(width uint) uint64 {
	v := r.peek() >> (64 - width)
	r.pos += uint64(width)
	return v
}

// count reads a count and reports whether it is at most limit.
func (r *bitReader) count(limit int) (int, bool) {
	zeros := uint(bits.LeadingZeros64(r.peek()))
	if zeros > 30 {
		return 0, false
	}
	r.pos += uint64(zeros)
	v := int(r.read(zeros+1) - 1)
	return v, v <= limit
}

func (r *bitReader) below(n uint64) uint64 {
	width, short := minimalBinary(n)
	v := r.read(width)
	if v>>1 < short {
		r.pos--
		return v >> 1
	}
	return v - short
}

// set fills values, for which [lo, hi) must have room.
func (r *bitReader) set(values []uint64, lo, hi uint64) {
	if len(values) == 0 {
		return
	}
	m := len(values) / 2
	values[m] = lo + uint64(m) + r.below(hi-lo-uint64(len(values))+1)
	r.set(values[:m], lo, values[m])
	r.set(values[m+1:], values[m]+1, hi)
}

func (r *bitReader) overrun() bool { return r.pos > 8*uint64(len(r.in)) }

// finish reports whether only the zeros that pad the last byte are left.
func (r *bitReader) finish() bool {
	return r.read(uint(-r.pos&7)) == 0 && r.pos == 8*uint64(len(r.in))
}
