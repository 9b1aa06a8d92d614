package search

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tarc-project/tarc/internal/spill"
)

// A Journal keeps the shown lines of files that hard links will name again,
// so that no block is decoded twice. What does not fit in Memory goes to a
// temporary file.
type Journal struct {
	Memory int

	file   *spill.File // the older lines, or nil
	stored int64       // the bytes in it
	recent []byte      // the rest. A line is two varints and its text: its number, doubled and with 1 for context, and its size
	err    error       // why nothing can be added after End
}

// End returns the place of the next line.
func (j *Journal) End() int64 { return j.stored + int64(len(j.recent)) }

// Add appends a line. After a failure every call fails, but the lines that were
// added before can still be replayed.
func (j *Journal) Add(l Line) error {
	if j.err == nil && len(j.recent)+len(l.Text) > j.Memory {
		if err := j.spill(); err != nil {
			j.err = fmt.Errorf("keeping the matches of a hard link: %w", err)
		}
	}
	if j.err == nil {
		number := uint64(l.Number) << 1
		if l.Context {
			number++
		}
		j.recent = binary.AppendUvarint(binary.AppendUvarint(j.recent, number), uint64(len(l.Text)))
		j.recent = append(j.recent, l.Text...)
	}
	return j.err
}

func (j *Journal) spill() (err error) {
	if j.file == nil {
		if j.file, err = spill.Create("tarc-matches-"); err != nil {
			return err
		}
	}
	if _, err := j.file.Write(j.recent); err != nil {
		return err
	}
	j.stored, j.recent = j.End(), j.recent[:0]
	return nil
}

// ReadAt reads the lines as they are stored.
func (j *Journal) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < j.stored {
		if n, err = j.file.ReadAt(p[:min(int64(len(p)), j.stored-offset)], offset); err != nil || n == len(p) {
			return n, err
		}
	}
	if n += copy(p[n:], j.recent[min(offset+int64(n), j.End())-j.stored:]); n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

// Replay passes the lines between two places to show, until that fails.
func (j *Journal) Replay(start, end int64, show func(Line) error) error {
	const bufferSize = 64 << 10
	r := bufio.NewReaderSize(io.NewSectionReader(j, start, end-start), int(min(end-start, bufferSize)))
	var text []byte
	for {
		number, err := binary.ReadUvarint(r)
		if errors.Is(err, io.EOF) {
			return nil
		}
		var size uint64
		if err == nil {
			size, err = binary.ReadUvarint(r)
		}
		if err == nil {
			text = slices.Grow(text[:0], int(size))[:size]
			_, err = io.ReadFull(r, text)
		}
		if err != nil {
			return fmt.Errorf("reading the matches of a hard link: %w", err)
		}
		if err := show(Line{int64(number >> 1), text, number&1 != 0}); err != nil {
			return err
		}
	}
}

// Clear forgets all lines, and removes the temporary file.
func (j *Journal) Clear() {
	if j.file != nil {
		_ = j.file.Close() // nothing in it is needed
	}
	*j = Journal{Memory: j.Memory, recent: j.recent[:0]}
}
