package disk

import (
	"io"
	"time"
)

const (
	// flushDelay is the longest that input waits to be flushed: short to a
	// reader's eye, and long enough that a burst of lines shares one chunk.
	flushDelay = 30 * time.Millisecond
	// liveBuffer is what a Linux pipe holds.
	liveBuffer = 64 << 10
)

type flushWriter interface {
	io.Writer
	Flush() error
}

// copyLive copies r to w, and flushes w whenever r leaves it waiting with
// content that is flushDelay old.
func copyLive(w flushWriter, r io.Reader) (int64, error) {
	type piece struct {
		data []byte
		err  error
	}
	pieces, done := make(chan piece), make(chan struct{})
	defer close(done)
	go func() {
		// Two buffers take turns: to receive one is to be done with the other.
		this, other := make([]byte, liveBuffer), make([]byte, liveBuffer)
		for err := error(nil); err == nil; this, other = other, this {
			var n int
			n, err = r.Read(this)
			select {
			case pieces <- piece{this[:n], err}:
			case <-done:
				return
			}
		}
	}()

	var total int64
	var due <-chan time.Time // nil while all is flushed
	for {
		var p piece
		select {
		case p = <-pieces:
		default:
			select {
			case p = <-pieces:
			case <-due:
				if err := w.Flush(); err != nil {
					return total, err
				}
				due = nil
				continue
			}
		}
		n, err := w.Write(p.data)
		total += int64(n)
		switch {
		case err != nil || p.err == io.EOF: //nolint:errorlint // a Reader ends with io.EOF itself
			return total, err
		case p.err != nil:
			return total, p.err
		case due == nil:
			due = time.After(flushDelay)
		}
	}
}
