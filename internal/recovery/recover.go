package recovery

import (
	"bytes"
	"slices"

	"github.com/tarc-project/tarc/internal/frame"
)

// minStray is how many bytes before or after an archive may be dropped as stray,
// unless it has more parity than that. More are taken for a file of some other kind.
const minStray = 64 << 10

// smallestEnd is the size of an end frame with an empty index.
const smallestEnd = 12

func (g *group) maxStray() int64 { return max(minStray, int64(g.parity)*int64(g.shard)) }

// recover deals with damage at w.at, up to the end of a group or of the input.
func (w *walker) recover() {
	if w.state == plain {
		w.fail(errNone)
		w.giveUp()
		return
	}
	found := w.search()
	switch {
	case found.site != nil:
		w.mendGroup(found)
	case found.end.Exists():
		w.fail(errNotFound)
		w.pass(found.end.End())
		w.endArchive(found.end.End(), nil)
		w.astray = false
	case len(found.passed) == 0 && w.isStray():
		w.report(&Damage{Position: w.start, Stray: w.In.Size() - w.start})
		w.state = finished
	case w.state == guarded && w.last.End() > w.In.Size() && len(found.passed) == 0:
		if size := w.In.Size(); w.In.Err() == nil {
			w.report(&Damage{Position: size, Lost: w.last.End() - size + smallestEnd, Err: errCutOff})
		}
		w.giveUp()
	default:
		w.fail(errNotFound)
		w.giveUp()
	}
}

// fail reports damage that cannot be mended, if recovery data was to be expected.
func (w *walker) fail(why error) {
	if w.care == proving || (w.state == guarded || w.previous != nil) && w.In.Err() == nil {
		w.report(&Damage{Position: max(min(w.at, w.In.Size()), 0), Err: why})
	}
}

// isStray reports whether the rest of the input is a few bytes that have been
// appended to an archive, and not the remains of another.
func (w *walker) isStray() bool {
	size := w.In.Size()
	return w.state == between && w.previous != nil && !w.astray && !w.fronted && size-w.at <= w.previous.maxStray() &&
		frame.EndsAt(w.In, size) && w.In.Err() == nil && !w.unreadable(w.start, size) &&
		agreeing(w.In, w.at, []byte(frame.Signature)) < int(min(size-w.at, frame.FirstOffset))
}

// mendGroup hands out the input up to the end of the group that was found.
func (w *walker) mendGroup(found finding) {
	s := found.site
	t := w.followTail(s)
	r := s.mend(w.In)
	end, astray := w.endOf(s, t, r.bytes)
	switch {
	case r.Err != nil:
		w.report(&r.Damage)
		w.pass(end)
	case s.start != w.offset || !w.isCurrent(found, r):
		// It may be a later group, or the next archive, which is then as good as new.
		why := errStranger
		if s.start > w.offset {
			why = errNotFound
		}
		w.report(&Damage{Position: min(w.at, s.anchor.Position), Err: why})
		w.pass(min(r.begin, s.anchor.Position))
		w.parts = append(w.parts, part{site: s, mended: r.bytes})
	default:
		if w.state == between && w.archives > 0 && !w.astray && r.begin <= w.at {
			w.pass(r.begin) // padding
			w.start = w.done
		}
		w.fronted = w.fronted || s.start == 0 && !found.known.Exists() && r.begin > w.start
		r.Position = w.start + int64(agreeing(w.In, w.start, r.bytes))
		w.report(&r.Damage)
		w.parts = append(w.parts, part{site: s, mended: r.bytes[w.done-w.start:]})
	}
	w.done = max(w.done, end)
	w.goOn(s.group, w.done)
	if w.astray = astray; astray {
		w.base = t.own.Base()
		if w.at = w.base + s.start + s.length(); s.isLast() {
			w.base = w.at
		}
	}
}

// isCurrent reports whether a mended group is the one that the walk was in, so that
// nothing is lost by putting it in the place of all the input since that started.
func (w *walker) isCurrent(found finding, r repair) bool {
	s, f := found.site, found.unmoved
	agrees := func(position, at, n int64) bool {
		return at >= 0 && at+n <= int64(len(r.bytes)) && (holds(w.In, position, r.bytes[at:at+n]) || !w.In.Holds() && w.unreadable(position, position+n))
	}
	if !agrees(w.start, 0, w.proven-w.start) || f.Exists() && !agrees(f.Position, f.Offset-s.start, f.HeadAt()-f.Position) {
		return false
	}
	if k := found.known; k.Exists() && !agrees(k.Position, k.Offset-s.start, k.PayloadAt()-k.Position) {
		return false
	} else if found.dropped.Exists() && found.dropped.Position < r.begin {
		return false // it was not inside this group after all
	}
	if s.start > 0 {
		return true
	}
	// With a signature of its own it is in a tar or the like, or in a lost block,
	// unless nothing is around it but a few bytes in front.
	if r.begin > w.start && frame.Signed(w.In, r.begin) && (w.state != between || found.open) {
		return false
	} else if f.Exists() || s.anchor.Base() == w.base {
		return true
	}
	isIn := func(f frame.Frame) bool {
		return bytes.Contains(r.bytes, frame.AppendRange(nil, w.In, f.Position, f.HeadAt()))
	}
	return r.begin-w.at <= s.maxStray() && !slices.ContainsFunc(found.passed, func(f frame.Frame) bool { return !isIn(f) })
}

// endOf returns where the input has the end of a group, whose mended bytes may be
// nil. If that is astray, the position is only one that is sure to be no later.
func (w *walker) endOf(s *site, t tail, mended []byte) (position int64, astray bool) {
	usual := t.own.Base() + s.start + s.length()
	switch {
	case t.whole:
		return s.to, false
	case !s.isLast():
		if t.next.Offset == s.endOffset() {
			return t.next.Position, false
		}
	case t.next.Offset == frame.FirstOffset && t.next.Base() > t.own.Position && frame.Signed(w.In, t.next.Base()):
		return t.next.Base(), false
	case frame.Signed(w.In, usual):
		return usual, false
	case t.next.Exists() || !frame.EndsAt(w.In, s.to):
	case mended == nil || w.isOnlyTail(usual, s.to, mended):
		return s.to, false
	}
	return t.own.HeadAt(), true
}

// isOnlyTail reports whether the input, which goes on to size, has nothing beyond
// the usual end of an archive that could have been another one.
func (w *walker) isOnlyTail(usual, size int64, mended []byte) bool {
	check := len(mended) - frame.CheckSize
	return size-usual < frame.FirstOffset+smallestEnd || frame.SkipZeros(w.In, usual, size) == size ||
		holds(w.In, size-frame.CheckSize, mended[check:]) ||
		holds(w.In, usual-2*frame.CheckSize, mended[check-frame.CheckSize:check]) && !w.unreadable(usual, size)
}
