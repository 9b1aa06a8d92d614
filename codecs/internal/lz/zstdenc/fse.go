package zstdenc

import "math/bits"

// A bitWriter appends bits, lowest first.
type bitWriter struct {
	out     []byte
	pending uint64
	n       uint32
}

// put adds the low n bits of v. At most 56 may be added between flushes.
func (w *bitWriter) put(v, n uint32) {
	w.pending |= uint64(v&(1<<(n&31)-1)) << (w.n & 63)
	w.n += n
}

func (w *bitWriter) flush() {
	w.out = appendLittle(w.out, w.pending, int(w.n/8))
	w.pending, w.n = w.pending>>(w.n&56), w.n%8
}

// close pads to a whole byte.
func (w *bitWriter) close() []byte {
	w.flush()
	return appendLittle(w.out, w.pending, int(w.n+7)/8)
}

// maxSymbols is the size of the largest alphabet, that of match lengths, rounded up.
const maxSymbols = 64

// A table is a finite-state entropy code. With a single symbol it has one state
// and writes no bits, which is the format's run-length mode.
type table struct {
	counts [maxSymbols]uint32
	shares [maxSymbols]uint32 // of the states
	starts [maxSymbols]uint32 // of each symbol's states in next
	next   [512]uint16
	log    uint32
}

// build makes the code for counts, whose total is not 0.
func (t *table) build(total int, maxLog uint32) {
	top, used := 0, 0
	for s, n := range t.counts {
		if n > 0 {
			used++
		}
		if n > t.counts[top] {
			top = s
		}
	}
	t.log = 0
	if used > 1 {
		t.log = min(uint32(max(5, bits.Len(uint(used))+1, bits.Len(uint(total))-2)), maxLog)
	}
	size := uint32(1) << t.log
	t.share(size, uint32(total), top)

	var symbols [len(t.next)]uint8
	var at, start uint32
	for s, share := range t.shares {
		t.starts[s], start = start, start+share
		for range share {
			symbols[at], at = uint8(s), (at+size/2+size/8+3)&(size-1)
		}
	}
	filled := t.starts
	for state, s := range symbols[:size] {
		t.next[filled[s]] = uint16(size) + uint16(state)
		filled[s]++
	}
}

// share deals out the states in proportion, and at least one to each symbol used.
func (t *table) share(size, total uint32, top int) {
	var sum uint32
	for s, n := range t.counts {
		t.shares[s] = max((n*size+total/2)/total, min(n, 1))
		sum += t.shares[s]
	}
	for ; sum > size; sum-- {
		largest := top
		for s, share := range t.shares {
			if share > t.shares[largest] {
				largest = s
			}
		}
		t.shares[largest]--
	}
	t.shares[top] += size - sum
}

// mode returns the table's compression mode.
func (t *table) mode() byte { return 1 + byte(min(t.log, 1)) }

// describe appends what a decoder needs to build the table.
func (t *table) describe(dst []byte) []byte {
	if t.log == 0 {
		s := 0
		for t.shares[s] == 0 {
			s++
		}
		return append(dst, byte(s))
	}
	w := bitWriter{out: dst}
	w.put(t.log-5, 4)
	for s, left := 0, uint32(1)<<t.log+1; left > 1; s++ {
		width := uint32(bits.Len32(left))
		short := 1<<width - 1 - left // so many values take a bit less
		switch v := t.shares[s] + 1; {
		case v < short:
			w.put(v, width-1)
		case v < 1<<(width-1):
			w.put(v, width)
		default:
			w.put(v+short, width)
		}
		if left -= t.shares[s]; t.shares[s] == 0 {
			zeros := uint32(0)
			for ; t.shares[s+1] == 0; s++ {
				zeros++
			}
			for ; zeros >= 3; zeros -= 3 {
				w.put(3, 2)
			}
			w.put(zeros, 2)
		}
		w.flush()
	}
	return w.close()
}

// first returns a state that decodes as s.
func (t *table) first(s uint8) uint32 { return uint32(t.next[t.starts[s]]) }

// encode returns a state that decodes as s, and writes the bits that lead from
// it to the given state.
func (t *table) encode(w *bitWriter, state uint32, s uint8) uint32 {
	share := t.shares[s%maxSymbols]
	n := t.log + 1 - uint32(bits.Len32(share))
	n -= (state>>(n&31) - share) >> 31
	w.put(state, n)
	return uint32(t.next[(t.starts[s%maxSymbols]+state>>(n&31)-share)%512])
}
