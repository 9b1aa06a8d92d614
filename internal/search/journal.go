package search

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// A Journal keeps the matching lines of files that hard links will name again,
// so that no block is decoded twice. What does not fit in Memory goes to a
// temporary file.
type Journal struct {
	Memory int

	file   *os.File // the older lines, or nil
	stored int64    // the bytes in it
	recent []byte   // the rest. A line is its number and its size as varints, then its text
	err    error    // why nothing can be added after End
}

// End returns the place of the next line.
func (j *Journal) End() int64 { return j.stored + int64(len(j.recent)) }

// Add appends a line. After a failure every call fails, but the lines that were
// added before can still be replayed.
func (j *Journal) Add(number int64, text []byte) error {
	if j.err == nil && len(j.recent)+len(text) > j.Memory {
		if err := j.spill(); err != nil {
			j.err = fmt.Errorf("keeping the matches of a hard link: %w", err)
		}
	}
	if j.err == nil {
		j.recent = binary.AppendUvarint(binary.AppendUvarint(j.recent, uint64(number)), uint64(len(text)))
		j.recent = append(j.recent, text...)
	}
	return j.err
}

func (j *Journal) spill() (err error) {
	if j.file == nil {
		if j.file, err = os.CreateTemp("", "tarc-matches-"); err != nil {
			return err
		}
		// Where an open file can be removed, even a kill leaves nothing behind.
		_ = os.Remove(j.file.Name())
	}
	if _, err := j.file.WriteAt(j.recent, j.stored); err != nil {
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
func (j *Journal) Replay(start, end int64, show func(number int64, text []byte) error) error {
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
		if err := show(int64(number), text); err != nil {
			return err
		}
	}
}

// Clear forgets all lines, and removes the temporary file.
func (j *Journal) Clear() {
	if j.file != nil {
		_ = j.file.Close()           // nothing in it is needed
		_ = os.Remove(j.file.Name()) // it is gone already, but on Windows
	}
	*j = Journal{Memory: j.Memory, recent: j.recent[:0]}
}
