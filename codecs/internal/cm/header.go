package cm

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/internal/fault"
)

// A header holds the encoder's choices.
type header struct {
	contexts  uint64 // a bit for each recipe
	tableBits int
	matchBits int // each match model's table has 1<<matchBits entries
	stride    int // the length of a record, or 0 for lines
	rates     engine.Rates
}

const (
	headerSize   = 16
	maxContexts  = engine.MaxInputs - matchers
	minMatchBits = 8
	maxMatchBits = 24
)

func (h header) append(b []byte) []byte {
	b = binary.LittleEndian.AppendUint64(b, h.contexts)
	b = binary.LittleEndian.AppendUint16(b, uint16(h.stride))
	return append(b, byte(h.tableBits), byte(h.matchBits), h.rates.Mixer, h.rates.Boost, h.rates.Residual, h.rates.Floor)
}

func readHeader(r io.Reader) (header, error) {
	var b [headerSize]byte
	if _, err := io.ReadFull(r, b[:]); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return header{}, fault.Corrupt("the cm header is cut short")
	} else if err != nil {
		return header{}, err
	}
	h := header{
		contexts: binary.LittleEndian.Uint64(b[:]), stride: int(binary.LittleEndian.Uint16(b[8:])),
		tableBits: int(b[10]), matchBits: int(b[11]),
		rates: engine.Rates{Mixer: b[12], Boost: b[13], Residual: b[14], Floor: b[15]},
	}
	if last := bits.Len64(h.contexts) - 1; last >= len(recipes) {
		return h, fmt.Errorf("%w: recipe %d of the cm codec", fault.ErrUnsupported, last)
	}
	if n := bits.OnesCount64(h.contexts); n < orders || n > maxContexts ||
		h.tableBits < engine.MinTableBits || h.tableBits > engine.MaxTableBits ||
		h.matchBits < minMatchBits || h.matchBits > maxMatchBits {
		return h, fault.Corrupt("a value in the cm header is out of range")
	}
	return h, nil
}

func (h header) config() engine.Config {
	return engine.Config{
		Contexts: bits.OnesCount64(h.contexts), Given: matchers, TableBits: h.tableBits,
		Sets: weightSets, Rates: h.rates,
	}
}

// fixedMemory covers the tables whose size never changes.
const fixedMemory = 1 << 20

func (h header) memory() int64 { return h.config().Memory() + matchers*4<<h.matchBits + fixedMemory }
