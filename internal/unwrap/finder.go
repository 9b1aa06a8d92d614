package unwrap

import (
	"bytes"
	"iter"
	"slices"

	"github.com/tarc-project/tarc/internal/deflate"
)

const (
	// A block is not divided unless unwrapping adds this share of the block size,
	// or one small wrapper in a full block would leave a tiny block behind.
	slackShare = 4
	// What is no more than this share of a block is too little for one of its own.
	tailShare = 8
	// A file is searched in slices of this share of a block, between which the
	// block may end, but of no less than minSlice.
	sliceShare = 16
	minSlice   = 64 << 10
	// minRoom lets a DEFLATE block be unwrapped even where blocks are tiny.
	minRoom = 4 << 20
)

// A Finder finds the wrappers in files, and divides them into blocks by their
// unwrapped size. What it finds depends only on the chunks that it is given.
type Finder struct {
	blockSize int
	inflater  deflate.Inflater
	scratch   []byte // the content of the latest step

	// The file being searched. Offsets are from its start.
	file     source
	offset   int64  // of its first byte in the chunk
	fed      int64  // the end of what it has been shown
	pending  []byte // the bytes before offset that it has yet to read
	more     bool   // it goes on in the next chunk
	leans    bool   // it has copies of what earlier files in the block have
	inflated int64  // all that its wrappers have given, kept or not

	// The block being gathered.
	block  []byte         // from its start to the end of the chunk
	origin int64          // the file's offset that is its start, perhaps negative
	nodes  []node         // of the files before, at offsets in the block
	grown  int64          // their growth
	seen   map[uint64]int // where the files and streams start that are unwrapped, by hash
}

// NewFinder returns a Finder for blocks of about blockSize bytes, unwrapped.
func NewFinder(blockSize int) *Finder { return &Finder{blockSize: blockSize} }

// A Chunk is the next bytes of some files, as many as would otherwise be a block.
type Chunk struct {
	Data []byte
	Cuts []int // where files start, in ascending order

	Continued bool // the first file goes on from the chunk before
	More      bool // the last goes on in the next
	// MayHold lets the end of such a file wait for its rest, to share a block
	// with it. The next chunk's Data must then start with what is in no plan.
	MayHold bool
}

// Find returns the plan for one block by itself. It unwraps until that has added
// room bytes, and leaves the rest as it is.
func Find(data []byte, cuts []int, room int) *Plan {
	for p := range NewFinder(len(data) + room).Divide(Chunk{Data: data, Cuts: cuts}) {
		return newPlan(data, len(data), p.nodes)
	}
	return &Plan{}
}

// Divide returns the plans of the blocks that c makes, in order. If there is
// little or nothing to unwrap, that is one plan for all of c.
func (f *Finder) Divide(c Chunk) iter.Seq[*Plan] {
	return func(yield func(*Plan) bool) {
		d := division{Finder: f, Chunk: c, yield: yield, most: max(f.blockSize, len(c.Data))}
		d.Continued, f.more, f.block = c.Continued && f.more, c.More, c.Data
		defer func() { f.block = nil }()
		if d.Continued {
			d.held = int(f.fed - f.offset)
			d.most = max(f.blockSize, len(c.Data)-d.held)
		}
		start := 0
		for _, end := range append(slices.Clip(c.Cuts), len(c.Data)) {
			if end > start && end <= len(c.Data) {
				if !d.addFile(start, end) {
					return
				}
				start = end
			}
		}
		d.endBlock(len(c.Data))
	}
}

// size returns the block's size so far, and how much of that is growth.
func (f *Finder) size() (total, grown int64) {
	grown = f.grown + f.file.growth()
	return f.file.pos - f.origin + grown, grown
}

// full reports whether the block should end. An empty one never does.
func (f *Finder) full() bool {
	total, grown := f.size()
	limit, taken := int64(f.blockSize), total-grown
	switch left := int64(len(f.block)) - taken; {
	case !f.more && left*tailShare*tailShare <= taken: // as little as a trailer
		return false
	case !f.more && left*tailShare <= taken, f.leans: // such a file cannot move to the next block
		limit += limit / 2
	}
	return f.fed > f.origin && total >= limit && grown > int64(f.blockSize/slackShare)
}

