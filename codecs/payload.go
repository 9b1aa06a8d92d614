package codecs

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/split"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// A block is a payload taken apart: the map, and then each part.
type block struct {
	spans split.Map
	parts []part
}

// A part is one kind of a block's data, compressed.
type part struct {
	codec   Codec
	layout  wordrep.Layout
	static  bool // it uses the block's static dictionary
	size    int  // decoded
	payload []byte

	decoded []byte // set while verifying, if a decoder ran beside the encoder
}

const (
	usesStatic = 0x80 // in a part's layout byte
	partHeader = 2 + binary.MaxVarintLen32
)

// dictionary returns d if the part uses it.
func (p part) dictionary(d *static.Dictionary) *static.Dictionary {
	if p.static {
		return d
	}
	return nil
}

func (b block) marshal() []byte {
	out := b.spans.Append(nil)
	size := 0
	for _, p := range b.parts {
		size += partHeader + len(p.payload)
	}
	out = append(pages.Make[byte](len(out) + size)[:0], out...)
	for i, p := range b.parts {
		out = append(out, byte(p.codec), byte(p.layout)|bitIf(p.static, usesStatic))
		if i < len(b.parts)-1 {
			out = binary.AppendUvarint(out, uint64(len(p.payload)))
		}
		out = append(out, p.payload...)
	}
	return out
}

var errParts = fault.Corrupt("the list of the block's parts is not valid")

// parseBlock finds the parts of a payload without decoding them.
func parseBlock(payload []byte, size int, m Method) (b block, err error) {
	if m.live {
		return block{split.Whole(size), []part{{codec: m.codec, size: size, payload: payload}}}, nil
	}
	if b.spans, payload, err = split.ParseMap(payload, size); err != nil {
		return b, err
	}
	sizes := b.spans.Sizes()
	for i, size := range sizes {
		if len(payload) < 2 {
			return b, errParts
		}
		p := part{
			codec: Codec(payload[0]), layout: wordrep.Layout(payload[1] &^ usesStatic),
			static: payload[1]&usesStatic != 0, size: size,
		}
		if err := p.check(m); err != nil {
			return b, err
		}
		payload = payload[2:]
		length := uint64(len(payload))
		if i < len(sizes)-1 {
			var n int
			if length, n = binary.Uvarint(payload); n <= 0 || length > uint64(len(payload)-n) {
				return b, errParts
			}
			payload = payload[n:]
		}
		p.payload, payload = payload[:length], payload[length:]
		b.parts = append(b.parts, p)
	}
	if len(payload) > 0 {
		return b, errParts
	}
	return b, nil
}

func (p part) check(m Method) error {
	s := Settings{Codec: p.codec, Layout: p.layout}
	if err := s.checkRanges(); err != nil {
		return fmt.Errorf("%w: %w", fault.ErrUnsupported, err)
	}
	if !slices.Contains(table[p.codec].layouts, p.layout) || p.static && (m.dictionary == 0 || !s.takesStatic()) {
		return errParts
	}
	return nil
}
