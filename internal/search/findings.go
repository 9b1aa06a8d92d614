// Package search finds the lines of files that match a pattern, as grep does,
// when the files lie in pieces across blocks. Each piece is searched on its own,
// so that blocks can be searched in parallel, and a File then joins the
// findings in order.
//
// The package knows no codec. One that has a shortcut asks the Pattern which of
// its words a match needs, and abridges the block: it leaves out lines that have
// none of them, or leaves them empty where numbers are wanted.
package search

import (
	"bytes"
	"encoding/binary"
	"iter"
)

// ReadSize is how much GNU grep reads at a time. It stops printing a file's
// lines at the read that brings the first NUL.
const ReadSize = 96 << 10

var lineFeed = []byte{'\n'}

// A Search is a pattern and what is wanted of the lines that it selects. It is
// safe for concurrent use.
type Search struct {
	*Pattern
	Invert  bool  // the lines that do not match are selected
	Lines   bool  // their text is wanted, and not just their count
	Numbers bool  // their numbers as well
	Text    bool  // a NUL is a character like any other, not the mark of a binary file
	First   bool  // the search of a file may end once a line is selected
	Most    int64 // lines to select in a file; 0 means all
	MaxLine int64 // the most bytes to hold of a line that spans pieces, and of context

	// Before and After are how many lines of context go with a selected line.
	// They need Lines and Numbers.
	Before, After int64
}

// Selective reports whether a token list can tell anything about the search.
// It can show that a line does not match, but never that one does.
func (s *Search) Selective() bool { return !s.Invert && s.Pattern.Selective() }

// selected yields the start and end of each selected line of b, without its line
// feed, which the last must have too.
func (s *Search) selected(b []byte) iter.Seq2[int, int] {
	if !s.Invert {
		return s.lines(b)
	}
	return func(yield func(start, end int) bool) {
		at := 0
		upTo := func(limit int) bool {
			for at < limit {
				end := at + bytes.IndexByte(b[at:], '\n')
				if !yield(at, end) {
					return false
				}
				at = end + 1
			}
			return true
		}
		for start, end := range s.lines(b) {
			if !upTo(start) {
				return
			}
			at = end + 1
		}
		upTo(len(b))
	}
}

// selects reports whether a line, given with its line feed, is selected.
func (s *Search) selects(line []byte) bool {
	for range s.selected(line) {
		return true
	}
	return false
}

// Findings are what a piece adds to the search of its file. They share no
// memory with the piece.
type Findings struct {
	// The lines at the two ends may be parts of longer ones, and are left to the
	// File. Without a line end, the whole piece is the tail.
	head, tail []byte
	ended      bool // there is a line end
	feeds      int  // how many, if numbers are wanted
	ahead      int  // of those, the ones before the first selected line after the head

	// Of the other lines, kept holds those that may be shown. Each is a varint,
	// its text and a line feed. The varint is twice the line feeds since the last
	// one's start, and one more for a line that is not selected.
	kept   []byte
	unkept int // selected lines that are only counted

	binary    bool // the piece holds a NUL
	hidesHead bool // so early that the head is not shown
}

// Find searches a piece that starts at offset in its file.
func (s *Search) Find(piece []byte, offset int64) Findings {
	var f Findings
	visible := len(piece) // a line is shown if it ends before this
	if nul := bytes.IndexByte(piece, 0); nul >= 0 && !s.Text {
		f.binary, visible = true, nul-int((offset+int64(nul))%ReadSize)
		piece = bytes.ReplaceAll(piece, []byte{0}, lineFeed) // grep takes NULs for line ends
	}
	first, last := bytes.IndexByte(piece, '\n'), bytes.LastIndexByte(piece, '\n')
	f.tail = bytes.Clone(piece[last+1:])
	if first < 0 {
		return f
	}
	f.head, f.ended, f.hidesHead = bytes.Clone(piece[:first]), true, first >= visible
	piece = piece[:last+1]

	counted := 0
	countTo := func(end int) (feeds int) {
		if s.Numbers {
			feeds, counted = bytes.Count(piece[counted:end], lineFeed), end
			f.feeds += feeds
		}
		return feeds
	}
	keep := func(start, end, unselected int) {
		f.kept = append(binary.AppendUvarint(f.kept, uint64(countTo(start))<<1|uint64(unselected)), piece[start:end+1]...)
	}
	keepContext := func(start, end int) {
		if end < visible {
			keep(start, end, 1)
		}
	}
	body := first + 1
	passed, count := body, int64(0)
	for start, end := range s.selected(piece[body:]) {
		start, end = body+start, body+end
		s.between(piece, passed, start, keepContext)
		if passed = end + 1; !s.Lines || end >= visible {
			f.unkept++
		} else if keep(start, end, 0); count == 0 {
			f.ahead = f.feeds
		}
		if count++; count == s.Most {
			break
		}
	}
	s.between(piece, passed, len(piece), keepContext)
	if countTo(len(piece)); count == 0 {
		f.ahead = f.feeds
	}
	return f
}

// Skipped returns the findings of a piece of whole lines, none of which is
// selected, is context or holds a NUL.
func Skipped(lines int) Findings { return Findings{feeds: lines} }
