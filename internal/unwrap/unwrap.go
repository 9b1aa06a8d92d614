// Package unwrap reaches the text inside DEFLATE, base64 and quoted-printable,
// and wraps it again into the very same bytes. spec/unwrap.md defines what is
// stored.
//
// Packing has two halves. A [Finder] goes through files in order. It only decodes,
// which is quick, and so learns what is worth unwrapping and where blocks must
// end. It makes a [Plan] for each block. Then, for many blocks at once,
// [Plan.Flatten] lays out the unwrapped bytes for a codec, and [Plan.Describe]
// does the slow part: it finds out how to compress them again as they were.
//
// Unpacking is [Wrapping.Wrap]. Only what that computes is format, and nothing
// else here has to be right for a block to come back, since a writer runs it
// and compares before it keeps the result.
package unwrap

import (
	"context"

	"github.com/tarc-project/tarc/internal/deflate"
)

// The limits of the format.
const (
	// MaxDepth is how many wrappers may lie inside each other.
	MaxDepth = 4
	// MaxGrowth is how many times a block's size its wrappers may hold. Logs reach
	// 100, and a run of one byte 1,000.
	MaxGrowth = 256

	maxHeld = 1 << 30
)

// Limit returns the most that the wrappers in a block of size bytes may hold
// together, at all depths.
func Limit(size int) int { return int(min(MaxGrowth*int64(size), maxHeld)) }

// A Kind says what a piece of a block is made from. Its numbers are stored.
type Kind uint8

// The kinds. The last three are wrappers, whose content is pieces again.
const (
	plain Kind = iota // the next bytes of the flat block
	aside             // the next of those that are set aside at its end
	copied
	Deflate
	Base64
	Quoted
)

// String returns the name of a wrapper.
func (k Kind) String() string {
	return [...]string{"plain", "aside", "copy", "deflate", "base64", "quoted-printable"}[k]
}

// A node is a range of a file, or of a wrapper's content, that is to be unwrapped
// or is a copy.
type node struct {
	kind       Kind
	start, end int64
	content    []byte
	inner      []node // in the content

	distance int           // of a copy
	lineEnd  string        // of the soft breaks in quoted-printable
	from     deflate.Start // of a run of DEFLATE blocks
	to       deflate.End
}

// growth returns how many bytes longer the range is when it is unwrapped.
func (n *node) growth() int64 {
	return int64(len(n.from.Window)+len(n.content)) - (n.end - n.start) + growth(n.inner)
}

func growth(nodes []node) (total int64) {
	for i := range nodes {
		total += nodes[i].growth()
	}
	return total
}

// shift moves nodes by a distance, and returns them.
func shift(nodes []node, by int64) []node {
	for i := range nodes {
		nodes[i].start += by
		nodes[i].end += by
	}
	return nodes
}

type planKey struct{}

// WithPlan returns a context for one call of codecs.Encode, which then follows p
// and does not search the block itself. The plan travels so because it is no part
// of the public API.
func WithPlan(ctx context.Context, p *Plan) context.Context {
	return context.WithValue(ctx, planKey{}, p)
}

// PlanIn returns the plan that ctx carries, or nil.
func PlanIn(ctx context.Context) *Plan {
	p, _ := ctx.Value(planKey{}).(*Plan)
	return p
}
