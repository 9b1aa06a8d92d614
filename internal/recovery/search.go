package recovery

import (
	"cmp"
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
	known   frame.Frame   // the last such frame whose head is sound
	passed  []frame.Frame // the first of all the frames before them
	dropped frame.Frame   // the first description that was taken for an inner archive's
	// open says that the input goes on after the site's archive, or that it was
	// not seen to end.
	open bool
}

// reach returns the position at which to stop looking for a description, given
// the largest frame that has been seen.
func (w *walker) reach(largest int64) int64 {
	switch {
	case w.state == guarded && !w.In.Holds():
		return math.MaxInt64
	case w.state == guarded || w.care == proving:
		return w.start + maxHeld
	}
	return w.start + min(lookAhead+2*largest, maxHeld)
}

// A search goes from frame to frame, after damage.
type search struct {
	*walker
	found   finding
	limit   int64
	largest int64 // the size of a frame so far
	// foretold says that each frame has been at the offset that the one before it
	// named: since the damage, or since the description that is in doubt.
	foretold bool
	ended    bool // the archive of that description
}

// search finds the description of the current group, or else of a later one.
func (w *walker) search() finding {
	s := search{walker: w, found: finding{site: w.site}, foretold: true}
	from, before := w.proven, w.last
	if before.Exists() {
		s.noteUnmoved(before)
		if d := describedBy(w.In, before); w.site == nil && d != nil && d.start == w.offset {
			s.found.site = d // only its payload is damaged
		}
		from = w.Beyond(before)
	}
	if s.found.site != nil {
		return s.found
	}
	s.widen(before)
	for f := w.Find(from, s.limit, w.base); f.Exists() && f.Position < s.limit; before, f = f, w.After(f, s.limit, w.base) {
		s.foretold = s.foretold && before.Exists() && f.Offset == before.Due() &&
			(before.IsChunk() || f.Base() == before.Base() || s.found.site != nil)
		if s.visit(f) {
			return s.found
		}
	}
	if w.Exhausted() {
		s.found.site = nil
	} else if s.found.site != nil && !s.ended && !frame.EndsAt(w.In, s.limit) {
		s.found.open = false // no block could hold so much
	}
	return s.found
}

func (s *search) widen(f frame.Frame) {
	s.largest = max(s.largest, f.End()-f.Position)
	s.limit = max(s.limit, s.reach(s.largest))
}

func (s *search) noteUnmoved(f frame.Frame) {
	if s.found.unmoved = f; f.HeadSound(s.In) {
		s.found.known = f
	}
}

// visit takes in the next frame, and reports whether that ends the search.
func (s *search) visit(f frame.Frame) bool {
	d := describedBy(s.In, f)
	if d == nil && f.Base() < s.base-lookAhead && !s.foretold {
		return false // a prefix that has been changed seems to be at a random offset
	}
	unmoved := f.Base() == s.base && f.Position >= s.found.unmoved.End()
	if d != nil && s.offset > 0 && d.hash == s.previous.hash {
		d = nil // what is left of the group before
	}
	if doubt := s.found.site; doubt != nil {
		own := !s.ended && (doubt.has(f) && (d == nil || d.hash == doubt.hash) || s.foretold)
		rival := d != nil && d.start <= doubt.start && d.hash != doubt.hash
		if own && unmoved { // as much was removed as inserted
			return true
		} else if own || !unmoved && (!s.ended && !rival || f.Base() >= doubt.anchor.Position) {
			s.ended = s.ended || f.Tag == frame.End
			s.found.open = f.Tag != frame.End || !frame.EndsAt(s.In, f.End())
			return false
		}
		s.found.site, s.found.dropped, s.foretold = nil, cmp.Or(s.found.dropped, doubt.anchor), false
	}
	switch {
	case d != nil && (unmoved || s.foretold && !d.isLast()):
		s.found.site = d
		return true
	case d != nil:
		s.found.site, s.found.open = d, true
		s.foretold, s.ended, s.limit = true, false, f.Position+frame.Reach
		return false
	case unmoved && f.Tag == frame.End:
		s.found.end = f
		return true
	case unmoved:
		s.noteUnmoved(f)
	}
	if len(s.found.passed) < maxPassed {
		s.found.passed = append(s.found.passed, f)
	}
	s.widen(f)
	return false
}

// A tail is what was found of the frames that follow a group's stretch.
type tail struct {
	own   frame.Frame // the last of them
	whole bool        // it is the group's last frame, and sound
	next  frame.Frame // otherwise the frame after it, if there is one
}

// continues reports whether next is a later frame of the group than own, or one that
// is repeated. An archive of the same size may follow, or the very same archive, but
// then a stretch lies between.
func (w *walker) continues(s *site, own, next frame.Frame) bool {
	if !s.has(next) || next.Offset <= own.Offset && next.Base()-own.Base() > s.size/2 {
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