// room returns how much a step may add. A block is full well before that is nothing.
func (f *Finder) room() int {
	_, grown := f.size()
	return int(min(int64(f.blockSize)+max(int64(f.blockSize), minRoom)-grown, maxHeld))
}

// A division is the work of a Finder on one chunk.
type division struct {
	*Finder
	Chunk
	yield func(*Plan) bool

	held  int // bytes at the start that the chunk before had too
	most  int // bytes in a block, before unwrapping
	start int // of the block
}

// addFile adds the bytes that one file has in the chunk. It reports whether to go on.
func (d *division) addFile(start, end int) bool {
	data := d.Data[start:end]
	continued, more := d.Continued && start == 0, d.More && end == len(d.Data)
	whole := !continued && !more
	if !continued {
		d.beginFile()
	}
	if whole && d.addCopy(start-d.start, data) {
		return true
	}
	all := view{data, d.offset, !more}
	if len(d.pending) > 0 {
		all.data, all.base = slices.Concat(d.pending, data), d.offset-int64(len(d.pending))
	}
	toChunk := int64(start) - d.offset // from an offset in the file
	divided := continued && d.held > 0
	for !d.search(all, toChunk) {
		at := start
		if start <= d.start || d.leans { // or else the file starts the next block
			cut := min(d.file.pos, d.fed)
			if cut <= d.origin {
				cut = d.fed
			}
			d.takeNodes(cut)
			at, divided = int(cut+toChunk), true
		}
		if d.start == 0 && d.held == 0 && losesRepeats(d.Data, at) {
			d.nodes, d.more = nil, false
			d.endBlock(len(d.Data))
			return false
		}
		if !d.endBlock(at) {
			return false
		}
	}
	if d.offset = all.end(); divided && more && d.MayHold {
		d.offset = d.origin
		d.keepPending(all)
		return false
	}
	d.keepPending(all)
	if d.takeNodes(d.offset) && whole && !divided {
		d.remember(start-d.start, data)
	}
	// The end of a divided file has its block to itself. If it had to be packed
	// again for the sake of another file, the start of its stream would be lacking.
	return !divided || d.endBlock(end)
}

func (f *Finder) beginFile() {
	f.file = source{finder: f, frames: append(f.file.frames[:0], frame{format: unknown, end: endless})}
	f.offset, f.fed, f.pending, f.inflated, f.leans = 0, 0, nil, 0, false
}

// search shows the file its bytes. It reports whether they all fit the block.
func (d *division) search(all view, toChunk int64) bool {
	d.origin = int64(d.start) - toChunk
	end := min(all.end(), d.origin+int64(d.most))
	for {
		d.file.advance(all.upTo(d.fed))
		switch {
		case d.fed == all.end() && (d.file.pos >= d.fed || !d.full()):
			return true
		case d.fed >= end || d.full():
			return false
		}
		d.fed = min(d.fed+int64(max(d.blockSize/sliceShare, minSlice)), end)
	}
}

// keepPending saves what the file has yet to read of the bytes that will not come again.
func (d *division) keepPending(all view) {
	if d.pending = nil; !all.last && d.file.pos < d.offset {
		d.pending = bytes.Clone(all.upTo(d.offset).from(d.file.pos))
	}
}

// takeNodes adds to the block what the file has before an offset, and reports
// whether there was anything.
func (d *division) takeNodes(end int64) bool {
	nodes := shift(d.file.collect(end), -d.origin)
	d.nodes, d.grown = append(d.nodes, nodes...), d.grown+growth(nodes)
	return len(nodes) > 0
}

// endBlock hands over the block that ends at an offset in the chunk, unless it
// is empty. It reports whether to go on.
func (d *division) endBlock(end int) bool {
	if end == d.start {
		return true
	}
	p := newPlan(d.block, end-d.start, d.nodes)
	d.start, d.block, d.nodes, d.grown, d.seen = end, d.Data[end:], nil, 0, nil
	return d.yield(p)
}
