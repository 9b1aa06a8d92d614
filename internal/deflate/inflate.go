package deflate

import (
	"math"
	"slices"
)

// An Inflater finds runs and their plain text.
type Inflater struct{ r blockReader }

// Inflate appends to dst the text of as many whole blocks of src as fit in limit
// bytes, and says where they end. Its work is in proportion to the limit and the
// input that it reads. It may overwrite the spare capacity of dst.
func (f *Inflater) Inflate(dst, src []byte, start Start, limit int) ([]byte, End) {
	return f.Step(dst, src, start, math.MaxInt, limit)
}

// Step is Inflate, but stops with Limit after the first block that makes the text
// enough bytes or more. Going through a stream so wastes no part of a block.
func (f *Inflater) Step(dst, src []byte, start Start, enough, limit int) ([]byte, End) {
	text, whole, end := f.inflate(dst, src, start, enough, min(limit, MaxPlain))
	return text[:whole], end
}

// Peek appends to dst the first n bytes of text, in whole blocks or not. They are
// fewer if the stream ends, is cut or is damaged before that. It may overwrite
// the spare capacity of dst.
func (f *Inflater) Peek(dst, src []byte, start Start, n int) []byte {
	n = min(max(n, 0), MaxPlain)
	text, _, _ := f.inflate(dst, src, start, math.MaxInt, n+maxMatch)
	return text[:min(len(text), len(dst)+n)]
}

// inflate returns dst with all the text that it could read, and the length of
// that up to the end of the last whole block.
func (f *Inflater) inflate(dst, src []byte, start Start, enough, limit int) (text []byte, whole int, end End) {
	const firstGrowth = 4 << 10
	r := &f.r
	r.bitReader = bitReader{src, int64(start.Bit & 7)}
	defer func() { r.src = nil }()
	base, whole, limit := len(dst), len(dst), max(limit, 0)
	for {
		s := r.begin()
		for more := s == done; more; {
			room := min(cap(dst)-base, limit)
			var n int
			n, s = r.inflate(dst[base:base+room], len(dst)-base, start.Window)
			dst = dst[:base+n]
			if more = s == full && room < limit; more {
				dst = slices.Grow(dst, min(max(n, firstGrowth), limit-n))
			}
		}
		if s != done {
			end.Stop = [...]Stop{full: Limit, starved: Short, broken: Damaged}[s]
			return dst, whole, end
		}
		whole, end.Bits = len(dst), r.at
		if r.final {
			return dst, whole, end
		}
		if whole-base >= enough {
			end.Stop = Limit
			return dst, whole, end
		}
	}
}
