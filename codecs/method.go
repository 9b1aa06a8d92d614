package codecs

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/tarc-project/tarc/codecs/internal/dynamic"
	"github.com/tarc-project/tarc/codecs/internal/split"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// A Method is what must be kept beside a payload: the settings it was made
// with, the static dictionary it needs and the memory it takes to decode.
// Stored, it is 4 to 19 bytes. Methods can be compared with ==.
type Method struct {
	codec      Codec
	level      uint8
	layout     wordrep.Layout
	order      online.Order
	choose     bool
	live       bool  // the payload is chunks that share a model, not parts
	unwrapped  bool  // the payload starts with a table of wrappers
	memory     uint8 // see memoryOf
	minCount   int
	dictionary static.ID
}

// The second byte of a method holds the level and these.
const (
	levelMask     = 0x0F
	hasMinCount   = 0x10
	hasDictionary = 0x20
	isChosen      = 0x40
	isLive        = 0x80
)

// isUnwrapped is added to the codec, where a reader that does not know it says so.
const isUnwrapped = 0x80

func newMethod(s Settings) Method {
	return Method{
		codec: s.Codec, level: uint8(s.Level), layout: s.Layout, order: s.Order,
		choose: s.Choose, minCount: s.MinCount,
	}
}

// memoryOf decodes a byte that counts from 8 KiB to 30 TiB, eight steps to a doubling.
func memoryOf(code uint8) int64 { return int64(8+code&7) << (10 + code>>3) }

// memoryCode returns the least code that stands for at least n bytes.
func memoryCode(n int64) (code uint8) {
	for memoryOf(code) < n && code < math.MaxUint8 {
		code++
	}
	return code
}

func bitIf(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// Append appends the stored form of m to b.
func (m Method) Append(b []byte) []byte {
	flags := bitIf(m.minCount != 0, hasMinCount) | bitIf(m.dictionary != 0, hasDictionary) |
		bitIf(m.choose, isChosen) | bitIf(m.live, isLive)
	b = append(b, byte(m.codec)|bitIf(m.unwrapped, isUnwrapped), m.level|flags, byte(m.layout)<<4|byte(m.order), m.memory)
	if m.minCount != 0 {
		b = binary.AppendUvarint(b, uint64(m.minCount))
	}
	if m.dictionary != 0 {
		b = binary.AppendUvarint(b, uint64(m.dictionary))
	}
	return b
}

var errMethod = fault.Corrupt("the block's method is not valid")

// ParseMethod reads a method from the start of b, and returns it and its length.
// A codec, level, layout or ordering of a later version is reported as unsupported.
func ParseMethod(b []byte) (m Method, n int, err error) {
	if n = 4; len(b) < n {
		return Method{}, 0, errMethod
	}
	m = Method{
		codec: Codec(b[0]), level: b[1] & levelMask, layout: wordrep.Layout(b[2] >> 4), order: online.Order(b[2] & 15),
		choose: b[1]&isChosen != 0, live: b[1]&isLive != 0, memory: b[3],
	}
	if c := m.codec - isUnwrapped; m.codec >= isUnwrapped && c.known() {
		m.codec, m.unwrapped = c, true
	}
	r := fields.NewReader(b[n:], errMethod)
	optional := func(bit byte, limit uint64) uint64 {
		if b[1]&bit == 0 {
			return 0
		}
		v := r.Uint(limit)
		r.Require(v > 0)
		return v
	}
	m.minCount = int(optional(hasMinCount, math.MaxInt32))
	m.dictionary = static.ID(optional(hasDictionary, math.MaxUint64))
	if r.Err() != nil {
		return Method{}, 0, r.Err()
	}
	n = len(b) - len(r.Rest)
	if err := m.Settings().checkRanges(); err != nil {
		return Method{}, n, fmt.Errorf("%w: %w", fault.ErrUnsupported, err)
	}
	if m.live && (m.unwrapped || !m.Settings().Live()) {
		return Method{}, 0, errMethod
	}
	return m, n, nil
}

// Settings returns the settings that were asked for, but for the dictionaries,
// the threads and verification. Inspect tells what the encoder made of them.
// Unwrap is UnwrapAlways if the block was unwrapped, and otherwise is not set.
func (m Method) Settings() Settings {
	s := Settings{
		Level: int(m.level), Codec: m.codec, Layout: m.layout, Order: m.order,
		MinCount: m.minCount, Choose: m.choose,
	}
	if m.unwrapped {
		s.Unwrap = UnwrapAlways
	}
	return s
}

// Dictionary returns the ID of the static dictionary that decoding needs, or 0.
func (m Method) Dictionary() static.ID { return m.dictionary }

// Memory returns how many bytes it takes to decode size bytes, beside the
// payload and the output. Decode refuses a payload that would need more.
func (m Method) Memory(size int) int64 {
	if m.live {
		return dynamic.Memory(size) + split.Whole(size).Memory()
	}
	return memoryOf(m.memory)
}

// checkDictionary returns an error unless d is the dictionary that m needs.
func (m Method) checkDictionary(d *static.Dictionary) error {
	if m.dictionary != 0 && (d == nil || d.ID() != m.dictionary) {
		return fmt.Errorf("%w: %s", fault.ErrDictionary, m.dictionary)
	}
	return nil
}
