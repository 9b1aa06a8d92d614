package search

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/tarc-project/tarc/internal/fault"
)

// A File joins the findings of a file's pieces. It takes each piece in one of
// two ways: Add takes what Find made of it, and Write the bytes themselves.
// Write must be used for a first piece that MayBeUTF16, and for as long as
// NeedsBytes says so.
type File struct {
	Matches int64 // lines so far

	search *Search
	show   func(number int64, line []byte) error
	open   []byte // the line that has not ended yet
	feeds  int64
	binary bool

	offset int64      // of the text that has come through Write
	start  []byte     // the first byte, while it may be half of a byte-order mark
	utf16  *utf16Text // nil unless the file starts with such a mark
}

// NewFile starts a file. If s wants lines, show is given each without its line
// feed, and with the number 0 unless s wants numbers.
func (s *Search) NewFile(show func(number int64, line []byte) error) *File {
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
	f.Matches += int64(found.count)
	for rest := found.shown; len(rest) > 0 && !f.binary; {
		feeds, n := binary.Uvarint(rest)
		var line []byte
		line, rest, _ = bytes.Cut(rest[n:], lineFeed)
		if err := f.report(int64(feeds), line); err != nil {
			return err
		}
	}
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
	for _, end := range f.search.lines(line) {
		if f.Matches++; f.search.Lines && !f.binary {
			return f.report(0, line[:end])
		}
	}
	return nil
}

// report shows a line that comes so many line feeds into the current piece.
func (f *File) report(feeds int64, line []byte) error {
	if !f.search.Numbers {
		return f.show(0, line)
	}
	return f.show(f.feeds+feeds+1, line)
}

// Read searches a whole file from r, or with first until a line has matched. It
// calls idle before each read, which may have to wait. Its error may be that of
// r, of idle or of Add.
func (f *File) Read(r io.Reader, buffer []byte, first bool, idle func() error) error {
	for {
		if err := idle(); err != nil {
			return err
		}
		n, readErr := r.Read(buffer)
		err := f.Write(buffer[:n])
		switch {
		case first && f.Matches > 0:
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
