package format

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
)

// maxIndexed is the number of blocks that an index lists, at most. It keeps
// the memory for an endless stream bounded.
const maxIndexed = 1 << 20

// An index lists where an archive's blocks start. It is the head of the end
// frame.
type index struct {
	steps []byte // from each offset to the next
	count int
	last  int64
}

func (x *index) add(offset int64) {
	if x.count < maxIndexed {
		x.steps = binary.AppendUvarint(x.steps, uint64(offset-x.last))
		x.count, x.last = x.count+1, offset
	}
}

// head returns the steps and then their length, written backwards so that it
// can be read from the end of the archive.
func (x *index) head() []byte {
	length := binary.AppendUvarint(nil, uint64(len(x.steps)))
	slices.Reverse(length)
	return slices.Concat(x.steps, length)
}

// readIndex returns the offsets of the blocks and the end frame of the
// archive that fills r but for zeros at its end, or nil if it has no sound index.
func readIndex(r *io.SectionReader) []int64 {
	// The end frame's own last bytes may be zeros: its check, and an empty index.
	trimmed := sizeWithoutZeros(r)
	for size := trimmed; size <= min(trimmed+checkSize+1, r.Size()); size++ {
		if offsets := readLastFrame(io.NewSectionReader(r, 0, size)); offsets != nil {
			return offsets
		}
	}
	return nil
}

// sizeWithoutZeros returns where the zeros at the end of r start.
func sizeWithoutZeros(r *io.SectionReader) int64 {
	size, buffer := r.Size(), make([]byte, pipeBuffer)
	for size > 0 {
		b := buffer[:min(size, int64(len(buffer)))]
		if n, _ := r.ReadAt(b, size-int64(len(b))); n < len(b) {
			break
		}
		kept := len(bytes.TrimRight(b, "\x00"))
		if size -= int64(len(b) - kept); kept > 0 {
			break
		}
	}
	return size
}

// readLastFrame is readIndex for an archive that fills r exactly.
func readLastFrame(r *io.SectionReader) []int64 {
	var tail [4]byte // enough for the length of any head
	if n, _ := r.ReadAt(tail[:], r.Size()-checkSize-int64(len(tail))); n < len(tail) {
		return nil
	}
	slices.Reverse(tail[:])
	length, n := binary.Uvarint(tail[:])
	if n <= 0 || length > maxHead {
		return nil
	}
	headSize := int(length) + n
	frameSize := 2 + len(binary.AppendUvarint(nil, uint64(headSize))) + headSize + 2*checkSize
	end := r.Size() - int64(frameSize)
	if end < int64(len(signature)) {
		return nil
	}
	frame := make([]byte, frameSize)
	if n, _ := r.ReadAt(frame, end); n < frameSize {
		return nil
	}
	head := frame[frameSize-checkSize-headSize:][:headSize]
	if want, _ := appendFrame(nil, end, tagEnd, head, 0); !slices.Equal(frame, want) {
		return nil
	}
	var offsets []int64
	p := newParser(head[:length])
	for offset := int64(0); len(p.Rest) > 0; {
		if len(offsets)+1 == maxIndexed {
			return nil // it may not be complete
		}
		offset += int64(p.Uint(uint64(end - offset)))
		offsets = append(offsets, offset)
	}
	if p.Err() != nil {
		return nil
	}
	return append(offsets, end)
}
