package frame

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
)

// After bytes were inserted or removed, the frames are found at another base. So
// are those of an archive that is stored inside a damaged block. What tells them
// apart is evidence. A run of adjacent frames is the outer archive's if:
//
//   - it has not moved, or
//   - it starts at the very offset that the damaged chunk said would be next, or
//   - the index at the end of the archive lists its blocks, or
//   - it is longer than any block's content.
//
// Without evidence a run is passed over.

const (
	// Reach is the most that one block can hold of another archive, and so how far
	// to look ahead for proof that a frame is not inside one.
	Reach = MaxContent + PayloadSlack
	// glance is how far a run is followed that has good evidence already.
	glance = 32 << 20
	// searchStep is how much a pipe is searched before it may forget some.
	searchStep = 1 << 20
	// maxRuns bounds the memory for those that wait for the index.
	maxRuns = 1 << 16
)

// A Loss says what is known where no frame is found.
type Loss struct {
	Position int64 // where the frame, or the signature, should have been
	Base     int64
	Last     Frame // the last frame before it
	Block    int64 // the offset of the last block, or 0
	Loose    bool  // frames that are in no index have been seen
	// End returns the end frame that the archive has, if it ends here.
	End func() []byte
}

// due returns the offset of the first frame that has not been read.
func (l *Loss) due() int64 { return l.Position - l.Base }

// A Tracker finds where an archive goes on after damage.
type Tracker struct {
	Finder
	index   []int64 // the offsets of the blocks and the end frame, once found
	indexAt int64   // the position of that end frame
}

// A run is a row of adjacent frames.
type run struct {
	first, last Frame
	signed      bool // its archive has a signature of its own
}

func (r run) long() bool { return r.last.Position-r.first.Position > Reach }

// Resume returns the first frame after l that is sure to be the same archive's,
// or none. If joined, it is the first frame of the next archive instead.
func (t *Tracker) Resume(l Loss) (f Frame, joined bool) {
	from, foretold := l.Position, false
	if l.Last.Exists() && (l.Last.Position < t.In.Oldest() || t.Beyond(l.Last) != l.Last.End()) {
		from, foretold = max(l.Last.HeadAt(), t.In.Oldest()), l.Last.IsChunk()
	}
	if from > t.indexAt {
		t.index = nil
	}
	var waiting []run
	var long Frame // in a file the index is looked for first, since it may save more
	passed := map[int64]bool{}
	for {
		if f, waiting = t.search(from, l.Base, waiting); !f.Exists() || f.Base() == l.Base && f.Offset >= l.due() {
			if long.Exists() {
				return long, false
			}
			return f, false
		}
		r := run{first: f, last: f, signed: f.Base() >= l.Last.Position && Signed(t.In, f.Base())}
		if foretold && f.Offset == l.due() && !passed[f.Base()] {
			if t.follow(&r, glance); r.last.Tag != End || !t.Enclosed(r.last, f.Position) {
				return f, false
			}
		}
		t.follow(&r, Reach)
		if len(passed) == 0 && t.isJoined(r, l) {
			return f, true
		}
		if len(waiting) < maxRuns && len(passed) < maxRuns {
			waiting, passed[f.Base()] = append(waiting, r), true
		}
		if r.long() && !long.Exists() && !r.signed {
			if long = t.from(r, l.due()); long.Exists() && t.In.Holds() {
				return long, false
			}
		}
		if t.index == nil && r.last.Tag == End && !r.signed {
			t.readIndex(r, l)
		}
		for ; t.index != nil && len(waiting) > 0; waiting = waiting[1:] {
			if r := waiting[0]; t.listed(r) {
				if f := t.from(r, l.due()); f.Exists() {
					return f, false
				}
			}
		}
		from = t.Beyond(r.last)
	}
}

// search is Find, but lets a pipe forget what can no longer be of use.
func (t *Tracker) search(from, base int64, waiting []run) (Frame, []run) {
	for ; !EndsAt(t.In, from); from += searchStep {
		for t.In.Holds() && len(waiting) > 0 && from-waiting[0].first.Position > Reach {
			waiting = waiting[1:]
		}
		if len(waiting) > 0 {
			t.In.Forget(waiting[0].first.Position)
		} else {
			t.In.Forget(from - glance)
		}
		if f := t.Find(from, from+searchStep, base); f.Exists() {
			return f, waiting
		}
	}
	return Frame{}, nil
}

// follow lengthens r, in a pipe by no more than it takes to pass size.
func (t *Tracker) follow(r *run, size int64) {
	for !t.In.Holds() && size == Reach || r.last.Position-r.first.Position <= size {
		next := t.Adjacent(r.last)
		if !next.Exists() {
			return
		}
		r.last = next
	}
}

