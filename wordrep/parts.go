// Package wordrep replaces the words of a text with short codewords, which makes
// it smaller, and quicker to compress and to search. Any bytes round-trip.
//
// The dictionary is made from the text and stored with it. Given a static
// dictionary too, the words which that has are stored as references to it.
package wordrep

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/layout"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

// Options say how to encode. The zero value suits UTF-8 text that will then be
// compressed.
type Options struct {
	Layout   Layout // Classic or Dense; Default means Dense
	Order    online.Order
	MinCount int // how often a word must occur to be stored; 0 means automatic
	Encoding online.Encoding
	Static   *static.Dictionary // its words are stored whatever their count
	Follower Follower
}

// A Follower is the kind of compressor that the automatic choices aim at.
type Follower uint8

// The followers.
const (
	Huffman  Follower = iota // codes each byte by itself, as gzip and zstd do
	Adaptive                 // predicts a byte from those before it, as xz, bzip2 and PPM do
	Nothing                  // the parts are stored as they are
)

func (o *Options) minCount(c *online.Census) int {
	switch {
	case o.MinCount > 0:
		return min(o.MinCount, math.MaxInt32)
	case o.Follower == Nothing: // a list and a codeword take fewer bytes than an escape and a spelling
		return 1
	case o.Follower == Huffman && o.Layout != Classic: // the long codewords of single words blur its byte counts
		return max(c.Threshold(), 2)
	}
	return c.Threshold()
}

// Parts are an encoded text. Each has its own statistics, so they compress best
// apart.
type Parts struct {
	Dictionary []byte // a header, then the list of words
	Spelled    []byte // the list of the words that have no codeword, in the dense layout
	Codes      []byte
}

// MaxSize returns the most bytes, framing included, that the parts of a text of
// the given size have.
func MaxSize(size int) int64 { return 8*int64(size) + 1<<10 }

// Encode returns the parts of src.
func Encode(src []byte, o Options) (*Parts, error) {
	switch {
	case o.Order > online.Context:
		return nil, fmt.Errorf("%w: %v", fault.ErrUnsupported, o.Order)
	case o.MinCount < 0:
		return nil, fmt.Errorf("%w: the minimum count %d is negative", fault.ErrUnsupported, o.MinCount)
	case o.Encoding > online.DoubleByte:
		o.Encoding = online.UTF8
	}
	switch o.Layout {
	case Classic:
		return encodeClassic(src, o), nil
	case Dense, Default:
		return encodeDense(src, o), nil
	}
	return nil, o.Layout.wordless()
}

// Decode fills dst, which has the size of the original text. The layout and the
// static dictionary are those that Encode had.
func (p *Parts) Decode(dst []byte, l Layout, s *static.Dictionary) error {
	switch l {
	case Classic:
		return p.decodeClassic(dst, s)
	case Dense, Default:
		return p.decodeDense(dst, s)
	}
	return l.wordless()
}

func (l Layout) wordless() error {
	return fmt.Errorf("%w: %v is not a layout of words", fault.ErrUnsupported, l)
}

// Append appends the parts as one row of bytes, which Parse takes apart.
func (p *Parts) Append(dst []byte) []byte {
	dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(len(p.Dictionary))), uint64(len(p.Spelled)))
	return append(append(append(dst, p.Dictionary...), p.Spelled...), p.Codes...)
}

// Parse undoes Append. The parts share data's memory.
func Parse(data []byte) (*Parts, error) {
	dictionary, m := binary.Uvarint(data)
	spelled, n := binary.Uvarint(data[max(m, 0):])
	if m > 0 && n > 0 {
		if rest := data[m+n:]; dictionary <= uint64(len(rest)) && spelled <= uint64(len(rest))-dictionary {
			return &Parts{rest[:dictionary], rest[dictionary:][:spelled], rest[dictionary+spelled:]}, nil
		}
	}
	return nil, fault.Corrupt("the parts are longer than their data")
}

// Info describes an encoded text.
type Info struct {
	Order    online.Order
	MinCount int
	Words    []string // the dictionary, in order
}

// Inspect describes the parts of a text of the given size, from the Dictionary
// part alone.
func (p *Parts) Inspect(size int, l Layout, s *static.Dictionary) (Info, error) {
	h, list, err := p.header(l, size)
	if err != nil {
		return Info{}, err
	}
	info := Info{Order: online.Order(h.Order), MinCount: h.MinCount}
	err = h.ReadList(online.NewListReader(list, s), size, func(entry []byte, _ bool) { info.Words = append(info.Words, string(entry)) })
	return info, err
}

func (p *Parts) header(l Layout, size int) (h layout.Header, list []byte, err error) {
	switch l {
	case Classic:
		return layout.ParseClassic(p.Dictionary, size, classicWords)
	case Dense, Default:
		return layout.ParseDense(p.Dictionary, size)
	}
	return h, nil, l.wordless()
}
