package search

import (
	"bytes"
	"fmt"
)

// The context of a line may lie in another piece. So Find keeps, beside the
// context of the lines that it selects, enough lines at each end of its piece,
// and the File tells by their numbers which of all those are shown.

// HasContext reports whether lines that are not selected may be shown.
func (s *Search) HasContext() bool { return s.Before > 0 || s.After > 0 }

// between passes to keep those of the lines in text[start:end] that may be context
// of a line before or after them.
func (s *Search) between(text []byte, start, end int, keep func(start, end int)) {
	next := func() {
		feed := start + bytes.IndexByte(text[start:], '\n')
		keep(start, feed)
		start = feed + 1
	}
	for n := s.After; n > 0 && start < end; n-- {
		next()
	}
	back := end
	for n := s.Before; n > 0 && back > start; n-- {
		back = bytes.LastIndexByte(text[:back-1], '\n') + 1
	}
	for start = back; start < end; {
		next()
	}
}

// Lacks returns how many lines before a piece may be context of a line in it or
// after it. The piece must start a line.
func (s *Search) Lacks(found Findings) int64 {
	if !found.ended || s.selects(append(bytes.Clone(found.head), '\n')) {
		return s.Before
	}
	return max(s.Before-int64(found.ahead), 0)
}

// Trails reports whether the next line is context of an earlier one.
func (f *File) Trails() bool { return f.feeds < f.trailEnd && !f.binary }

var errLongContext = fmt.Errorf("%w, or the lines that are kept for context are too many", ErrLongLine)

// lineCost is about how many bytes it takes to hold a line, beside its text.
const lineCost = 64

// hold keeps a line, in case one of the next is selected.
func (f *File) hold(l Line) error {
	f.forget(l.Number + 1)
	if f.heldSize += lineCost + int64(len(l.Text)); f.heldSize > f.search.MaxLine {
		return errLongContext
	}
	l.Text = bytes.Clone(l.Text)
	f.held = append(f.held, l)
	return nil
}

// forget drops the held lines that are too early to be context of a line.
func (f *File) forget(number int64) {
	for len(f.held) > 0 && number-f.held[0].Number > f.search.Before {
		f.heldSize -= lineCost + int64(len(f.held[0].Text))
		f.held[0], f.held = Line{}, f.held[1:]
	}
}

// release shows the context before a selected line.
func (f *File) release(number int64) error {
	f.forget(number)
	held := f.held
	f.held, f.heldSize = nil, 0
	for _, l := range held {
		if err := f.show(l); err != nil {
			return err
		}
	}
	return nil
}
