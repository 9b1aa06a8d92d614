package lz

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/wordrep"
)

// The first byte of a payload behind a layout.
const (
	bare    = 0 // the layout did not suit, and the back end's stream follows
	inParts = 1
)

// maxParts is the most bytes that the parts of a text may have in all. A layout
// that doubles a text is of no use to it.
func maxParts(size int) int { return int(min(2*int64(size)+1<<10, math.MaxInt32)) }

// A frame is a payload taken apart, but not unpacked.
type frame struct {
	hasWords bool
	bare     []byte
	parts    [3]struct {
		size   int
		packed []byte
	}
}

func sizeOf(p *wordrep.Parts) int64 {
	return int64(len(p.Dictionary)) + int64(len(p.Spelled)) + int64(len(p.Codes))
}

func packParts(ctx context.Context, p *wordrep.Parts, o Options) ([]byte, error) {
	payload := pages.Make[byte](int(sizeOf(p)+sizeOf(p)>>10) + 4*slack)[:1]
	payload[0] = inParts
	for _, part := range [][]byte{p.Dictionary, p.Spelled} {
		packed, err := o.Backend.pack(ctx, nil, part, o.Level)
		if err != nil {
			return nil, err
		}
		payload = binary.AppendUvarint(binary.AppendUvarint(payload, uint64(len(part))), uint64(len(packed)))
		payload = append(payload, packed...)
	}
	return o.Backend.pack(ctx, binary.AppendUvarint(payload, uint64(len(p.Codes))), p.Codes, o.Level)
}

var errFrame = fault.Corrupt("the parts of the payload have bad sizes")

func parseFrame(payload []byte, size int, l wordrep.Layout) (*frame, error) {
	switch {
	case l == wordrep.None:
		return &frame{bare: payload}, nil
	case len(payload) == 0:
		return nil, errFrame
	case payload[0] > inParts:
		return nil, fmt.Errorf("%w: arrangement %d of a layout's parts needs a newer tarc", fault.ErrUnsupported, payload[0])
	case payload[0] == bare:
		return &frame{bare: payload[1:]}, nil
	}
	f, room := &frame{hasWords: true}, maxParts(size)
	payload = payload[1:]
	for i := range f.parts {
		size, n := binary.Uvarint(payload)
		if n <= 0 || size > uint64(room) {
			return nil, errFrame
		}
		payload, room = payload[n:], room-int(size)
		packed := uint64(len(payload)) // the last part has the rest
		if i < len(f.parts)-1 {
			if packed, n = binary.Uvarint(payload); n <= 0 || packed > uint64(len(payload)-n) {
				return nil, errFrame
			}
			payload = payload[n:]
		}
		f.parts[i].size, f.parts[i].packed, payload = int(size), payload[:packed], payload[packed:]
	}
	return f, nil
}

// unpack returns the first n parts. Stored ones share the payload's memory.
func (f *frame) unpack(ctx context.Context, b Backend, n int) (*wordrep.Parts, error) {
	var parts [3][]byte
	for i, part := range f.parts[:n] {
		if parts[i] = part.packed; b == Store && len(part.packed) == part.size {
			continue
		}
		parts[i] = pages.Make[byte](part.size)
		if err := b.unpack(ctx, parts[i], part.packed); err != nil {
			return nil, err
		}
	}
	return &wordrep.Parts{Dictionary: parts[0], Spelled: parts[1], Codes: parts[2]}, nil
}
