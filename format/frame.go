package format

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/pages"
)

// A frame is a prefix (a tag and two lengths), a head and a payload, each
// followed by a check. The checks are one running CRC that starts from the
// frame's offset in its archive, so a frame is valid only where it was
// written: those of an archive stored inside another never pass for its own.

// The tags of frames that are not chunks.
const (
	tagEnd      = 'E'
	tagOptional = 'x'
	tagRequired = 'X'
)

const (
	checkSize = 4
	// maxPrefix is the size of a prefix with two lengths of 64 bits.
	maxPrefix = 1 + 2*binary.MaxVarintLen64 + checkSize
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

var (
	errTruncated = fmt.Errorf("%w: the archive ends early", fault.ErrTruncated)
	errPrefix    = fault.Corrupt("the start of a frame is damaged")
)

func knownTag(tag byte) bool {
	switch tag {
	case byte(Whole), byte(Live), byte(Next), tagEnd, tagOptional, tagRequired:
		return true
	}
	return false
}

func extend(sum uint32, data []byte) uint32 {
	return crc32.Update(sum, castagnoli, data)
}

// seed returns the CRC with which a frame at offset starts.
func seed(offset int64) uint32 {
	return extend(0, binary.LittleEndian.AppendUint64([]byte{Version}, uint64(offset)))
}

// appendFrame appends a frame's prefix and head, and returns the running CRC.
func appendFrame(dst []byte, offset int64, tag byte, head []byte, payloadSize int) ([]byte, uint32) {
	start := len(dst)
	dst = append(dst, tag)
	dst = binary.AppendUvarint(dst, uint64(len(head)))
	dst = binary.AppendUvarint(dst, uint64(payloadSize))
	sum := extend(seed(offset), dst[start:])
	dst = binary.LittleEndian.AppendUint32(dst, sum)
	sum = extend(sum, head)
	return binary.LittleEndian.AppendUint32(append(dst, head...), sum), sum
}

// A prefix is the checked start of a frame.
type prefix struct {
	tag           byte
	size          int // of the prefix itself, with its check
	head, payload uint64
	sum           uint32
}

// parsePrefix reads the prefix of a frame at offset. It returns errTruncated
// if more bytes could still make one, and errPrefix if none could.
func parsePrefix(b []byte, offset int64) (prefix, error) {
	if len(b) == 0 {
		return prefix{}, errTruncated
	}
	p := prefix{tag: b[0], size: 1}
	if !knownTag(p.tag) {
		return prefix{}, errPrefix
	}
	for _, length := range []*uint64{&p.head, &p.payload} {
		v, n := binary.Uvarint(b[p.size:])
		if n == 0 && len(b)-p.size < binary.MaxVarintLen64 {
			return prefix{}, errTruncated
		} else if n <= 0 {
			return prefix{}, errPrefix
		}
		*length, p.size = v, p.size+n
	}
	if len(b) < p.size+checkSize {
		return prefix{}, errTruncated
	}
	p.sum = extend(seed(offset), b[:p.size])
	if p.sum != binary.LittleEndian.Uint32(b[p.size:]) {
		return prefix{}, errPrefix
	}
	p.size += checkSize
	return p, nil
}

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
	sum = extend(sum, b[:size])
	if sum != binary.LittleEndian.Uint32(b[size:]) {
		return nil, 0, fault.Corrupt(what + " fails its checksum")
	}
	return b[:size:size], sum, nil
}
