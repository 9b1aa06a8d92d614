package deflate

import (
	"context"
	"math"

	"github.com/tarc-project/tarc/internal/arith"
	"github.com/tarc-project/tarc/internal/fault"
)

// A Joiner rebuilds the runs of a recipe.
type Joiner struct{ s *joiner }

type joiner struct {
	recipe
	w     bitWriter
	limit int // on len(w.dst)
	err   error

	piece          piece
	header         header
	text, distance code
}

var (
	errPadding = fault.Corrupt("a DEFLATE recipe has more bits than fit in a byte")
	errTooLong = fault.Corrupt("a DEFLATE recipe makes more than it should")
	errNoWord  = fault.Corrupt("a DEFLATE recipe uses a symbol that has no code")
)

// Reset makes j read a recipe from its start.
func (j *Joiner) Reset(recipe []byte) {
	if j.s == nil {
		j.s = &joiner{piece: piece{tokens: make([]token, 0, maxPiece)}}
	}
	j.s.reset(coder{Coder: *arith.NewDecoder(recipe), reading: true})
	j.s.err = nil
}

// Next appends the next run to dst: all the bytes that it touches, which must be
// no more than limit. The window and the text are those given to [Splitter.Add].
// Whatever the recipe, the work is bounded for each byte of those and of limit.
//
// An error is that of ctx, or fault.ErrCorrupt, and repeats until Reset. A recipe
// has no checksum: a damaged one may give another stream of the same text.
func (j *Joiner) Next(ctx context.Context, dst, window, plain []byte, limit int) ([]byte, error) {
	if j.s == nil {
		j.Reset(nil)
	}
	s := j.s
	if s.err != nil {
		return dst, s.err
	}
	s.w, s.limit, s.piece.ctx = bitWriter{dst: dst}, len(dst)+min(limit, math.MaxInt-len(dst)), ctx
	if s.err = s.run(window, plain); s.err == nil {
		dst = s.w.dst
	}
	s.release()
	s.w.dst, s.piece.ctx = nil, nil
	return dst, s.err
}

func (j *joiner) run(window, plain []byte) error {
	if len(plain) > MaxPlain {
		return fault.Corrupt("a run of DEFLATE blocks has too much text")
	}
	offset, before := j.begin(window, plain, 0, 0)
	if offset > 7 || before>>offset != 0 {
		return errPadding
	}
	j.w.write(uint64(before), uint(offset))
	for f := (frame{}); !f.last; {
		if err := j.check(); err != nil {
			return err
		}
		f = j.frame(f)
		j.w.write(uint64(digit(f.final))|uint64(f.kind)<<1, 3)
		block := j.huffmanBlock
		if f.kind == stored {
			block = j.storedBlock
		}
		if err := block(f); err != nil {
			return err
		}
	}
	if len(j.rest()) > 0 {
		return fault.Corrupt("a DEFLATE recipe ends before its text")
	}
	if err := j.pad(&j.blocks.after); err != nil {
		return err
	}
	return j.check()
}

// check returns a reason to stop, if there is one.
func (j *joiner) check() error {
	if len(j.w.dst) > j.limit {
		return errTooLong
	}
	return j.piece.ctx.Err()
}

// pad completes the current byte.
func (j *joiner) pad(m *number) error {
	padding := j.number(m, 0)
	if padding>>j.w.spare() != 0 {
		return errPadding
	}
	j.w.align(padding)
	return nil
}

func (j *joiner) storedBlock(f frame) error {
	if err := j.pad(&j.blocks.padding); err != nil {
		return err
	}
	text, n := j.rest(), j.size(f, 0)
	if n == untilEnd {
		n = len(text)
	}
	if n > min(len(text), math.MaxUint16) {
		return fault.Corrupt("a DEFLATE recipe has a stored block that is too long")
	}
	j.w.write(uint64(n)|uint64(n^0xFFFF)<<16, 32)
	j.w.dst = append(j.w.dst, text[:n]...)
	j.parser.skip(n)
	return nil
}

func (j *joiner) huffmanBlock(f frame) error {
	h, text := fixedHeader, j.rest()
	if f.kind == dynamic {
		h = &j.header
	}
	if err := j.firstPiece(f, profile{}, h, &j.piece); err != nil {
		return err
	}
	if f.kind == dynamic && !h.write(&j.w) || !j.text.assign(h.text()) || !j.distance.assign(h.distance()) {
		return errHeader
	}
	for {
		if !j.writeTokens(text) {
			return errNoWord
		}
		if len(j.piece.tokens) < maxPiece {
			break
		}
		if err := j.check(); err != nil {
			return err
		}
		text = j.rest()
		if err := j.recipe.piece(f, &j.piece); err != nil {
			return err
		}
	}
	if j.text.lengths[endOfBlock] == 0 {
		return errNoWord
	}
	j.w.write(uint64(j.text.words[endOfBlock]), uint(j.text.lengths[endOfBlock]))
	return nil
}

// writeTokens writes the piece, which stands for the start of text. It fails if
// a symbol has no word.
func (j *joiner) writeTokens(text []byte) bool {
	w, at, shortest := j.w, 0, uint8(1)
	put := func(c *code, symbol int, value int, extra uint) {
		n := c.lengths[symbol]
		shortest = min(shortest, n)
		w.write(uint64(c.words[symbol])|uint64(value&(1<<(extra&15)-1))<<(n&15), uint(n)+extra)
	}
	for _, t := range j.piece.tokens {
		if t == literal {
			put(&j.text, int(text[at]), 0, 0)
		} else {
			symbol, extra := t.lengthSymbol()
			put(&j.text, symbol, t.length()-minMatch, extra)
			symbol, extra = t.distanceSymbol()
			put(&j.distance, symbol, t.distance()-1, extra)
		}
		at += t.length()
	}
	j.w = w
	return shortest > 0
}
