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

// stretches returns the runs of pieces that are not copies, and are all packed
// or all not.
func (c *cutter) stretches() (all []piece) {
	for _, p := range c.pieces {
		switch n := len(all) - 1; {
		case p.distance != 0:
		case n >= 0 && all[n].end == p.start && (all[n].class.Kind == Packed) == (p.class.Kind == Packed):
			all[n].end = p.end
		default:
			all = append(all, p)
		}
	}
	return all
}

// worthwhile estimates whether enough repeats in the stretches that are not packed.
func (c *cutter) worthwhile(stretches []piece) bool {
	var s repeats.Sampler
	samples, hits := 0, 0
	for _, p := range stretches {
		if p.class.Kind == Packed {
			continue
		}
		for at := (p.start + repeats.Spacing - 1) / repeats.Spacing * repeats.Spacing; at < p.end; at += repeats.Spacing {
			if samples++; s.Repeats(c.src, at) {
				hits++
			}
		}
	}
	return hits >= max(worthwhileSize/repeats.Spacing, samples/worthwhileShare)
}

// findRepeats returns the long repeats that start in the pieces.
func (c *cutter) findRepeats() []repeats.Repeat {
	var f repeats.Finder
	stretches := c.stretches()
	all := c.Repeats || c.worthwhile(stretches)
	for _, p := range stretches {
		if p.class.Kind == Packed {
			f.Skim(c.src, p.start, p.end)
		} else if all {
			f.Scan(c.src, p.start, p.end)
		}
	}
	return f.Found
}

// cutRepeats replaces what is repeated of the pieces with copies. It keeps the
// cuts an even distance from a piece's start, for the sake of UTF-16.
func (c *cutter) cutRepeats() {
	found, pieces := c.findRepeats(), c.pieces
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
			if p.distance == 0 && p.class.Kind != Framing && end-start >= minRepeat {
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
