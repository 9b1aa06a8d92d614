package split

import (
	"encoding/binary"

	"github.com/tarc-project/tarc/internal/columns"
	"github.com/tarc-project/tarc/internal/fields"
)

// Versions of a tree, above all in a tar stream, make maps of many thousand
// spans that are much alike. Such a map is packed: its fields are put in three
// columns and deflated, and each distance is stored as a change from the last.

const (
	// packedMark starts a packed map. Readers that know of none see a block of one
	// part with the codec 127, and so call it unsupported and not corrupt.
	packedMark = "\x00\x00\x7f"
	// minPacked is the size of map below which packing gains too little to be
	// worth a block that older readers refuse.
	minPacked = 8 << 10
	// packedSpanSize bounds the bytes of a span in the columns.
	packedSpanSize = 32
)

// maxPackedSpans keeps what a few packed bytes can stand for to a third of the
// memory that the block itself takes.
func maxPackedSpans(size int) int { return size/256 + 16 }

// appendPacked appends the packed form of m to b, if m can have one.
func (m Map) appendPacked(b []byte) (_ []byte, ok bool) {
	var tags, sizes, rest []byte
	size, last := 0, 0
	for i, s := range m {
		tags, sizes = append(tags, s.tag()), binary.AppendUvarint(sizes, m.storedSize(i))
		if size += s.size; s.distance == 0 {
			rest = s.appendForm(rest)
		} else {
			rest, last = binary.AppendVarint(rest, int64(s.distance-last)), s.distance
		}
	}
	lengths := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(len(tags))), uint64(len(sizes)))
	deflated := columns.Deflate(lengths, tags, sizes, rest)
	b = binary.AppendUvarint(append(b, packedMark...), uint64(len(deflated)))
	return append(b, deflated...), len(m) <= maxPackedSpans(size)
}

// parsePacked is ParseMap for what follows the mark of a packed map.
func parsePacked(b []byte, size int) (Map, []byte, error) {
	r := fields.NewReader(b, errMap)
	plain, err := columns.Inflate(r.Bytes(r.Uint(uint64(len(b)))), maxPackedSpans(size)*packedSpanSize)
	if err != nil {
		return nil, nil, errMap
	}
	rest := fields.NewReader(plain, errMap)
	count, sizesSize := rest.Uint(uint64(maxPackedSpans(size))), rest.Uint(uint64(len(plain)))
	tags, sizes := fields.NewReader(rest.Bytes(count), errMap), fields.NewReader(rest.Bytes(sizesSize), errMap)
	last := 0
	m, err := parseSpans(&tags, &sizes, &rest, size, func(most int) int {
		zigzag := rest.Uint(2 * uint64(size))
		distance := int64(last) + (int64(zigzag>>1) ^ -int64(zigzag&1))
		if rest.Require(distance > 0 && distance <= int64(most)) {
			last = int(distance)
		}
		return last
	})
	if err == nil && len(tags.Rest)+len(sizes.Rest)+len(rest.Rest) > 0 {
		return nil, nil, errMap
	}
	return m, r.Rest, err
}
