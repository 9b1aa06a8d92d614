package split

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/internal/text"
)

// A Map says how to put a block together from its parts.
type Map []span

// A span is a range of the block: the next bytes of a part, or a copy.
type span struct {
	size     int // in the block
	distance int // if not 0, the span repeats what lies this far back
	part     int
	stored   int // size in the part
	form     text.Form
	lines    bool // it is a copy of whole lines
}

// MaxParts is the most parts that a block may have.
const MaxParts = 64

// A span's first byte is its part's number, with these flags.
const (
	tagForm  = 0x40
	tagCopy  = 0x80
	tagLines = 0x81 // a copy of whole lines
)

const spanMemory = 2 * 40 // a span, in a slice that may have just doubled

// maxSpans bounds the memory that a map takes.
func maxSpans(size int) int { return size/32 + 16 }

// Whole returns the map of a block that is its one part, unchanged.
func Whole(size int) Map {
	if size == 0 {
		return nil
	}
	return Map{{size: size, stored: size}}
}

// Append appends the stored form of m to b.
func (m Map) Append(b []byte) []byte {
	start := len(b)
	for i, s := range m {
		b = binary.AppendUvarint(append(b, s.tag()), m.storedSize(i))
		if s.distance == 0 {
			b = s.appendForm(b)
		} else {
			b = binary.AppendUvarint(b, uint64(s.distance))
		}
	}
	if len(b)-start >= minPacked {
		if packed, ok := m.appendPacked(nil); ok && len(packed) < len(b)-start {
			return append(b[:start], packed...)
		}
	}
	return b
}

func (s span) tag() byte {
	switch {
	case s.distance != 0 && s.lines:
		return tagLines
	case s.distance != 0:
		return tagCopy
	case s.form != 0:
		return tagForm | byte(s.part)
	}
	return byte(s.part)
}

// storedSize returns the size of a span, or for the last 0, which is the rest.
func (m Map) storedSize(i int) uint64 {
	if i == len(m)-1 {
		return 0
	}
	return uint64(m[i].size)
}

func (s span) appendForm(b []byte) []byte {
	if s.form == 0 {
		return b
	}
	return binary.AppendUvarint(append(b, byte(s.form)), uint64(s.stored))
}

var errMap = fault.Corrupt("the map of the block's parts is not valid")

// ParseMap reads the map of a block of size bytes from the start of b, and
// returns the rest of b.
func ParseMap(b []byte, size int) (m Map, rest []byte, err error) {
	if packed, ok := bytes.CutPrefix(b, []byte(packedMark)); ok && size > 0 {
		return parsePacked(packed, size)
	}
	r := fields.NewReader(b, errMap)
	if m, err = parseSpans(&r, &r, &r, size, r.Int); err != nil {
		return nil, nil, err
	}
	return m, r.Rest, nil
}

// parseSpans reads spans whose tags, sizes and other fields may each come from
// a reader of their own. distance reads a distance of at most some value from r.
func parseSpans(tags, sizes, r *fields.Reader, size int, distance func(most int) int) (m Map, err error) {
	const maxStored = 1<<31 - 1
	parts, stored := 0, int64(0)
	for at := 0; at < size; {
		// What follows a tag or a form of a later version cannot be judged.
		tag := tags.Byte()
		if tag > tagLines {
			return nil, fmt.Errorf("%w: span tag %d needs a newer tarc", fault.ErrUnsupported, tag)
		}
		s := span{size: sizes.Int(size - at)}
		if tags.Err() != nil || sizes.Err() != nil {
			return nil, errMap
		}
		if s.size == 0 {
			s.size = size - at
		}
		if s.lines = tag == tagLines; s.lines || tag == tagCopy {
			s.distance = distance(at)
			r.Require(s.distance >= s.size)
		} else {
			s.part, s.stored = int(tag&^tagForm), s.size
			if tag&tagForm != 0 {
				s.form = text.Form(r.Byte())
				if err := s.form.Check(); err != nil {
					return nil, err
				}
				s.stored = int(r.Uint(min(uint64(s.size)*3/2, maxStored)))
				r.Require(s.form != 0 && s.stored > 0)
			}
			r.Require(s.part <= parts && s.part < MaxParts)
			parts = max(parts, s.part+1)
		}
		if stored += int64(s.stored); !r.Require(stored <= maxStored && len(m) < maxSpans(size)) {
			return nil, r.Err()
		}
		m, at = append(m, s), at+s.size
	}
	return m, nil
}

// Sizes returns the size of each part.
func (m Map) Sizes() (sizes []int) {
	for _, s := range m {
		if s.distance == 0 {
			if s.part == len(sizes) {
				sizes = append(sizes, 0)
			}
			sizes[s.part] += s.stored
		}
	}
	return sizes
}

// Copied returns how many of the block's bytes are copies.
func (m Map) Copied() (n int) {
	for _, s := range m {
		if s.distance != 0 {
			n += s.size
		}
	}
	return n
}

// IsWhole reports whether the block is its one part, unchanged.
func (m Map) IsWhole() bool { return len(m) == 1 && m[0].form == 0 }

// Memory returns what m and the parts take beside the block itself.
func (m Map) Memory() int64 {
	total := int64(len(m)) * spanMemory
	if !m.IsWhole() {
		for _, s := range m {
			total += int64(s.stored)
		}
	}
	return total
}

// Join fills dst, which has the block's size, from parts of the sizes that
// Sizes gives. It uses up the slices in parts.
func (m Map) Join(dst []byte, parts [][]byte) error {
	at := 0
	for _, s := range m {
		out := dst[at : at+s.size]
		if s.distance != 0 {
			copy(out, dst[at-s.distance:])
			if s.lines && !wholeLines(dst, at, at+s.size, s.distance) {
				return fault.Corrupt("a copy of lines starts or ends within one")
			}
		} else {
			data := parts[s.part][:s.stored]
			parts[s.part] = parts[s.part][s.stored:]
			if err := s.form.Restore(out, data); err != nil {
				return err
			}
		}
		at += s.size
	}
	return nil
}

// Gives reports whether Join would make block of the parts, without taking the
// memory for another block. It uses up the slices in parts.
func (m Map) Gives(block []byte, parts [][]byte) bool {
	var restored []byte
	at := 0
	for _, s := range m {
		var data []byte
		if s.distance != 0 {
			// All before it is known to be right, so block can be the source.
			if data = block[at-s.distance:][:s.size]; s.lines && !wholeLines(block, at, at+s.size, s.distance) {
				return false
			}
		} else if data, parts[s.part] = parts[s.part][:s.stored], parts[s.part][s.stored:]; s.form != 0 {
			if restored = slices.Grow(restored[:0], s.size)[:s.size]; s.form.Restore(restored, data) != nil {
				return false
			}
			data = restored
		}
		if !bytes.Equal(data, block[at:at+s.size]) {
			return false
		}
		at += s.size
	}
	return at == len(block)
}
