// Package repair is Larsson and Moffat's Re-Pair, on bytes or on words: the
// most frequent pair of adjacent symbols becomes a new symbol, again and again,
// and what is left is sent with the table of those phrases. It is slow to pack
// and quick to unpack. spec/repair.md defines the payload.
//
// A payload is a run of independent segments, whose limits bound the memory
// needed on both sides whatever the size of the block.
package repair

import (
	"context"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/pages"
)

const (
	// maxSymbols is the longest sequence that is paired at once. It holds a
	// default block of prose as words, in 48 MiB of cells.
	maxSymbols = 1 << 22
	// maxSegment is the most bytes that a segment decodes to.
	maxSegment = 1 << 26
)

// The kinds of segment.
const (
	byteSegment = 0
	wordSegment = 1
)

// EncodeBytes returns the payload for src, with bytes as the terminals.
func EncodeBytes(ctx context.Context, src []byte) ([]byte, error) {
	var w bitWriter
	for len(src) > 0 {
		n := min(len(src), maxSymbols)
		w.write(byteSegment, 1)
		w.count(n - 1)
		if err := writeBytes(ctx, &w, src[:n]); err != nil {
			return nil, err
		}
		src = src[n:]
	}
	return w.finish(), nil
}

// Decode fills dst, which has the declared size, from a payload of either kind.
func Decode(ctx context.Context, dst, payload []byte) error {
	pages.Prepare(dst)
	r := &bitReader{in: payload}
	for len(dst) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		read := readBytes
		if r.read(1) == wordSegment {
			read = readWords
		}
		n, ok := r.count(min(len(dst), maxSegment) - 1)
		if !ok {
			return fault.Corrupt("Re-Pair segment runs past the declared size")
		}
		err := read(r, dst[:n+1])
		if r.overrun() {
			return fault.Corrupt("Re-Pair payload ends early")
		}
		if err != nil {
			return err
		}
		dst = dst[n+1:]
	}
	if !r.finish() {
		return fault.Corrupt("Re-Pair payload goes on past its last segment")
	}
	return nil
}

// Memory returns a bound on what Decode needs for size bytes, beside its
// arguments.
func Memory(size int) int64 {
	const perSymbol = 64 // its rule, number, span, lengths and place on the stack, with slack for growth
	symbols := min(size, maxSymbols)/2 + min(size, maxWords)
	return 1<<16 + perSymbol*int64(symbols) + 2*int64(maxList(size))
}

// writeBytes writes the set of bytes in src, and a grammar over them.
func writeBytes(ctx context.Context, w *bitWriter, src []byte) error {
	var present [256]bool
	for _, b := range src {
		present[b] = true
	}
	var used []uint64
	var terminal [256]int32
	for b, ok := range present {
		if ok {
			terminal[b] = int32(len(used))
			used = append(used, uint64(b))
		}
	}
	w.write(uint64(len(used)-1), 8)
	w.set(used, 0, 256)
	seq := make([]int32, len(src))
	for i, b := range src {
		seq[i] = terminal[b]
	}
	return writeGrammar(ctx, w, seq, len(used), minByteUses)
}

func readBytes(r *bitReader, dst []byte) error {
	used := make([]uint64, r.read(8)+1)
	r.set(used, 0, 256)
	var a alphabet
	for i, b := range used {
		a.spelling = append(a.spelling, byte(b))
		a.spans = append(a.spans, newSpan(i, 1, 0))
	}
	return readGrammar(r, dst, a)
}
