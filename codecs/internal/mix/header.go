package mix

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/online"
)

// A header starts a payload. It has every choice of the encoder's that a decoder
// must know, so a decoder knows nothing of levels.
type header struct {
	encoding    text.Encoding
	order       online.Order // this and minCount are only for people to read
	minCount    int
	windowBits  int // the match models remember 1<<windowBits tokens
	matchOrders [2]int
	repeatLimit uint8 // in 1/1024: see repeatModel
	tunings     [Streams]predict.Tuning
	lexiconSize int
}

func (h *header) append(b []byte) []byte {
	b = append(b, byte(h.encoding)<<4|byte(h.order))
	b = binary.AppendUvarint(b, uint64(h.minCount))
	b = append(b, byte(h.windowBits), byte(h.matchOrders[0]<<4|h.matchOrders[1]), h.repeatLimit)
	for _, t := range h.tunings {
		b = t.Append(b)
	}
	return binary.AppendUvarint(b, uint64(h.lexiconSize))
}

// A headerReader reads a byte at a time, so that it takes no more than the
// header from its input. Its first error sticks.
type headerReader struct {
	r   io.Reader
	err error
}

func (r *headerReader) ReadByte() (byte, error) {
	b := r.byte()
	return b, r.err
}

func (r *headerReader) byte() byte {
	var b [1]byte
	if r.err == nil {
		if _, r.err = io.ReadFull(r.r, b[:]); errors.Is(r.err, io.EOF) {
			r.err = fault.Corrupt("the mix header is cut short")
		}
	}
	return b[0]
}

func (r *headerReader) number(limit uint64) uint64 {
	n, err := binary.ReadUvarint(r)
	r.require(err == nil && n <= limit)
	return min(n, limit)
}

func (r *headerReader) require(ok bool) {
	if !ok && r.err == nil {
		r.err = fault.Corrupt("a value in the mix header is out of range")
	}
}

// know requires that a number names something that this version has.
func (r *headerReader) know(ok bool, what string, number int) {
	if !ok && r.err == nil {
		r.err = fmt.Errorf("%w: %s %d of the mix codec", fault.ErrUnsupported, what, number)
	}
}

func readHeader(from io.Reader) (*header, error) {
	r, h := &headerReader{r: from}, new(header)
	b := r.byte()
	h.encoding, h.order = text.Encoding(b>>4), online.Order(b&15)
	r.know(h.encoding < text.UTF16LE, "encoding", int(h.encoding))
	r.know(h.order <= online.Context, "ordering", int(h.order))
	h.minCount = int(r.number(1<<31 - 1))
	h.windowBits = int(r.byte())
	r.require(h.windowBits >= words.MinWindowBits && h.windowBits <= words.MaxWindowBits)
	b = r.byte()
	h.matchOrders = [2]int{int(b >> 4), int(b & words.MaxMatchOrder)}
	h.repeatLimit = r.byte()
	for s := range h.tunings {
		t, err := designs[s].ReadTuning(r)
		h.tunings[s], r.err = t, cmp.Or(r.err, err)
	}
	h.tunings[WordStream].Guesses = h.matchOrders != [2]int{}
	h.lexiconSize = int(r.number(1<<31 - 1))
	return h, r.err
}

// memory returns the bytes that it takes to decode size bytes of text, by the sum
// in spec/mix.md. Blocks declare this figure and readers hold them to it, so it
// must never rise.
func (h *header) memory(size int) int64 {
	total := words.LexiconMemory(size) + words.MatcherMemory(h.windowBits)
	for _, t := range h.tunings {
		total += t.Memory()
	}
	return total
}

func (h *header) checkMemory(size int, limit int64) error {
	if need := h.memory(size); need > limit {
		return fmt.Errorf("%w: the word model needs %d MiB of memory", fault.ErrLimit, need>>20+1)
	}
	return nil
}