// from returns the first frame of r that is at offset or later.
func (t *Tracker) from(r run, offset int64) Frame {
	f := r.first
	for f.Exists() && f.Offset < offset {
		f = t.Adjacent(f)
	}
	return f
}

// Enclosed reports whether the end frame is followed by a frame of an archive
// that started before position.
func (s *Finder) Enclosed(end Frame, position int64) bool {
	limit := end.End() + Reach
	for f := s.After(end, limit, end.Base()); f.Exists() && f.Position < limit; f = s.After(f, limit, end.Base()) {
		if f.Base() < position {
			return true
		}
	}
	return s.Exhausted()
}

// closes reports whether r ends in an end frame after which there is only what
// may follow an archive.
func (t *Tracker) closes(r run) bool {
	if r.last.Tag != End {
		return false
	}
	next := SkipZeros(t.In, r.last.End(), r.last.End()+Reach)
	return EndsAt(t.In, next) || Signed(t.In, next) && !t.Enclosed(r.last, r.first.Position)
}

// isJoined reports whether r is a whole archive that follows the damaged one.
// Only the remains of an end frame show that it is not the content of a lost
// block. Padding may be that of a tar around it.
func (t *Tracker) isJoined(r run, l Loss) bool {
	if !r.signed || r.first.Offset != FirstOffset {
		return false
	}
	if start := r.first.Base(); l.due() > 0 {
		end := l.End()
		has := func(position int64, b []byte) bool { return bytes.HasPrefix(t.In.Peek(position, len(b)), b) }
		if !has(l.Position, end[:3]) && !has(start-CheckSize, end[len(end)-CheckSize:]) {
			return false
		}
	}
	return r.long() || t.closes(r) && SkipZeros(t.In, r.last.End(), r.last.End()+1) == r.last.End()
}

// readIndex takes the index at the end of r, if it is that of the damaged archive.
func (t *Tracker) readIndex(r run, l Loss) {
	head := r.last.ReadHead(t.In)
	index := ParseIndex(head, r.last.Offset)
	has := func(offset int64) bool { return sortedHas(index, offset) }
	switch {
	case index == nil || l.Block > 0 && !has(l.Block):
	case l.Last.Tag == Whole && !l.Loose && !has(l.due()):
	case l.due() == 0 && len(index) == 1: // with no block to agree, it may be another version's
	case t.closes(r):
		t.index, t.indexAt = index, r.last.Position
	}
}

// listed reports whether the index accounts for r. One offset could be chance,
// above all the first, so it takes two.
func (t *Tracker) listed(r run) bool {
	agree := 0
	if r.signed || r.last.Tag == End && r.last.Position != t.indexAt {
		return false
	} else if r.last.Tag == End || sortedHas(t.index, r.last.Due()) {
		agree++
	}
	for f := r.first; f.Exists() && f.Position <= r.last.Position; f = t.Adjacent(f) {
		if sortedHas(t.index, f.Offset) {
			agree++
		} else if f.StartsBlock() {
			return false
		}
	}
	return agree >= 2 && !t.Exhausted()
}

func sortedHas(offsets []int64, offset int64) bool {
	_, found := slices.BinarySearch(offsets, offset)
	return found
}

// MaxIndexed is the number of blocks that an index lists, at most. It keeps the
// memory for an endless stream bounded.
const MaxIndexed = 1 << 20

// ParseIndex returns the offsets in the head of an end frame, and then end, which
// is that frame's. It returns nil if they are malformed, or may not be complete.
func ParseIndex(head []byte, end int64) []int64 {
	length, n := IndexLength(head)
	if n == 0 || length+n != len(head) {
		return nil
	}
	var offsets []int64
	for steps, offset := head[:length], int64(0); len(steps) > 0; {
		step, n := binary.Uvarint(steps)
		if n <= 0 || step > math.MaxInt64 || int64(step) > end-offset || len(offsets)+1 == MaxIndexed {
			return nil
		}
		offset, steps = offset+int64(step), steps[n:]
		offsets = append(offsets, offset)
	}
	return append(offsets, end)
}

// IndexLength reads the length that ends an index, backwards, and returns it and
// its size, or a size of 0.
func IndexLength(head []byte) (length, size int) {
	const longest = 4 // enough for any head
	tail := slices.Clone(head[max(len(head)-longest, 0):])
	slices.Reverse(tail)
	v, n := binary.Uvarint(tail)
	if n <= 0 || v > MaxHead {
		return 0, 0
	}
	return int(v), n
}
