package recovery

import (
	"math"

	"github.com/tarc-project/tarc/internal/frame"
)

const (
	// Stretch is the size from which a group is full. The longest burst that can
	// be mended is the share of it, and writing and mending hold it in memory.
	Stretch = 32 << 20
	// minCopies leaves one between those at the two ends of the parity.
	minCopies = 3
	// usualCopies is as many as are worth having, where they cost little.
	usualCopies = 8
	// minParity mends a changed byte even across the border of two shards.
	minParity = 2
)

// An Encoder gathers the bytes of an archive, and makes their recovery data.
type Encoder struct {
	share   Share
	start   int64
	stretch []byte
}

// NewEncoder returns an Encoder for an archive of which nothing is written yet.
func NewEncoder(share Share) *Encoder { return &Encoder{share: share} }

// Lead returns the head of the first frame, given that of the first chunk.
func (e *Encoder) Lead(next []byte) []byte { return lead(e.share, next) }

// Add adds bytes that were written to the current group.
func (e *Encoder) Add(b []byte) {
	// Growing by a quarter at a time would leave four times as much garbage.
	if need := len(e.stretch) + len(b); need > cap(e.stretch) {
		e.stretch = append(make([]byte, 0, need+min(need, Stretch/2)), e.stretch...)
	}
	e.stretch = append(e.stretch, b...)
}

// Full reports whether the current group may end.
func (e *Encoder) Full() bool { return len(e.stretch) >= Stretch }

// Seal ends the group, and returns the frames to write. If there is an index, they
// end in the end frame that has it.
func (e *Encoder) Seal(index []byte) ([]byte, error) {
	g := group{share: e.share, start: e.start, size: int64(len(e.stretch))}
	if index != nil {
		g.endSize = int(frame.Planned(0, frame.End, len(index), 0).End())
	}
	g.choose()
	var end []byte
	if index != nil {
		end = frame.Append(nil, g.endOffset(), frame.End, index, nil)
	}
	stretch := e.stretch
	e.start, e.stretch = g.start+g.length(), e.stretch[:0]
	return g.protect(make([]byte, 0, g.length()-g.size), stretch, end)
}

// choose sets the size of shards, and the numbers of parity shards and copies.
// Small shards make up for more scattered hits, but each takes a sum in every copy.
func (g *group) choose() {
	size := g.size + int64(g.endSize)
	budget := (size*int64(g.share) + whole - 1) / whole
	// At this size, all the hits that can be mended spare a copy nine times in ten.
	spared := int64(math.Sqrt(float64(max(2*size, 40*budget))))
	// At this one the copies take a sixth of what the parity does.
	cheap := 80 * whole / int64(g.share)
	const fewest = 8 // shards of parity, before cheapness counts
	shard := max(spared, min(cheap, budget/fewest))
	g.shard = int((shard + unit - 1) / unit * unit)
	g.parity = max(g.shardsIn(budget), minParity)
	table := int64(frame.CheckSize * (g.data() + g.parity))
	g.copies = int(min(max(budget/12/table, minCopies), usualCopies))
}
