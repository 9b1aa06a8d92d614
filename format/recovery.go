package format

import (
	"bytes"
	"errors"
	"io"

	"github.com/tarc-project/tarc/internal/recovery"
)

// minLastGroup is how much must follow a full group before it is ended. A last
// group of a few bytes would have too little parity to mend a cut end.
const minLastGroup = recovery.Stretch / 2

// A guard is what a Writer needs to add recovery data.
type guard struct {
	*recovery.Encoder
	held     []heldFrame // those that follow a full group
	heldSize int
}

type heldFrame struct {
	tag           byte
	head, payload []byte
}

// NewRecoveryWriter is like NewWriter, but adds recovery data of the given percent
// of the archive's size, from 0 for none up to 100. Such a Writer may hold chunks
// back, until Flush or Close.
func NewRecoveryWriter(w io.Writer, percent float64) *Writer {
	writer := NewWriter(w)
	if !(percent >= 0 && percent <= 100) {
		writer.err = errors.New("recovery data must be from 0 to 100 percent")
	} else if percent > 0 {
		writer.guard = &guard{Encoder: recovery.NewEncoder(recovery.ShareOf(percent))}
	}
	return writer
}

// Flush writes the chunks that have been held back, if any.
func (w *Writer) Flush() error {
	if w.guard != nil && len(w.guard.held) > 0 {
		w.seal(nil)
		w.release()
	}
	return w.err
}

// announce starts the recovery data, if there is to be any and nothing is written yet.
func (w *Writer) announce(head []byte) {
	if w.guard != nil && w.offset == 0 {
		w.frame(tagOptional, w.guard.Lead(head), nil)
	}
}

// add writes a frame, or holds it until it is known which group it is in.
func (w *Writer) add(tag byte, head, payload []byte) {
	g := w.guard
	if g == nil || !g.Full() {
		w.put(tag, head, payload)
	} else if g.heldSize += len(head) + len(payload) + heldCost; g.heldSize < minLastGroup {
		g.held = append(g.held, heldFrame{tag, head, bytes.Clone(payload)})
	} else {
		w.seal(nil)
		w.release()
		w.put(tag, head, payload)
	}
}

// heldCost is about what a frame takes beside its head and payload.
const heldCost = 16

func (w *Writer) release() {
	for _, f := range w.guard.held {
		w.put(f.tag, f.head, f.payload)
	}
	w.guard.held, w.guard.heldSize = nil, 0
}

// seal writes the recovery data of a group and, if it is given an index, the end frame.
func (w *Writer) seal(index []byte) {
	var frames []byte
	if w.err == nil {
		frames, w.err = w.guard.Seal(index)
	}
	w.send(frames)
}

// closeGuarded writes the last group, which has the chunks that were held back.
func (w *Writer) closeGuarded() {
	w.announce(w.index.head())
	w.release()
	w.seal(w.index.head())
}

// Recovery returns the percent of recovery data that the archives so far say they
// have: the most, if they differ, and 0 for none.
func (s *Scanner) Recovery() float64 { return s.share.Percent() }
