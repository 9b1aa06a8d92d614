package dynamic

import (
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/spaceless"
	"github.com/tarc-project/tarc/internal/text"
)

// An Encoder codes the chunks of one stream.
type Encoder struct {
	model
	encoding text.Encoding
	units    *text.Vocabulary // unit i is symbol i+1
	ranks    []uint32         // by symbol
}

// NewEncoder returns an Encoder that takes any bytes, and finds words by e.
func NewEncoder(c Code, e text.Encoding) *Encoder {
	enc := &Encoder{model: model{code: c}, encoding: e}
	enc.reset()
	return enc
}

func (e *Encoder) reset() {
	e.model.reset()
	e.units = text.NewVocabulary(0)
	e.ranks = append(e.ranks[:0], 0)
}

// Encode appends the payload of the next chunk to dst. It is at most
// MaxPayload(len(chunk)) bytes.
func (e *Encoder) Encode(dst, chunk []byte) []byte {
	start := len(dst)
	stored := append(e.appendRank(nil, e.ranks[escape]), storedHeader)
	dst = e.encode(dst, chunk)
	if len(dst)-start <= MaxPayload(len(chunk)) {
		return dst
	}
	e.reset()
	return append(append(dst[:start], stored...), chunk...)
}

func (e *Encoder) appendRank(dst []byte, rank uint32) []byte {
	if e.code == ETDC {
		return appendETDC(dst, rank)
	}
	return e.shape.append(dst, rank)
}

func (e *Encoder) encode(dst, chunk []byte) []byte {
	dst = slices.Grow(dst, len(chunk)/2)
	s := spaceless.NewScanner(chunk, e.encoding)
	for {
		unit, word := s.Next()
		if len(unit) == 0 {
			return dst
		}
		symbol := e.units.Add(unit, text.Word, 0) + 1
		known := int(symbol) < len(e.ranks)
		if !known {
			symbol = escape
		}
		rank := e.ranks[symbol]
		dst = e.appendRank(dst, rank)
		if first := e.count(rank); first != rank {
			e.ranks[symbol], e.ranks[e.places[rank].symbol] = first, rank
		}
		if !known {
			dst = append(append(dst, spaceless.Header(len(unit), word)), unit...)
			e.ranks = append(e.ranks, uint32(len(e.ranks)))
			if e.learn(len(unit)) {
				e.reset()
				continue
			}
		}
		if e.code == Huffman {
			e.shape.update(&e.ranking)
		}
	}
}
