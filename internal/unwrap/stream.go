package unwrap

import (
	"bytes"

	"github.com/tarc-project/tarc/internal/deflate"
)

const (
	// stepSize is about how much content is decoded at a time. A block can end
	// after any step.
	stepSize = 64 << 10
	// A stream is given up if one of its steps takes more input than maxPending.
	// From patience on, a step is tried again only once its input has doubled.
	maxPending = 8 << 20
	patience   = 256 << 10

	// minContent is the least that is worth a row in the table.
	minContent = 48
	// A run is kept if one byte in worthShare was in a step worth taking, and it
	// ends when it has had stretch bytes more of the others than that allows.
	worthShare = 8
	stretch    = 1 << 20
	// allowance is what a file's wrappers may give beyond MaxGrowth times its size.
	allowance = 256 << 10
)

// A stream is a wrapper that is being decoded. It is divided into runs, which
// end where a block does and around what is not worth unwrapping. Each run that
// is kept becomes a node.
type stream struct {
	kind    Kind
	lineEnd string // of quoted-printable
	bit     int    // of DEFLATE: how many bits of the byte at the source's pos have been read
	final   bool   // it has ended as it should
	onward  int64  // where the source goes on if it does not, where that is known
	tried   int    // the length of the input that was too short for a step

	view         // the content of the run, and what is still needed from before it
	inner source // searches the content

	runStart int64 // in the source
	runBit   int
	runFrom  int64 // in the content
	worthy   int64 // bytes of content
	balance  int64
}

// A step is the next part of a stream, decoded.
type step struct {
	content []byte
	bits    int64 // of the input, from the start of its first byte; 0 if there is no step
	final   bool  // the stream ends with it
	short   bool  // a step takes more input
}

// open starts on a stream at pos.
func (s *source) open(kind Kind) *stream {
	inner := source{finder: s.finder, depth: s.depth + 1, frames: []frame{{format: unknown, end: endless}}}
	if inner.depth == MaxDepth {
		inner.frames[0].format = other
	}
	s.stream = &stream{kind: kind, inner: inner, runStart: s.pos}
	return s.stream
}

// openDeflate starts on the DEFLATE stream at pos, whose first bytes are src, if
// they promise text. If they do not, or it fails later, the search goes on from
// onward, should that be further. It reports whether it has started.
func (s *source) openDeflate(src []byte, onward int64) bool {
	f := s.finder
	const bomb = peekSize * MaxGrowth
	f.scratch = f.inflater.Peek(f.scratch[:0], src[:min(len(src), peekSize)], deflate.Start{}, bomb)
	if f.inflated += int64(len(f.scratch)); len(f.scratch) == bomb || f.overdrawn() || !s.hasFonts() && !promising(f.scratch) {
		s.pos = max(s.pos, onward)
		return false
	}
	s.open(Deflate).onward = onward
	return true
}

// overdrawn reports whether the file has given more than any but a bomb does.
func (f *Finder) overdrawn() bool { return f.inflated > MaxGrowth*f.file.pos+allowance }

func (t *stream) decode(f *Finder, src []byte, last bool) (next step) {
	switch t.kind {
	case Base64:
		next = decodeBase64(f.scratch[:0], src, last)
	case Quoted:
		next = decodeQuoted(f.scratch[:0], src, t.lineEnd, last)
	default:
		content, end := f.inflater.Step(f.scratch[:0], src, deflate.Start{Bit: t.bit, Window: t.data}, stepSize, f.room())
		next = step{content, end.Bits, end.Stop == deflate.Final, end.Stop == deflate.Short}
	}
	f.scratch = next.content
	return next
}

// follow takes a step in the stream, of which src is the rest. It returns false
// if that takes more bytes.
func (s *source) follow(src []byte, last bool) bool {
	t, f := s.stream, s.finder
	if !last && t.tried > patience && len(src) < min(2*t.tried, maxPending) {
		return false
	}
	next := t.decode(f, src, last)
	if next.bits == 0 {
		if t.tried = len(src); next.short && !last && len(src) < maxPending {
			return false
		}
		s.close()
		return true
	}
	if t.final = next.final; t.final {
		s.pos += (next.bits + 7) / 8
	} else {
		s.pos += next.bits / 8
	}
	t.bit, t.tried = int(next.bits%8), 0
	if t.kind == Deflate {
		f.inflated += int64(len(next.content))
	}
	s.take(next)
	switch {
	case t.final || f.overdrawn():
		s.close()
	case t.balance < -stretch && t.inner.frames[0].format == other: // no later member can be better
		s.close()
	case t.balance < -stretch || t.runStart < s.floor:
		s.endRun()
	}
	return true
}

// take adds a step to the run, searches it, and judges it.
func (s *source) take(next step) {
	t, size := s.stream, int64(len(next.content))
	if len(next.content) > cap(t.data)-len(t.data) { // append would leave more garbage
		t.data = append(make([]byte, 0, 2*len(t.data)+len(next.content)), t.data...)
	}
	t.data, t.last = append(t.data, next.content...), next.final
	gains, passed := t.inner.gains, t.inner.passed
	t.inner.advance(t.view)
	left := size - (t.inner.passed - passed)
	// Unlike DEFLATE, the others are quickly undone and make any content larger.
	worthy := t.kind != Deflate
	if !worthy && size*8 <= MaxGrowth*next.bits {
		worthy = s.hasFonts() && t.end() <= maxFont || left*textShare >= size && mostlyText(next.content)
	}
	if t.balance -= size; worthy || t.inner.gains > gains {
		t.worthy, t.balance = t.worthy+size, min(t.balance+worthShare*size, 0)
		s.gains++
	}
}

// close ends the stream.
func (s *source) close() {
	t := s.stream
	s.keepRun()
	if s.stream = nil; !t.final {
		s.pos = max(s.pos, t.onward)
	}
}

// endRun ends the run, and starts the next.
func (s *source) endRun() {
	t := s.stream
	s.keepRun()
	from := max(t.base, min(t.end()-deflate.WindowSize, t.inner.pos))
	t.data, t.base = bytes.Clone(t.from(from)), from
	t.runStart, t.runBit, t.runFrom, t.worthy, t.balance = s.pos, t.bit, t.end(), 0, 0
}

// window returns how much of the content before the run has to be stored with it.
func (t *stream) window() int64 {
	if t.kind != Deflate {
		return 0
	}
	return min(t.runFrom, deflate.WindowSize)
}

// keepRun makes a node of the run, if that pays. A byte that two runs of DEFLATE
// share counts as the second's.
func (s *source) keepRun() {
	t := s.stream
	n := node{
		kind: t.kind, start: t.runStart, end: s.pos, lineEnd: t.lineEnd,
		content: t.from(t.runFrom), inner: shift(t.inner.collect(t.end()), -t.runFrom),
	}
	size := int64(len(n.content))
	if n.start < s.floor || n.start == n.end || size < minContent || t.worthy*worthShare < size {
		return
	}
	switch t.kind {
	case Deflate:
		n.from = deflate.Start{Bit: t.runBit, Window: t.upTo(t.runFrom).from(t.runFrom - t.window())}
		n.to = deflate.End{Bits: (n.end-n.start)*8 + int64(t.bit), Stop: deflate.Limit}
		if t.final {
			n.to = deflate.End{Bits: (n.end-n.start)*8 - int64(-t.bit&7), Stop: deflate.Final}
		}
	case Quoted:
		if n.end-n.start-size < minQuotedGain {
			return
		}
	}
	if s.depth == 0 {
		n = s.finder.orCopy(n)
	}
	s.found, s.grown = append(s.found, n), s.grown+n.growth()
}
