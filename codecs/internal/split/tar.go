package split

import (
	"bytes"

	"github.com/tarc-project/tarc/internal/ustar"
)

const maxTarDepth = 3 // tar streams inside tar streams

// tar adds the headers and members of any tar stream between start and end,
// and returns where what is left begins. The stream may start or stop anywhere,
// since a block holds only a slice of a large one.
func (c *cutter) tar(start, end, depth int) int {
	framing := Class{Kind: Framing}
	for {
		at, h := ustar.Find(c.src[start:end])
		if at < 0 {
			return start
		}
		at += start
		c.classify(start, at)
		body := min(at+h.Length, end)
		stop := body + int(min(h.Size, int64(end-body)))
		if !h.IsFile() || stop-body < minPiece {
			c.add(piece{start: at, end: stop, class: framing})
		} else {
			c.add(piece{start: at, end: body, class: framing})
			c.entry(body, stop, depth+1)
		}
		start = end - len(bytes.TrimLeft(c.src[stop:end], "\x00"))
		c.add(piece{start: stop, end: start, class: framing})
	}
}
