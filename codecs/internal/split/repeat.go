package split

import "github.com/tarc-project/tarc/internal/repeats"

const (
	minRepeat = repeats.MinSize
	// A fast codec finds a few repeats as cheaply by itself, and a search can
	// pass over more of a block that has no copies. So unless all are asked for,
	// they are cut only if they have this size and one part in so many of what
	// is left of a block without its identical files.
	worthwhileSize, worthwhileShare = 256 << 10, 8
)

// findRepeats returns the long repeats that start in the pieces, and whether
// those in data that is not packed are to be cut out too.
func (c *cutter) findRepeats() (found []repeats.Repeat, all bool) {
	var f repeats.Finder
	left, copied := 0, 0
	for i := 0; i < len(c.pieces); {
		p := c.pieces[i]
		for i++; i < len(c.pieces) && (c.pieces[i].distance == 0) == (p.distance == 0); i++ {
			p.end = c.pieces[i].end
		}
		if p.distance == 0 {
			f.Scan(c.src, p.start, p.end)
			left += p.end - p.start
		}
	}
	for _, r := range f.Found {
		copied += r.Size()
	}
	return f.Found, c.Repeats || copied >= max(worthwhileSize, left/worthwhileShare)
}

// cutRepeats replaces what is repeated of the pieces with copies. It keeps the
// cuts an even distance from a piece's start, for the sake of UTF-16.
func (c *cutter) cutRepeats() {
	found, all := c.findRepeats()
	pieces := c.pieces
	c.pieces = nil
	for _, p := range pieces {
		for len(found) > 0 && found[0].Start < p.end {
			r := found[0]
			start, end := max(r.Start, p.start), min(r.End, p.end)
			if isUTF16(p.class.Encoding) {
				start, end = start+(start-p.start)&1, end-(end-p.start)&1
			} else if p.class.Kind == Text {
				start, end = trimToLines(c.src, start, end, r.Distance)
			}
			if p.distance == 0 && p.class.Kind != Framing && (all || p.class.Kind == Packed) && end-start >= minRepeat {
				before := p
				before.end, p.start = start, end
				c.add(before)
				c.add(piece{start: start, end: end, distance: r.Distance})
			}
			if r.End > p.end {
				break
			}
			found = found[1:]
		}
		c.add(p)
	}
}
