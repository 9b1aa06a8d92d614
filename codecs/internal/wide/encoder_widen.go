package wide

import (
	"math"

	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// Time goes by steps. A tree by context is uneven, so cutting it into nodes at
// every fourth level takes a seventh more of them than the best cuts do. Those
// are found from the leaves up: for each subtree and each number of children that
// it may take up in the node above, the fewest steps that its tokens need below.

// lightShare is the share of all tokens, as one in so many, below which a
// subtree's best cuts would save less than they cost to store.
const lightShare = 1 << 8

// A cutting is the best that can be done with a subtree.
type cutting struct {
	steps [lockstep.Children + 1]int64 // by the children that it takes up, from 1
	left  [lockstep.Children + 1]uint8 // how many of those go to its left half
	mass  int64
}

type cutter struct {
	binary   *wordtree.Tree
	counts   []uint32
	light    int64
	cuttings []cutting // by node
	spared   []bool
}

// spare returns, by node, the subtrees that are best made children as they are.
func spare(binary *wordtree.Tree, counts []uint32) []bool {
	c := cutter{binary: binary, counts: counts, cuttings: make([]cutting, len(binary.Left)), spared: make([]bool, len(binary.Left))}
	c.light = c.weigh(0, binary.Order).mass / lightShare
	c.mark(0, len(binary.Order), 1)
	return c.spared
}

// weigh returns the cutting of the subtree that has these leaves.
func (c *cutter) weigh(node uint32, leaves []uint32) *cutting {
	if len(leaves) == 1 {
		return &cutting{mass: int64(c.counts[leaves[0]])}
	}
	k := c.binary.Left[node]
	left, right, own := *c.weigh(node+1, leaves[:k]), *c.weigh(node+k, leaves[k:]), &c.cuttings[node]
	for n := 2; n <= lockstep.Children; n++ {
		own.steps[n] = math.MaxInt64
		for i := 1; i < n; i++ {
			if steps := left.steps[i] + right.steps[n-i]; steps < own.steps[n] {
				own.steps[n], own.left[n] = steps, uint8(i)
			}
		}
	}
	own.mass = left.mass + right.mass
	own.steps[1] = own.mass + own.steps[lockstep.Children]
	return own
}

// mark follows the best cutting of a subtree that takes up so many children.
func (c *cutter) mark(node uint32, leaves, children int) {
	if leaves == 1 {
		return
	}
	own, k := &c.cuttings[node], c.binary.Left[node]
	if children == 1 {
		if c.spared[node], children = true, lockstep.Children; own.mass < c.light {
			return
		}
	}
	left := int(own.left[children])
	c.mark(node+1, int(k), left)
	c.mark(node+k, leaves-int(k), children-left)
}
