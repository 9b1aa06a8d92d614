package format

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/frame"
	"github.com/tarc-project/tarc/internal/pages"
)

// The tags of frames that are not chunks.
const (
	tagEnd      = frame.End
	tagOptional = frame.Optional
	tagRequired = frame.Required
)

const checkSize = frame.CheckSize

var errTruncated, errPrefix = frame.ErrTruncated, frame.ErrPrefix

// An Extent says where a chunk's payload is, and how to check it.
type Extent struct {
	Offset int64 // from the start of the input
	Size   int
	sum    uint32
}

// End returns the offset at which the payload's frame ends.
func (e Extent) End() int64 {
	if e.Size == 0 {
		return e.Offset
	}
	return e.Offset + int64(e.Size) + checkSize
}

// Load reads the payload from the input that it was found in, and checks it.
func (e Extent) Load(r io.ReaderAt) ([]byte, error) {
	r = sourceAt{r}
	trusted := unseenBytes
	if e.Size > trusted {
		// If its last byte is there, so is the rest.
		var last [1]byte
		if n, err := r.ReadAt(last[:], e.End()-1); n == 1 {
			trusted = e.Size
		} else if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
	}
	return e.load(io.NewSectionReader(r, e.Offset, e.End()-e.Offset), trusted)
}

func (e Extent) load(r io.Reader, trusted int) ([]byte, error) {
	if e.Size == 0 {
		return nil, nil
	}
	payload, _, err := readChecked(r, e.Size, trusted, e.sum, "a block's payload")
	return payload, err
}

// unseenBytes is how much is allocated on a frame's word alone.
const unseenBytes = 1 << 20

// readChecked reads size bytes and the check after them. Beyond trusted bytes
// its buffer grows with what arrives, so that a short input cannot claim much
// memory.
func readChecked(r io.Reader, size, trusted int, sum uint32, what string) ([]byte, uint32, error) {
	const growth = 8
	total := size + checkSize
	b := pages.Make[byte](min(size, trusted) + checkSize)
	for filled := 0; ; {
		n, err := io.ReadFull(r, b[filled:])
		if err == io.EOF || err == io.ErrUnexpectedEOF { // one that wraps these is the input's own
			return nil, 0, errTruncated
		} else if err != nil {
			return nil, 0, err
		}
		if filled += n; filled == total {
			break
		}
		larger := pages.Make[byte](int(min(int64(total), int64(filled)*growth)))
		copy(larger, b)
		b = larger
	}
	sum = frame.Extend(sum, b[:size])
	if sum != binary.LittleEndian.Uint32(b[size:]) {
		return nil, 0, fault.Corrupt(what + " fails its checksum")
	}
	return b[:size:size], sum, nil
}
