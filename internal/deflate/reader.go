package deflate

import "encoding/binary"

// A status says why a blockReader returned.
type status uint8

const (
	done    status = iota // it has read what it was asked for
	full                  // there is no room for the next token
	starved               // the input ends in the next token or header
	broken
)

// maxTokenBits is the size of a match with the longest words and the most extra bits.
const maxTokenBits = 15 + 5 + 15 + 13

// A blockReader reads blocks, as text or as tokens. When it is full it stays
// before the token that did not fit, and can go on from there.
type blockReader struct {
	bitReader

	// Of the current block.
	final    bool
	kind     blockKind
	padding  int // before the size of a stored block
	unread   int // bytes of a stored block
	header   header
	text     table
	distance table

	hasFixed bool // the tables are those of a fixed block
}

// begin reads the start of a block.
func (r *blockReader) begin() status {
	r.final, r.kind = r.read(1) == 1, blockKind(r.read(2))
	ok := false
	switch r.kind {
	case stored:
		r.padding = r.read(r.spare())
		r.unread = r.read(16)
		ok = r.read(16) == r.unread^0xFFFF
	case fixed:
		ok = r.hasFixed || r.build(fixedHeader)
		r.hasFixed = true
	case dynamic:
		r.hasFixed = false
		ok = r.header.read(&r.bitReader, &r.text) && r.build(&r.header)
	}
	// A word that is cut short can look like one that means nothing.
	if r.left() < 0 || !ok && r.kind == dynamic && r.left() < maxStepLength {
		return starved
	}
	if !ok {
		return broken
	}
	return done
}

func (r *blockReader) build(h *header) bool {
	return r.text.build(h.text(), textEntries[:]) && r.distance.build(h.distance(), distanceEntries[:])
}

// refusal returns the status for a next token that makes no sense.
func (r *blockReader) refusal() status {
	if r.left() < maxTokenBits {
		return starved
	}
	return broken
}

// next reads a token of a Huffman block, and the byte if it is a literal. At the
// block's end the token is noToken.
func (r *blockReader) next() (token, byte, status) {
	bits := r.peek()
	e := r.text.find(bits)
	t, size := noToken, e.allBits()
	switch {
	case e == 0:
		return noToken, 0, r.refusal()
	case e&isLiteral != 0:
		t = literal
	case e&isMatch != 0:
		d := r.distance.find(bits >> size)
		if d == 0 {
			return noToken, 0, r.refusal()
		}
		t = match(e.value(bits), d.value(bits>>size))
		if t.length() == maxMatch && size > e.wordBits() {
			t |= roundabout
		}
		size += d.allBits()
	}
	if int64(size) > r.left() {
		return noToken, 0, starved
	}
	r.at += int64(size)
	return t, byte(e >> 16), done
}

// inflate writes the block's text to out from n on, and returns where it ends.
// The text before that is window and then out[:n].
func (r *blockReader) inflate(out []byte, n int, window []byte) (int, status) {
	if r.kind == stored {
		return r.copyStored(out, n)
	}
	for {
		n = r.inflateQuickly(out, n)
		from := r.at
		t, b, s := r.next()
		switch {
		case t == noToken:
			return n, s
		case t.distance() > len(window)+n:
			return n, broken
		case t.length() > len(out)-n:
			r.at = from
			return n, full
		case t == literal:
			out[n] = b
			n++
			continue
		}
		for range t.length() {
			if i := n - t.distance(); i < 0 {
				out[n] = window[len(window)+i]
			} else {
				out[n] = out[i]
			}
			n++
		}
	}
}

// inflateQuickly reads the tokens that need no care: those with short words, far
// from the ends of both buffers, that copy from out. It writes up to 15 bytes
// more than they stand for.
func (r *blockReader) inflateQuickly(out []byte, n int) int {
	const mask = 1<<quickBits - 1
	src, at := r.src, uint64(r.at)
	for int(at>>3)+8 <= len(src) && n+maxMatch+16 <= len(out) {
		bits := binary.LittleEndian.Uint64(src[at>>3:]) >> (at & 7)
		e := r.text.quick[bits&mask]
		if e&isLiteral != 0 {
			out[n] = byte(e >> 16)
			n++
			at += uint64(e.allBits())
			bits >>= e.allBits()
			if e = r.text.quick[bits&mask]; e&isLiteral != 0 {
				out[n] = byte(e >> 16)
				n++
				at += uint64(e.allBits())
				continue
			}
		}
		after := bits >> e.allBits()
		d := r.distance.quick[after&mask]
		from, end := n-d.value(after), n+e.value(bits)
		if e&d&isMatch == 0 || from < 0 {
			break
		}
		at += uint64(e.allBits() + d.allBits())
		if n-from >= 16 {
			for ; n < end; n, from = n+16, from+16 {
				*(*[16]byte)(out[n:]) = [16]byte(out[from:])
			}
		} else {
			for n < end {
				n += copy(out[n:end], out[from:n])
			}
		}
		n = end
	}
	r.at = int64(at)
	return n
}

func (r *blockReader) copyStored(out []byte, n int) (int, status) {
	rest := r.src[r.at>>3:]
	size := copy(out[n:], rest[:min(len(rest), r.unread)])
	r.at += 8 * int64(size)
	r.unread -= size
	switch {
	case r.unread == 0:
		return n + size, done
	case size == len(rest):
		return n + size, starved
	}
	return n + size, full
}
