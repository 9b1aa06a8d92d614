package unwrap

import (
	"context"
	"slices"

	"github.com/tarc-project/tarc/internal/deflate"
	"github.com/tarc-project/tarc/internal/pages"
)

const (
	// A block is left as it is unless one byte in leastShare is in a wrapper. It
	// would gain next to nothing, and a search could no longer skip it.
	leastShare = 1000
	// maxAside is the most bytes beside a DEFLATE stream that are taken for its
	// container's, and set aside with their like.
	maxAside = 2 << 10
)

// A Plan says what to unwrap in one block.
type Plan struct {
	Size int // of the block

	data  []byte // the block, and perhaps the byte after it, in which its last run ends
	nodes []node
}

func newPlan(data []byte, size int, nodes []node) *Plan {
	var wrapped int64
	for _, n := range nodes {
		wrapped += n.end - n.start
	}
	if wrapped*leastShare < int64(size) || held(nodes) > int64(Limit(size)) || int64(size)+growth(nodes) > int64(Limit(size)) {
		return &Plan{Size: size}
	}
	return &Plan{size, data, nodes}
}

// held returns what counts towards the Limit.
func held(nodes []node) (total int64) {
	for _, n := range nodes {
		total += int64(len(n.from.Window)+len(n.content)) + held(n.inner)
	}
	return total
}

// Unwraps reports whether there is anything to unwrap.
func (p *Plan) Unwraps() bool { return len(p.nodes) > 0 }

// FlatSize returns the size of the block when it is unwrapped.
func (p *Plan) FlatSize() int { return p.Size + int(growth(p.nodes)) }

// A Flat is a block unwrapped.
type Flat struct {
	Data []byte
	Cuts []int // where files and the contents of wrappers start and end
}

// Flatten unwraps the block, whose files start at cuts. The Wrapping still lacks
// its Recipe.
func (p *Plan) Flatten(cuts []int) (Flat, Wrapping) {
	f := flattener{Flat: Flat{Data: pages.Make[byte](p.FlatSize())[:0]}}
	f.pieces(p.data[:p.Size], p.nodes, cuts)
	w := Wrapping{Size: p.Size, Plain: len(f.Data), Aside: len(f.aside), Table: f.table}
	if len(f.aside) > 0 {
		f.cut()
		f.Data = append(f.Data, f.aside...)
	}
	return f.Flat, w
}

type flattener struct {
	Flat
	aside []byte
	table []byte

	// The piece that is not yet in the table, since the next may join it.
	kind Kind
	size int
}

// cut notes that something else starts.
func (f *flattener) cut() {
	if n := len(f.Cuts); n == 0 || f.Cuts[n-1] < len(f.Data) {
		f.Cuts = append(f.Cuts, len(f.Data))
	}
}

// pieces adds data, which has nodes in it and files that start at cuts.
func (f *flattener) pieces(data []byte, nodes []node, cuts []int) {
	at, afterDeflate := 0, false
	for at < len(data) {
		for len(cuts) > 0 && cuts[0] <= at {
			cuts, afterDeflate = cuts[1:], afterDeflate && cuts[0] < at
		}
		end, beforeDeflate := len(data), false
		if len(nodes) > 0 {
			end, beforeDeflate = int(nodes[0].start), nodes[0].kind == Deflate
		}
		if len(cuts) > 0 && cuts[0] <= end {
			end, beforeDeflate = cuts[0], false
		}
		if end > at {
			f.bytes(data[at:end], (afterDeflate || beforeDeflate) && end-at <= maxAside)
			at = end
			continue
		}
		n := &nodes[0]
		f.flush(false)
		f.node(n, data[n.start:n.end], int(n.end) == len(data))
		at, afterDeflate, nodes = int(n.end), n.kind == Deflate, nodes[1:]
	}
	f.flush(true)
}

func (f *flattener) bytes(data []byte, setAside bool) {
	kind := plain
	if setAside {
		kind, f.aside = aside, append(f.aside, data...)
	} else {
		f.cut()
		f.Data = append(f.Data, data...)
	}
	if kind != f.kind {
		f.flush(false)
	}
	f.kind, f.size = kind, f.size+len(data)
}

func (f *flattener) flush(last bool) {
	if f.size > 0 {
		f.head(f.kind, f.size, last)
		f.size = 0
	}
}

// head starts the row of a piece. The last one's size is implied.
func (f *flattener) head(kind Kind, size int, last bool) {
	if last {
		size = 0
	}
	f.table = appendNumbers(f.table, int(kind), size)
}

func (f *flattener) node(n *node, src []byte, last bool) {
	f.head(n.kind, len(src), last)
	var recipe []byte
	switch n.kind {
	case copied:
		f.table = appendNumbers(f.table, n.distance)
		return
	case Base64:
		recipe = describeBase64(src)
	case Quoted:
		recipe = describeQuoted(src, n.content, n.lineEnd)
	}
	if n.kind == Deflate {
		f.table = appendNumbers(f.table, len(n.content), len(n.from.Window))
		f.cut()
		f.Data = append(f.Data, n.from.Window...)
	} else {
		f.table = append(appendNumbers(f.table, len(n.content), len(recipe)), recipe...)
	}
	f.pieces(n.content, n.inner, nil)
}

// Describe returns the recipe for the block's DEFLATE streams. It takes about as
// long as it did to compress them, and may run beside Flatten.
func (p *Plan) Describe(ctx context.Context) ([]byte, error) {
	if !hasDeflate(p.nodes) {
		return nil, nil
	}
	var s deflate.Splitter
	if err := describe(ctx, &s, p.data, p.nodes); err != nil {
		return nil, err
	}
	return s.Recipe(), nil
}

func hasDeflate(nodes []node) bool {
	return slices.ContainsFunc(nodes, func(n node) bool { return n.kind == Deflate || hasDeflate(n.inner) })
}

// describe adds streams in the order in which they are wrapped: the inner first.
func describe(ctx context.Context, s *deflate.Splitter, data []byte, nodes []node) error {
	for _, n := range nodes {
		err := describe(ctx, s, n.content, n.inner)
		if err == nil && n.kind == Deflate {
			err = s.Add(ctx, data[n.start:], n.from, n.to, n.content)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Release lets go of the unwrapped content. The plan is of no use after that.
func (p *Plan) Release() { p.data, p.nodes = nil, nil }
