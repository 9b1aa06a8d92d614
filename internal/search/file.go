package search

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/tarc-project/tarc/internal/fault"
)

// A File joins the findings of a file's pieces. It takes each piece in one of
// two ways: Add takes what Find made of it, and Write the bytes themselves.
// Write must be used for a first piece that MayBeUTF16, and for as long as
// NeedsBytes says so.
type File struct {
	Matches int64 // selected lines so far

	search *Search
	show   func(Line) error
	open   []byte // the line that has not ended yet
	feeds  int64
	binary bool

	trailEnd int64  // the number of the last line of context after the last selected one
	held     []Line // the lines that would be context before the next
	heldSize int64

	offset int64      // of the text that has come through Write
	start  []byte     // the first byte, while it may be half of a byte-order mark
	utf16  *utf16Text // nil unless the file starts with such a mark
}

// A Line is a line to be shown.
type Line struct {
	Number  int64  // from 1, or 0 unless the search wants numbers
	Text    []byte // without its line feed; valid only during the call
	Context bool   // it is not selected, but near a line that is
}

// NewFile starts a file. If s wants lines, show is given each.
func (s *Search) NewFile(show func(Line) error) *File {
	return &File{search: s, show: show}
}

// ErrLongLine is the failure of a file with a line longer than MaxLine.
var ErrLongLine = fmt.Errorf("%w: a line is too long for the memory allowed", fault.ErrLimit)

// Add takes the findings of the next piece. It fails with ErrLongLine, or with
// the error of show.
func (f *File) Add(found Findings) error {
	if found.ended {
		f.binary = f.binary || found.hidesHead
		if err := f.extend(found.head); err != nil {
			return err
		}
		if err := f.endLine(); err != nil {
			return err
		}
	}
	feeds := f.feeds
	for rest := found.kept; len(rest) > 0; {
		step, n := binary.Uvarint(rest)
		var text []byte
		text, rest, _ = bytes.Cut(rest[n:], lineFeed)
		feeds += int64(step >> 1)
		if err := f.take(feeds+1, text, step&1 == 0); err != nil {
			return err
		}
	}
	f.Matches = min(f.Matches+int64(found.unkept), f.most())
	f.feeds += int64(found.feeds)
	f.binary = f.binary || found.binary
	return f.extend(found.tail)
}

// NeedsBytes reports whether the next piece must be given to Write, since
// findings in its bytes as they are would mean nothing.
func (f *File) NeedsBytes() bool { return f.utf16 != nil || len(f.start) > 0 }

// Write searches the next bytes of the file. It fails as Add does.
func (f *File) Write(piece []byte) error {
	if f.offset == 0 && f.utf16 == nil {
		if len(f.start) > 0 {
			piece, f.start = append(f.start, piece...), nil
		}
		switch {
		case !MayBeUTF16(piece):
		case len(piece) < markSize:
			f.start = bytes.Clone(piece)
			return nil
		default:
			f.utf16 = newUTF16Text()
		}
	}
	if f.utf16 != nil {
		return f.utf16.convert(piece, false, f.find)
	}
	return f.find(piece)
}

func (f *File) find(text []byte) error {
	found := f.search.Find(text, f.offset)
	f.offset += int64(len(text))
	return f.Add(found)
}

// Close ends the file, whose last line need not have a line feed.
func (f *File) Close() error {
	f.open = append(f.open, f.start...)
	if f.utf16 != nil {
		if err := f.utf16.convert(nil, true, f.find); err != nil {
			return err
		}
	}
	if len(f.open) == 0 {
		return nil
	}
	return f.endLine()
}

func (f *File) extend(part []byte) error {
	if len(f.open) > 0 && int64(len(f.open))+int64(len(part)) > f.search.MaxLine {
		return ErrLongLine
	}
	f.open = append(f.open, part...)
	return nil
}

func (f *File) endLine() error {
	f.open = append(f.open, '\n')
	line := f.open
	f.open = f.open[:0]
	return f.take(f.feeds+1, line[:len(line)-1], f.search.selects(line))
}

func (f *File) most() int64 { return cmp.Or(f.search.Most, math.MaxInt64) }

// take counts a line, and shows it or holds it as need be. Lines come in order,
// but those that cannot be shown may be left out.
func (f *File) take(number int64, text []byte, selected bool) error {
	s, more := f.search, f.Matches < f.most()
	if selected = selected && more; selected {
		f.Matches++
	}
	if !s.Numbers {
		number = 0
	}
	l := Line{number, text, !selected}
	switch {
	case !s.Lines || f.binary:
	case selected:
		f.trailEnd = number + min(s.After, math.MaxInt64-number)
		if err := f.release(number); err != nil {
			return err
		}
		return f.show(l)
	case s.After > 0 && number <= f.trailEnd:
		return f.show(l)
	case s.Before > 0 && more:
		return f.hold(l)
	}
	return nil
}

// Enough reports whether the rest of the file can change nothing that is wanted.
func (f *File) Enough() bool {
	return f.search.First && f.Matches > 0 || f.Matches == f.most() && !f.Trails()
}

// Read searches a file from r, until it ends or that is Enough. It calls idle
// before each read, which may have to wait. Its error may be that of r, of idle
// or of Add.
func (f *File) Read(r io.Reader, buffer []byte, idle func() error) error {
	for {
		if err := idle(); err != nil {
			return err
		}
		n, readErr := r.Read(buffer)
		err := f.Write(buffer[:n])
		switch {
		case err != nil && !errors.Is(err, ErrLongLine):
			return err
		case f.Enough():
			return nil
		case err != nil:
			return err
		case readErr == io.EOF:
			return f.Close()
		case readErr != nil:
			return readErr
		}
	}
}
