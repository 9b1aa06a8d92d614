package format

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/tarc-project/tarc/internal/frame"
)

// joinBelow is the size of payload up to which a frame goes out in one write.
const joinBelow = 64 << 10

var errClosed = errors.New("the archive is closed")

// A Writer writes an archive front to back, without seeking or buffering. Its
// first error sticks.
type Writer struct {
	w      io.Writer
	offset int64
	index  index
	order  sequence
	guard  *guard // nil without recovery data
	copies bool   // the extension for those has been written
	err    error
}

// NewWriter returns a Writer that writes to w. The signature goes out with
// the first frame.
func NewWriter(w io.Writer) *Writer {
	return &Writer{w: w}
}

// WriteChunk writes a chunk and its payload.
func (w *Writer) WriteChunk(c *Chunk, payload []byte) error {
	if w.err == nil {
		w.err = c.check(len(payload))
	}
	if w.err == nil {
		w.err = w.order.admit(c)
	}
	if w.err != nil {
		return w.err
	}
	head := c.head()
	w.announce(head)
	if !w.copies && needsCopies(c.Records) {
		w.copies = true
		w.add(tagRequired, []byte(copiesExtension+"\x00"), nil)
	}
	w.add(byte(c.Role), head, payload)
	return w.err
}

// put writes a frame, and lists it in the index if it starts a block.
func (w *Writer) put(tag byte, head, payload []byte) {
	if offset := w.frame(tag, head, payload); Role(tag) == Whole || Role(tag) == Live {
		w.index.add(offset)
	}
}

// Close writes the end frame. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.err == nil && w.order.open {
		w.err = errUnfinished
	}
	if w.guard != nil {
		w.closeGuarded()
	} else {
		w.frame(tagEnd, w.index.head(), nil)
	}
	if w.err != nil {
		return w.err
	}
	w.err = errClosed
	return nil
}

const errUnfinished = invalid("the last file is unfinished")

// frame writes a frame, and returns its offset.
func (w *Writer) frame(tag byte, head, payload []byte) int64 {
	var b []byte
	if w.offset == 0 {
		b = []byte(signature)
	}
	offset := w.offset + int64(len(b))
	b, sum := frame.AppendHead(b, offset, tag, head, len(payload))
	if len(payload) < joinBelow {
		b = append(b, payload...)
	} else {
		w.write(b)
		w.write(payload)
		b = nil
	}
	if len(payload) > 0 {
		b = binary.LittleEndian.AppendUint32(b, frame.Extend(sum, payload))
	}
	w.write(b)
	return offset
}

// write writes bytes that recovery data is to protect, if there is any.
func (w *Writer) write(b []byte) {
	if w.guard != nil && w.err == nil {
		w.guard.Add(b)
	}
	w.send(b)
}

func (w *Writer) send(b []byte) {
	if w.err != nil {
		return
	}
	n, err := w.w.Write(b)
	if err == nil && n < len(b) {
		err = io.ErrShortWrite
	}
	w.offset, w.err = w.offset+int64(n), err
}
