package deflate

import "encoding/binary"

// A bitReader reads bits, lowest first. Past the end they are 0, so a caller
// asks whether it has overrun once it has read something whole.
type bitReader struct {
	src []byte
	at  int64
}

// peek returns the next 57 bits or more, which is enough for any token.
func (r *bitReader) peek() uint64 {
	if i := int(r.at >> 3); i+8 <= len(r.src) {
		return binary.LittleEndian.Uint64(r.src[i:]) >> (r.at & 7)
	}
	var last [8]byte
	copy(last[:], r.src[min(int(r.at>>3), len(r.src)):])
	return binary.LittleEndian.Uint64(last[:]) >> (r.at & 7)
}

func (r *bitReader) read(n int) int {
	v := r.peek() & (1<<n - 1)
	r.at += int64(n)
	return int(v)
}

// left returns the number of unread bits, which is negative after an overrun.
func (r *bitReader) left() int64 { return 8*int64(len(r.src)) - r.at }

// spare returns the number of bits before the next byte.
func (r *bitReader) spare() int { return int(-r.at & 7) }

// A bitWriter appends bits, lowest first.
type bitWriter struct {
	dst     []byte
	pending uint64
	count   uint // of the pending bits, below 32
}

// write appends the n bits of v, at most 32.
func (w *bitWriter) write(v uint64, n uint) {
	w.pending |= v << (w.count & 63)
	if w.count += n; w.count >= 32 {
		w.dst = binary.LittleEndian.AppendUint32(w.dst, uint32(w.pending))
		w.pending >>= 32
		w.count -= 32
	}
}

// spare returns the number of bits before the next byte.
func (w *bitWriter) spare() int { return int(-w.count & 7) }

// align completes the byte with the bits of padding, and leaves none pending.
func (w *bitWriter) align(padding int) {
	w.write(uint64(padding), uint(w.spare()))
	for ; w.count > 0; w.count -= 8 {
		w.dst = append(w.dst, byte(w.pending))
		w.pending >>= 8
	}
}
