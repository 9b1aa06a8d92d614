package format

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"github.com/tarc-project/tarc/internal/frame"
)

const maxIndexed = frame.MaxIndexed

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
	size, buffer := r.Size(), make([]byte, 64<<10)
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
	in := frame.NewFile(r, r.Size())
	if f := lastFrame(in); f.Exists() && f.Base() == 0 {
		return frame.ParseIndex(f.ReadHead(in), f.Offset)
	}
	return nil
}

// lastFrame returns the end frame that a file ends in, at whatever offset.
func lastFrame(in frame.Input) frame.Frame {
	const tail = 4 // enough for the length of any head
	b := in.Peek(in.Size()-checkSize-tail, tail)
	length, n := frame.IndexLength(b[:min(len(b), tail)])
	start := in.Size() - frame.Planned(0, tagEnd, length+n, 0).End()
	if f := (&frame.Finder{In: in}).Find(start, start+1, 0); f.Tag == tagEnd && f.End() == in.Size() {
		return f
	}
	return frame.Frame{}
}
