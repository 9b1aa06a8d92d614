package recovery

import (
	"math"

	"github.com/tarc-project/tarc/internal/frame"
)

// Inside a damaged block, the descriptions of an archive that is stored there come
// to light, and they would mend that archive perfectly well. So a description that
// has moved is in doubt until the input after it has been seen: it is dropped if a
// frame follows whose archive reaches around it.

const (
	// lookAhead is how far a description is looked for in what may be no archive.
	// It is the largest group of blocks of the default size.
	lookAhead = 2 * Stretch
	// maxHeld is how much of a pipe is held for one group: the largest that tarc
	// writes, with as much parity.
	maxHeld = 2 * (lookAhead + frame.Reach)
	// maxPassed is how many frames before a description are remembered.
	maxPassed = 64
)

// A finding is what a search has come upon after damage.
type finding struct {
	site    *site         // nil if there is no description
	end     frame.Frame   // the archive's end frame, if that comes first
	unmoved frame.Frame   // the last frame before either that is at its offset
	passed  []frame.Frame // the first of all the frames before them
	// open says that the input goes on after the site's archive, or that it was
	// not seen to end.
	open bool
}

// limit returns the position at which to stop looking for a description, given
// the largest frame that has been seen.
func (w *walker) limit(largest int64) int64 {
	switch {
	case w.state == guarded && !w.In.Holds():
		return math.MaxInt64
	case w.state == guarded || w.care == proving:
		return w.start + maxHeld
	}
	return w.start + min(lookAhead+2*largest, maxHeld)
}

// search finds the description of the current group, or else of a later one.
func (w *walker) search() finding {
	found := finding{site: w.site, unmoved: w.last}
	if s := describedBy(w.In, w.last); w.site == nil && s != nil && s.start == w.offset {
		found.site = s // only its payload is damaged
	}
	if found.site != nil {
		return found
	}
	from, before := w.proven, w.last
	if before.Exists() {
		from = w.Beyond(before)
	}
	largest := before.End() - before.Position
	limit := w.limit(largest)
	foretold := true // each frame has been at the offset that the one before it named
	ended := false   // the archive of the site in doubt
	for f := w.Find(from, limit, w.base); f.Exists() && f.Position < limit; before, f = f, w.After(f, limit, w.base) {
		foretold = foretold && before.Exists() && f.Offset == before.Due() && (before.IsChunk() || f.Base() == before.Base())
		unmoved := f.Base() == w.base && f.Position >= found.unmoved.End()
		s := describedBy(w.In, f)
		if s != nil && w.offset > 0 && s.hash == w.previous.hash {
			s = nil // what is left of the group before
		}
		if doubt := found.site; doubt != nil {
			own := !ended && doubt.has(f)
			rival := s != nil && s.start <= doubt.start && s.hash != doubt.hash
			if own || !unmoved && (!ended && !rival || f.Base() >= doubt.anchor.Position) {
				ended = ended || f.Tag == frame.End
				found.open = f.Tag != frame.End || !frame.EndsAt(w.In, f.End())
				continue
			}
			found.site = nil
		}
		switch {
		case s != nil && (unmoved || foretold && !s.isLast()):
			found.site = s
			return found
		case s != nil:
			found.site, found.open, ended, limit = s, true, false, f.Position+frame.Reach
			continue
		case unmoved && f.Tag == frame.End:
			found.end = f
			return found
		case unmoved:
			found.unmoved = f
		}
		// One whose prefix has been changed seems to be at a random offset.
		if len(found.passed) < maxPassed && f.Offset < f.Position+lookAhead {
			found.passed = append(found.passed, f)
		}
		largest = max(largest, f.End()-f.Position)
		limit = max(limit, w.limit(largest))
	}
	if w.Exhausted() {
		found.site = nil
	} else if found.site != nil && !ended && !frame.EndsAt(w.In, limit) {
		found.open = false // no block could hold so much
	}
	return found
}

// A tail is what was found of the frames that follow a group's stretch.
type tail struct {
	own   frame.Frame // the last of them
	whole bool        // it is the group's last frame, and sound
	next  frame.Frame // otherwise the frame after it, if there is one
}

// continues reports whether next is a later frame of the group than own, or the same
// one again. An archive of the same size may follow, or the very same archive.
func (w *walker) continues(s *site, own, next frame.Frame) bool {
	if !s.has(next) || next.Offset < own.Offset || next.Offset == own.Offset && next.Position > own.End() {
		return false
	}
	other := describedBy(w.In, next)
	return other == nil || other.hash == s.hash
}

// followTail goes on from a description to the end of its group, and so sets where
// the group's shards may be.
func (w *walker) followTail(s *site) tail {
	t := tail{own: s.anchor}
	s.from = w.start
	s.addBase(w.base)
	for {
		s.addBase(t.own.Base())
		if t.whole = s.endsWith(t.own) && t.own.Sound(w.In); t.whole {
			s.to = t.own.End()
			return t
		}
		limit := t.own.Base() + s.start + s.length() + lookAhead
		next := w.After(t.own, limit, t.own.Base())
		if !next.Exists() {
			s.to = min(limit, w.In.Size())
			return t
		} else if !w.continues(s, t.own, next) {
			t.next, s.to = next, next.Position
			return t
		}
		t.own = next
	}
}
