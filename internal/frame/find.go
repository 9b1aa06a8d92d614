package frame

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
)

// A frame that has moved fails its prefix check. But the head check goes on from
// the stored prefix check, so it still tells a frame from chance. And a CRC can
// be run backwards, which gives the offset that the frame was written at.

const (
	// smallHead is a size up to which a head is checked without a look at it.
	smallHead = 4 << 10
	// tinyHead is a size up to which that is not counted as work.
	tinyHead = 128
	// longestMethod leaves room beyond the 19 bytes that a method can have.
	longestMethod = 32
	// farthest is how far a frame is believed to have moved, if it is where one was due.
	farthest = 64 << 20
	// A Finder checks this many bytes, and so many more for each that it has come
	// forward. Chance costs about a tenth of that, and only design can use it up.
	baseWork, workPerByte = 1 << 30, 64
	// stepWork is what it counts as to go from one frame to the next.
	stepWork = 256
)

// A Finder finds frames at any offset, in time linear in the input.
type Finder struct {
	In       Input
	work     int64
	furthest int64
}

// Exhausted reports whether the input has taken more work than damage can. The
// Finder then finds only frames that have not moved.
func (s *Finder) Exhausted() bool { return s.work > baseWork+workPerByte*s.furthest }

func (s *Finder) afford(position int64, work int) bool {
	if s.Exhausted() {
		return false
	}
	s.furthest, s.work = max(s.furthest, position), s.work+int64(work)
	return true
}

// Find returns the first frame that starts at from or later, and before to. One
// in the archive at base needs only a sound prefix.
func (s *Finder) Find(from, to, base int64) Frame {
	for first := from; from < to; {
		// A file is read in pieces that a look at a prefix seldom leaves.
		b := s.In.Peek(from, 1)
		if len(b) < maxPrefix {
			b = Some(s.In, from, min(to-from, smallHead))
		}
		if len(b) == 0 {
			break
		}
		skip := slices.IndexFunc(b, knownTag)
		if skip < 0 {
			from += int64(len(b))
			continue
		}
		if from += int64(skip); from < to {
			// A prefix with a changed size passes too, at a random offset. Taking it at its
			// word would only cost time, but in a pipe memory as well.
			if f := s.try(from, base); f.Exists() && (from > first || max(f.Base()-base, base-f.Base()) < farthest) {
				return f
			}
		}
		from++
	}
	return Frame{}
}

func (s *Finder) try(position, base int64) Frame {
	p, b, err := readPrefix(s.In, position)
	if err != nil || !p.fits() {
		return Frame{}
	}
	f := p.frame(b[0], position, position-base)
	if Extend(seed(f.Offset), b) == p.sum {
		return f
	}
	var fields [maxPrefix]byte
	b = fields[:copy(fields[:], b)]
	if !s.likely(f) || f.Head > tinyHead && !s.afford(position, f.Head) || !f.HeadSound(s.In) {
		return Frame{}
	}
	if f.Offset = offsetOf(b, p.sum, f.Offset); Extend(seed(FirstOffset), b) == p.sum {
		f.Offset = FirstOffset // of another archive, however far from the base
	}
	return f
}

// likely reports whether f starts as writers start frames. It spares checking
// the large heads that chance declares.
func (s *Finder) likely(f Frame) bool {
	const look = 1 + longestMethod + 2*binary.MaxVarintLen32
	if f.Head == 0 || f.Tag == End {
		return f.Head > 0 && f.Payload == 0
	}
	b := s.In.Peek(f.HeadAt(), min(f.Head, look))
	b = b[:min(len(b), f.Head, look)]
	if !f.IsChunk() {
		name, _, _ := bytes.Cut(b, []byte{0})
		return len(name) > 0 && !slices.ContainsFunc(name, func(c byte) bool { return c < ' ' || c > '~' })
	}
	if len(b) == 0 || int(b[0]) >= min(longestMethod+1, len(b)) || f.Tag == Next && b[0] != 0 {
		return false
	} else if f.Head <= smallHead {
		return true
	}
	// So large a table is deflated, and leaves room for a hash of each record.
	at := 1 + int(b[0])
	count, n := binary.Uvarint(b[at:])
	if n <= 0 || count&1 == 0 || count > 1<<17|1 {
		return false
	}
	table, m := binary.Uvarint(b[at+n:])
	rest := uint64(f.Head - at - n - m)
	return m > 0 && table <= rest && rest-table <= 2*count+binary.MaxVarintLen32
}

// offsetOf returns the offset, nearest to near, at which a prefix that has these
// fields gets the check sum.
func offsetOf(fields []byte, sum uint32, near int64) int64 {
	best, distance := int64(0), int64(-1)
	for high := max(near>>32-1, 0); high <= max(near>>32+1, 0); high++ {
		state := ^sum
		for _, c := range slices.Backward(slices.Concat(binary.LittleEndian.AppendUint64(nil, uint64(high)<<32), fields)) {
			for range 8 {
				top := state >> 31
				state = (state^crc32.Castagnoli*top)<<1 | top
			}
			state ^= uint32(c)
		}
		// Four bytes enter a CRC by being added to its state.
		offset := high<<32 | int64(state^^Extend(0, []byte{Version}))
		if d := max(offset-near, near-offset); distance < 0 || d < distance {
			best, distance = offset, d
		}
	}
	return best
}

// Beyond returns where to look for the frame after f, when it is not at f's end.
// What a sound frame holds is content, even if it looks like frames.
func (s *Finder) Beyond(f Frame) int64 {
	sound := !s.Exhausted() && f.Sound(s.In)
	if end := min(f.End(), s.In.Size()); s.afford(end, int(end-f.Position)) && sound {
		return f.End()
	}
	return max(f.HeadAt(), s.In.Oldest())
}

// Adjacent returns the frame of the same archive that starts where f ends.
func (s *Finder) Adjacent(f Frame) Frame {
	if f.Tag == End || !s.afford(f.Position, stepWork) {
		return Frame{}
	}
	next, _ := At(s.In, f.End(), f.Base())
	return next
}

// After returns the frame that follows f, of whatever archive, or none if it
// would have to be looked for at to or beyond. The base is one that is trusted, as
// f's is not.
func (s *Finder) After(f Frame, to, base int64) Frame {
	if next := s.Adjacent(f); next.Exists() || s.Exhausted() {
		return next
	}
	return s.Find(s.Beyond(f), to, base)
}
