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
)

// ReadSize is how much GNU grep reads at a time. It stops printing a file's
// lines at the read that brings the first NUL.
const ReadSize = 96 << 10

var lineFeed = []byte{'\n'}

// A Search is a pattern and what is wanted of the lines that match it. It is
// safe for concurrent use.
type Search struct {
	*Pattern
	Lines   bool  // their text, and not just their count
	Numbers bool  // their numbers as well
	Text    bool  // a NUL is a character like any other, not the mark of a binary file
	MaxLine int64 // the most bytes to hold of a line that spans pieces
}

// Findings are what a piece adds to the search of its file. They share no
// memory with the piece.
type Findings struct {
	// The lines at the two ends may be parts of longer ones, and are left to the
	// File. Without a line end, the whole piece is the tail.
	head, tail []byte
	ended      bool // there is a line end
	feeds      int  // how many, if numbers are wanted

	count int    // of the other lines, those that match
	shown []byte // for each to be shown, the line feeds before it as a varint, its text and a line feed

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
	body, counted := piece[first+1:last+1], 0
	f.feeds = 1
	for start, end := range s.lines(body) {
		f.count++
		if !s.Lines || first+1+end >= visible {
			continue
		}
		if s.Numbers {
			f.feeds, counted = f.feeds+bytes.Count(body[counted:start], lineFeed), start
		}
		f.shown = append(binary.AppendUvarint(f.shown, uint64(f.feeds)), body[start:end+1]...)
	}
	if s.Numbers {
		f.feeds += bytes.Count(body[counted:], lineFeed)
	}
	return f
}

// Skipped returns the findings of a piece of whole lines, none of which matches
// or holds a NUL.
func Skipped(lines int) Findings { return Findings{feeds: lines} }
