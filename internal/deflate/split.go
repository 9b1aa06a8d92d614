package deflate

import (
	"bytes"
	"context"
	"errors"

	"github.com/tarc-project/tarc/internal/arith"
)

// A Splitter writes one recipe for any number of runs. They share what it learns,
// so a run from a known encoder adds less than a byte.
type Splitter struct{ s *splitter }

type splitter struct {
	recipe
	r   blockReader
	end int64

	piece  piece
	fitter fitter
	saved  model
}

var errMisuse = errors.New("deflate: the run is not one that Inflate returned")

// Reset discards the recipe so far.
func (s *Splitter) Reset() {
	if s.s != nil {
		s.s.reset(coder{Coder: *arith.NewEncoder()})
		s.s.fitter.reset()
	}
}

// Add describes a run of one block or more, given the arguments and the results
// of [Inflater.Inflate]. It fails only if ctx does or if those do not belong
// together, and then the recipe must be discarded.
func (s *Splitter) Add(ctx context.Context, src []byte, start Start, end End, plain []byte) error {
	if start.Bit&7 != start.Bit || end.Bits <= 0 || end.Bits > 8*int64(len(src)) || len(plain) > MaxPlain {
		return errMisuse
	}
	if s.s == nil {
		s.s = &splitter{piece: piece{tokens: make([]token, 0, maxPiece)}}
		s.Reset()
	}
	s.s.r.bitReader, s.s.end, s.s.piece.ctx = bitReader{src: src}, end.Bits, ctx
	err := s.s.run(start, plain)
	s.s.release()
	s.s.r.src, s.s.piece.ctx = nil, nil
	return err
}

// Recipe returns the recipe, and resets s.
func (s *Splitter) Recipe() []byte {
	if s.s == nil {
		return nil
	}
	defer s.Reset()
	return s.s.Finish()
}

func (s *splitter) run(start Start, plain []byte) error {
	r := &s.r
	s.begin(start.Window, plain, start.Bit, r.read(start.Bit))
	for r.at < s.end {
		if err := s.piece.ctx.Err(); err != nil {
			return err
		}
		if r.begin() != done {
			return errMisuse
		}
		block := s.huffmanBlock
		if r.kind == stored {
			block = s.storedBlock
		}
		if err := block(); err != nil {
			return err
		}
	}
	if r.at != s.end || len(s.rest()) > 0 {
		return errMisuse
	}
	s.number(&s.blocks.after, r.read(r.spare()))
	return nil
}

func (s *splitter) storedBlock() error {
	r, n := &s.r, s.r.unread
	if data := r.src[r.at/8:]; n > len(data) || !bytes.HasPrefix(s.rest(), data[:n]) {
		return errMisuse
	}
	r.at += 8 * int64(n)
	f := s.frame(frame{stored, r.at == s.end, r.final})
	s.number(&s.blocks.padding, r.padding)
	if n > 0 && n == len(s.rest()) {
		s.size(f, untilEnd)
	} else {
		s.size(f, n)
	}
	s.parser.skip(n)
	return nil
}

func (s *splitter) huffmanBlock() error {
	r := &s.r
	if err := s.readPiece(); err != nil {
		return err
	}
	end := r.at
	if len(s.piece.tokens) == maxPiece {
		end = s.blockEnd()
	}
	f, h := s.frame(frame{r.kind, end == s.end, r.final}), fixedHeader
	if f.kind == dynamic {
		h = &r.header
	}
	if err := s.fitFirstPiece(f, h); err != nil {
		return err
	}
	for len(s.piece.tokens) == maxPiece {
		if err := s.readPiece(); err != nil {
			return err
		}
		if err := s.recipe.piece(f, &s.piece); err != nil {
			return err
		}
	}
	return nil
}

// readPiece reads tokens up to the end of the block, or maxPiece of them.
func (s *splitter) readPiece() error {
	tokens, text := s.piece.tokens[:0], s.rest()
	for len(tokens) < maxPiece {
		t, b, status := s.r.next()
		if status != done || t.length() > len(text) || t == literal && b != text[0] {
			return errMisuse
		}
		if t == noToken {
			break
		}
		tokens, text = append(tokens, t), text[t.length():]
	}
	s.piece.tokens, s.piece.toEnd = tokens, len(text) == 0 && len(tokens) < maxPiece
	return nil
}

// blockEnd returns where the current block ends, without moving there.
func (s *splitter) blockEnd() int64 {
	from := s.r.at
	for t := literal; t != noToken; {
		t, _, _ = s.r.next()
	}
	from, s.r.at = s.r.at, from
	return from
}
