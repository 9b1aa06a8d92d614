package recovery

import (
	"bytes"
	"math"
	"slices"

	"github.com/tarc-project/tarc/internal/frame"
)

// A site is a group, and where the input has what is left of it.
type site struct {
	*group
	anchor   frame.Frame // a copy of the description
	from, to int64       // the positions between which shards are looked for
	bases    []int64     // at which they are likely to be
}

// describedBy returns the site of which f is a sound description, or nil.
func describedBy(in frame.Input, f frame.Frame) *site {
	if f.Tag != frame.Optional || f.Head < len(descriptionName) ||
		!bytes.HasPrefix(in.Peek(f.HeadAt(), len(descriptionName)), []byte(descriptionName)) {
		return nil
	}
	if g := parseGroup(f.ReadHead(in)); g != nil && g.has(f) {
		return &site{group: g, anchor: f, bases: []int64{f.Base()}}
	}
	return nil
}

func (s *site) addBase(base int64) {
	if !slices.Contains(s.bases, base) {
		s.bases = append(s.bases, base)
	}
}

// A repair is the outcome of mending a group.
type repair struct {
	Damage
	bytes []byte // from the start of the stretch to the end of the group; nil if Err is set
	begin int64  // where the stretch starts in the input, by the first shard that is left
}

// mend returns the group as it was written.
func (s *site) mend(in frame.Input) repair {
	positions, extents := s.locate(in), s.extents()
	r := repair{begin: s.anchor.Base() + s.start}
	r.Position = s.from
	r.Lost, r.Parity = int64(count(positions, missing))*int64(s.shard), int64(s.parity)*int64(s.shard)
	if i := slices.IndexFunc(positions, func(p int64) bool { return p != missing }); i >= 0 {
		r.begin = positions[i] - (extents[i].offset - s.start)
	}
	if i := slices.Index(positions, missing); i >= 0 {
		r.Position = max(s.from, r.begin+extents[i].offset-s.start)
	}
	room := int64(s.data()) * int64(s.shard)
	switch {
	case r.Lost > r.Parity:
		r.Err = errTooMuch
	case room > 2*(s.to-s.from)+2*int64(s.shard) || room+s.length() > math.MaxInt:
		r.Err = errUnproven // it claims far more than the input has
	default:
		r.bytes, r.Err = s.rebuild(in, positions, extents)
	}
	return r
}

func (s *site) rebuild(in frame.Input, positions []int64, extents []extent) ([]byte, error) {
	data := s.data()
	// One buffer holds the shards, and then the result, which starts as they do.
	buffer := make([]byte, max(int(s.length()), len(extents)*s.shard))
	shards := slices.Collect(slices.Chunk(buffer[:len(extents)*s.shard], s.shard))
	for i, position := range positions {
		if position != missing {
			frame.AppendRange(shards[i][:0], in, position, position+int64(extents[i].size))
		}
	}
	if slices.Contains(positions[:data], missing) {
		if err := s.decode(shards, func(i int) bool { return positions[i] == missing }); err != nil {
			return nil, errUnproven
		}
	}
	stretch, end := buffer[:s.size], bytes.Clone(buffer[s.shardsIn(s.size)*s.shard:][:s.endSize])
	again := *s.group
	mended, err := again.protect(stretch, stretch, end)
	if err != nil || again.hash != s.hash || !slices.Equal(again.sums, s.sums) {
		return nil, errUnproven
	}
	return mended, nil
}

// agreeing returns how many of the first bytes of b the input has at position.
func agreeing(in frame.Input, position int64, b []byte) (n int) {
	for piece := range frame.Pieces(in, position, position+int64(len(b))) {
		if !bytes.HasPrefix(b[n:], piece) {
			for i := 0; piece[i] == b[n]; i++ {
				n++
			}
			break
		}
		n += len(piece)
	}
	return n
}

// holds reports whether the input has b at position.
func holds(in frame.Input, position int64, b []byte) bool { return agreeing(in, position, b) == len(b) }
