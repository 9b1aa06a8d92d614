package unwrap

import (
	"bytes"
	"math"

	"github.com/tarc-project/tarc/internal/ustar"
)

const (
	endless = math.MaxInt64
	// maxFrames bounds the nesting of members that are not wrapped, as in a tar of tars.
	maxFrames = 4
	// headSize is how much of a file tells its format.
	headSize = 1 << 10
)

// A view is the bytes of a source that are at hand.
type view struct {
	data []byte
	base int64 // the offset of the first
	last bool  // no more will follow
}

func (v view) end() int64 { return v.base + int64(len(v.data)) }

// from returns the bytes from an offset on, which must not be below the base.
func (v view) from(at int64) []byte { return v.data[min(at, v.end())-v.base:] }

// upTo returns the view without the bytes from an offset on.
func (v view) upTo(end int64) view {
	if end < v.end() {
		v.data, v.last = v.data[:max(end-v.base, 0)], false
	}
	return v
}

// A format is what a file is taken for. Only the first bytes decide, and most
// files are of none that has wrappers: a search of all bytes for the start of a
// stream would take longer than it does to store them.
type format uint8

const (
	unknown format = iota // not yet
	other
	opaque // a member that does not start as text, though a program has stretches that are
	gzipFile
	gzipRest // after a member that was unwrapped
	zlibFile
	zipFile
	pdfFile
	tarFile
	mailFile
)

// recognise returns the format of a file that starts with head.
func recognise(head []byte) format {
	head = head[:min(len(head), headSize)]
	if _, ok := ustar.Parse(head); ok {
		return tarFile
	}
	switch {
	case bytes.HasPrefix(head, gzipMagic):
		return gzipFile
	case bytes.HasPrefix(head, zipMagic):
		return zipFile
	case isMail(head):
		return mailFile
	case bytes.Contains(head, pdfMagic):
		return pdfFile
	case isZlib(head):
		return zlibFile
	}
	return other
}

// A frame is a file, or a member of one that is stored as it is.
type frame struct {
	format format
	end    int64
	next   int64 // where the frame around it goes on

	paxSize int64 // in a tar, the size that an extended header gave the next member
}

// A source searches a file, or the content of a wrapper, as its bytes arrive. It
// keeps none of them: each view must have all from pos on.
type source struct {
	finder *Finder
	depth  int     // the number of wrappers around it
	frames []frame // the innermost last
	pos    int64   // the first byte not yet read, which may not have arrived
	stream *stream // the one that pos is in, if any

	floor  int64  // what lies before has gone to another block
	found  []node // since then
	grown  int64  // their growth
	passed int64  // the bytes of opaque members
	gains  int    // counts the steps that were worth taking
}

// advance reads as far as it can. A file stops early when its block is full.
func (s *source) advance(all view) {
	for s.depth > 0 || !s.finder.full() {
		top := s.frames[len(s.frames)-1]
		v := all.upTo(top.end)
		v.last = v.last || v.end() >= top.end
		rest := v.from(s.pos)
		if s.stream != nil && s.follow(rest, v.last) || s.stream == nil && len(rest) > 0 && s.read(rest, v.last) {
			s.pos = min(s.pos, s.top().end) // a wrong size must not lead out of a member
			continue
		}
		if !v.last {
			return
		}
		if len(s.frames) == 1 {
			s.pos = max(s.pos, v.end())
			return
		}
		s.pos, s.frames = top.next, s.frames[:len(s.frames)-1]
	}
}

func (s *source) top() *frame { return &s.frames[len(s.frames)-1] }

// read goes on to the next stream or member in rest, which starts at pos. It
// returns false if that takes more bytes. So do the methods for each format.
func (s *source) read(rest []byte, last bool) bool {
	switch s.top().format {
	case unknown:
		if len(rest) < headSize && !last {
			return false
		}
		f := recognise(rest)
		if f == other && s.depth > 0 && len(s.frames) > 1 && !isText(rest[:min(len(rest), headSize)]) {
			f = opaque
		}
		s.top().format = f
		return true
	case opaque:
		s.passed += int64(len(rest))
	case gzipFile, gzipRest:
		return s.readGzip(rest, last)
	case zlibFile:
		return s.readZlib(rest, last)
	case zipFile:
		return s.readZip(rest, last)
	case pdfFile:
		return s.readPDF(rest, last)
	case tarFile:
		return s.readTar(rest)
	case mailFile:
		return s.readMail(rest, last)
	}
	return s.skip(len(rest))
}

// skip passes over n bytes, and reports whether that was any.
func (s *source) skip(n int) bool {
	s.pos += int64(max(n, 0))
	return n > 0
}

// seek goes to the next place where rest has mark, or as near its end as is sure
// to pass over none. It reports whether it has moved.
func (s *source) seek(rest, mark []byte) bool {
	if at := bytes.Index(rest, mark); at >= 0 {
		return s.skip(at)
	}
	return s.skip(len(rest) - len(mark) + 1)
}

// enter starts on a member of size bytes at pos, which with its padding takes stored.
func (s *source) enter(size, stored int64) {
	if end := s.top().end; size >= minContent && len(s.frames) < maxFrames {
		s.frames = append(s.frames, frame{format: unknown, end: min(s.pos+size, end), next: min(s.pos+stored, end)})
	} else {
		s.pos += stored
	}
}

// growth returns what unwrapping adds to the bytes from the floor on.
func (s *source) growth() int64 {
	if t := s.stream; t != nil && t.end() > t.runFrom {
		return s.grown + t.window() + t.end() - t.runFrom - (s.pos - t.runStart) + t.inner.growth()
	}
	return s.grown
}

// collect hands over what has been found, and makes end the floor. All that has
// been read of a stream must lie before it.
func (s *source) collect(end int64) []node {
	if s.stream != nil {
		s.endRun()
	}
	nodes := s.found
	s.floor, s.found, s.grown = end, nil, 0
	return nodes
}
