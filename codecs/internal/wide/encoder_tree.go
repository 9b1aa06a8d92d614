package wide

import (
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/online"
)

// arrange returns the binary tree of the leaves, and the nodes to spare in widening it.
// It also tells about how many tokens will walk it.
func (p *preset) arrange(v *vocabulary, tokens []words.Token, order online.Order) (binary *wordtree.Tree, spared []bool, walks int) {
	const stretch = 1 << 10
	symbols := uint32(len(v.leaves))
	every := 1 + len(tokens)/p.studied
	row, counts := pages.Make[uint32](len(tokens)/every + stretch)[:0], make([]uint32, symbols)
	var usual *routine
	if p.matching() {
		usual = new(routine)
	}
	for at := 0; at < len(tokens); at += stretch {
		studied := at/stretch%every == 0
		for i, t := range tokens[at:min(at+stretch, len(tokens))] {
			s := t.Symbol()
			if s >= symbols {
				s = 0
			}
			if usual != nil && usual.expects(s) && i%routineShare != 0 {
				continue
			}
			walks++
			if counts[s]++; studied {
				row = append(row, s)
			}
		}
	}
	if order == online.Context {
		for s, n := range counts {
			counts[s] = max(n/uint32(every), 1)
		}
	}
	binary = words.ArrangeList(v.list, row, counts, order, p.Clustering)
	return binary, spare(binary, counts), walks
}

// A routine tells the tokens that will probably be skimmed: those that followed
// the same three the last few times. The tree is better made without them, since
// its short paths then go to the tokens that walk it.
type routine struct {
	seen [1 << 16]uint16 // by hash, a symbol's low bits above how often it came in a row
	hash uint32
}

// routineShare is how many routine tokens count as one.
const routineShare = 16

func (r *routine) expects(symbol uint32) bool {
	slot, fresh := &r.seen[r.hash*keyMultiplier>>16], uint16(symbol)<<2
	r.hash = r.hash<<11 + symbol*keyMultiplier>>8
	times := *slot ^ fresh
	if times > 3 {
		*slot = fresh
	} else {
		*slot = fresh | min(times+1, 3)
	}
	return times == 3
}
