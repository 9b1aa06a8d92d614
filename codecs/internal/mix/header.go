package mix

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/online"
)

// A tuning is what the encoder chose for one stream's model.
type tuning struct {
	profile
	tableBits int
	guesses   bool // not stored: whether it has an input for the match models
}

func (t tuning) config(s stream, prior bool) engine.Config {
	c := engine.Config{Contexts: bits.OnesCount64(t.contexts), TableBits: t.tableBits, Sets: designs[s].sets, Rates: t.rates}
	if t.guesses {
		c.Given++
	}
	if prior {
		c.Given++
	}
	return c
}

// guessBit marks the guesses' input in a set of inputs.
const guessBit = 1 << 62

// inputs names the inputs that trained weights are for.
func (t tuning) inputs() uint64 { return t.contexts | uint64(truth(t.guesses))*guessBit }

// A header starts a payload.
type header struct {
	encoding    text.Encoding
	order       online.Order // this and minCount are only for people to read
	minCount    int
	windowBits  int // the match models remember 1<<windowBits tokens
	matchOrders [2]int
	habitLimit  uint8 // in 1/1024
	tunings     [streams]tuning
	lexiconSize int
}

const (
	profileShift  = 5 // of the profile's number in a tuning's first byte, above tableBits
	minContexts   = 3 // familiarity reads three
	maxContexts   = engine.MaxInputs - 2
	minWindowBits = 8
	maxWindowBits = 24
	maxMatchOrder = 15
)

func (h *header) append(b []byte) []byte {
	b = append(b, byte(h.encoding)<<4|byte(h.order))
	b = binary.AppendUvarint(b, uint64(h.minCount))
	b = append(b, byte(h.windowBits), byte(h.matchOrders[0]<<4|h.matchOrders[1]), h.habitLimit)
	for s, t := range h.tunings {
		number := slices.Index(designs[s].profiles, t.profile) + 1
		if b = append(b, byte(number<<profileShift|t.tableBits)); number == 0 {
			b = append(binary.AppendUvarint(b, t.contexts), t.rates.Mixer, t.rates.Boost, t.rates.Residual, t.rates.Floor)
		}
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

func (r *headerReader) tuning(d *design) (t tuning) {
	b := int(r.byte())
	t.tableBits = b & (1<<profileShift - 1)
	if number := b >> profileShift; number == 0 {
		t.contexts = r.number(math.MaxUint64)
		r.know(bits.Len64(t.contexts) <= len(d.recipes), "recipe", bits.Len64(t.contexts)-1)
		t.rates = rates(r.byte(), r.byte(), r.byte(), r.byte())
	} else if r.know(number <= len(d.profiles), "profile", number); r.err == nil {
		t.profile = d.profiles[number-1]
	}
	n := bits.OnesCount64(t.contexts)
	r.require(t.tableBits >= engine.MinTableBits && t.tableBits <= engine.MaxTableBits && n >= minContexts && n <= maxContexts)
	return t
}

func readHeader(from io.Reader) (*header, error) {
	r, h := &headerReader{r: from}, new(header)
	b := r.byte()
	h.encoding, h.order = text.Encoding(b>>4), online.Order(b&15)
	r.know(h.encoding < text.UTF16LE, "encoding", int(h.encoding))
	r.know(h.order <= online.Context, "ordering", int(h.order))
	h.minCount = int(r.number(1<<31 - 1))
	h.windowBits = int(r.byte())
	r.require(h.windowBits >= minWindowBits && h.windowBits <= maxWindowBits)
	b = r.byte()
	h.matchOrders = [2]int{int(b >> 4), int(b & maxMatchOrder)}
	h.habitLimit = r.byte()
	for s := range h.tunings {
		h.tunings[s] = r.tuning(&designs[s])
	}
	h.tunings[wordStream].guesses = h.matchOrders != [2]int{}
	h.lexiconSize = int(r.number(1<<31 - 1))
	return h, r.err
}

// memory returns about how many bytes it takes to decode size bytes of text.
func (h *header) memory(size int) int64 {
	total := lexiconMemory(size) + matcherMemory(h.windowBits)
	for s, t := range h.tunings {
		total += t.config(stream(s), true).Memory()
	}
	return total
}

func (h *header) checkMemory(size int, limit int64) error {
	if need := h.memory(size); need > limit {
		return fmt.Errorf("%w: the word model needs %d MiB of memory", fault.ErrLimit, need>>20+1)
	}
	return nil
}
