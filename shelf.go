package tarc

import (
	"fmt"
	"io"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/spill"
)

// keptInMemory is how much a shelf keeps without a temporary file.
const keptInMemory = 16 << 20

// A shelf keeps content for the hard links or copies that will repeat it.
type shelf struct {
	size   int64
	memory []byte      // the first bytes
	spill  *spill.File // the rest
}

// add puts content at the end.
func (s *shelf) add(content []byte) error {
	n := min(len(content), keptInMemory-len(s.memory))
	s.memory = append(s.memory, content[:n]...)
	s.size += int64(n)
	if n < len(content) {
		if err := s.write(content[n:]); err != nil {
			return fmt.Errorf("%w: %w", fault.ErrUnkept, err)
		}
	}
	return nil
}

func (s *shelf) write(content []byte) (err error) {
	if s.spill == nil {
		if s.spill, err = spill.Create("tarc-links-"); err != nil {
			return err
		}
	}
	n, err := s.spill.Write(content)
	s.size += int64(n)
	return err
}

// read returns the size bytes at offset, which must not be changed.
func (s *shelf) read(offset, size int64) ([]byte, error) {
	inMemory := s.memory[min(offset, keptInMemory):min(offset+size, keptInMemory)]
	if int64(len(inMemory)) == size {
		return inMemory, nil
	}
	content := make([]byte, size)
	rest := content[copy(content, inMemory):]
	if _, err := io.ReadFull(io.NewSectionReader(s.spill, max(offset-keptInMemory, 0), size), rest); err != nil {
		// The cause is not wrapped: an io.EOF must not pass for the end.
		return nil, fmt.Errorf("reading the content of a hard link or copy: %s", err.Error())
	}
	return content, nil
}

func (s *shelf) close() error {
	file := s.spill
	if *s = (shelf{}); file == nil {
		return nil
	}
	return file.Close()
}
