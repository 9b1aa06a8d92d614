package recovery

import (
	"crypto/sha256"
	"math"

	"github.com/tarc-project/tarc/internal/frame"
)

// A walker goes through the frames of its input, and divides that into parts: those
// that are good as they are, those that it has mended, and those that it cannot mend.
// Damage that is in no archive with recovery data it leaves to the reader of the parts.
type walker struct {
	frame.Finder
	care   care
	report func(*Damage)
	// unreadable reports whether a stretch of the input stands in for a failed read.
	unreadable func(from, to int64) bool
	parts      []part // yet to be taken

	state    state
	done     int64 // the input before this is in parts
	at       int64 // where the next frame or signature should be
	base     int64
	last     frame.Frame
	archives int    // how many have ended
	previous *group // the group before the current one, if it ends at start
	fronted  bool   // the archive was found behind other bytes, so it may lie inside something
	astray   bool   // the end of that group is lost, so start lies somewhere in it

	// The current group.
	start  int64 // its position
	offset int64 // of that position, as it should be
	proven int64 // the input from start to here has passed its checks
	site   *site // once a description has come
}

// A care says what a walker checks.
type care int

const (
	skimming care = iota // the heads of frames
	sampling             // all but the payloads of chunks, which a File checks when they are read
	reading              // all of an archive that has recovery data
	proving              // all of any archive, and the hashes too
)

type state int

const (
	between state = iota // a signature or the end of the input is next
	unknown              // the first frame has yet to say if there is recovery data
	plain
	guarded
	finished
)

// A part is a stretch of the input, or what takes its place.
type part struct {
	from, to int64
	site     *site  // if the part is a whole group
	mended   []byte // if it is not good as it is
}

// pass hands out the input up to a position, as it is.
func (w *walker) pass(to int64) {
	if to > w.done {
		w.parts, w.done = append(w.parts, part{from: w.done, to: to}), to
	}
}

// giveUp hands out the rest of the input.
func (w *walker) giveUp() {
	w.pass(math.MaxInt64)
	w.state, w.start = finished, math.MaxInt64
}

// begin starts a group at a position.
func (w *walker) begin(position, offset int64) {
	w.start, w.proven, w.at, w.offset = position, position, position, offset
	w.base, w.site, w.last = position-offset, nil, frame.Frame{}
}

// step adds parts, or reads one frame. What comes before w.start, and is in no
// part that has yet to be taken, can then be forgotten.
func (w *walker) step() {
	switch {
	case w.astray:
		w.recover()
	case w.state == between:
		w.readSignature()
	default:
		w.readFrame()
	}
}

func (w *walker) readSignature() {
	if w.archives > 0 {
		// Padding is held back, since its last zeros may be an archive's wiped start.
		limit := w.at + lookAhead
		if w.at = frame.SkipZeros(w.In, w.at, limit); w.at == limit {
			w.pass(w.at)
			w.begin(w.at, 0)
			return
		}
	}
	switch {
	case frame.EndsAt(w.In, w.at) && w.archives > 0:
		w.giveUp()
	case frame.Signed(w.In, w.at):
		w.pass(w.at)
		w.begin(w.at, 0)
		w.state, w.previous, w.fronted = unknown, nil, false
		w.advance(w.at+frame.FirstOffset, true)
	case w.archives == 0 && w.care < proving && frame.Foreign(w.In.Peek(0, 8)) != "":
		w.giveUp()
	default:
		w.recover()
	}
}

// advance moves past what seems sound. If that is certain, it may be handed out.
func (w *walker) advance(to int64, certain bool) {
	if certain && w.proven == w.at {
		w.proven = to
	}
	if w.at = to; w.care >= reading || w.state == plain {
		w.pass(to)
	}
	if w.state == plain {
		w.start = to
	}
}

func (w *walker) readFrame() {
	f, err := frame.At(w.In, w.at, w.base)
	if err != nil {
		w.recover()
		return
	}
	w.last = f
	checked := true
	switch {
	case w.care == proving || w.state == unknown && f.Tag == frame.Optional:
	case w.state != guarded || w.care == skimming:
		checked = false
	case w.care == sampling && f.IsChunk():
		if checked = false; !f.HeadSound(w.In) {
			w.recover()
			return
		}
	}
	if checked && !f.Sound(w.In) {
		w.recover()
		return
	}
	switch w.state {
	case unknown:
		if w.state = plain; f.Tag == frame.Optional && Announced(f.ReadHead(w.In)) > 0 {
			w.state = guarded
		}
	case guarded:
		if w.site == nil {
			if s := describedBy(w.In, f); s != nil && s.start == w.offset {
				w.site = s
			} else if w.In.Holds() && w.at-w.start > maxHeld {
				w.state = plain // its groups are larger than any that tarc writes
			}
		}
	}
	w.advance(f.End(), checked)
	if s := w.site; s != nil && s.has(f) && s.endsWith(f) {
		w.endGroup(s)
	} else if f.Tag == frame.End {
		w.pass(w.at)
		w.endArchive(w.at, nil)
	}
}

// endGroup ends a group in which no damage has shown.
func (w *walker) endGroup(s *site) {
	s.from, s.to = w.start, w.at
	if w.care < reading {
		w.parts, w.done = append(w.parts, part{from: s.from, to: s.to, site: s}), s.to
	} else if w.care == proving && !s.matchesHash(w.In) {
		w.report(&Damage{Position: s.from, Err: errUnproven})
	}
	w.goOn(s.group, s.to)
}

// goOn moves to what follows a group.
func (w *walker) goOn(g *group, position int64) {
	if g.isLast() {
		w.endArchive(position, g)
		return
	}
	w.begin(position, g.endOffset())
	w.state, w.previous = guarded, g
}

func (w *walker) endArchive(position int64, last *group) {
	w.begin(position, 0)
	w.state, w.previous, w.archives = between, last, w.archives+1
}

// matchesHash checks a group whose frames are all in their places.
func (s *site) matchesHash(in frame.Input) bool {
	h := sha256.New()
	h.Write(s.numbers())
	for _, e := range [][2]int64{{s.from, s.from + s.size}, {s.to - int64(s.endSize), s.to}} {
		for piece := range frame.Pieces(in, e[0], e[1]) {
			h.Write(piece)
		}
	}
	return [sha256.Size]byte(h.Sum(nil)) == s.hash
}
