package mix

import (
	"slices"
	"unsafe"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// A scout runs a few tokens ahead of the encoder and asks for the memory that
// it will need, since most of the time would otherwise go on waiting for it. A
// scout has no effect on the payload.
type scout struct {
	history
	supply   supply
	tokens   []token // those not yet seen
	words    *predictor
	contexts contextSet
	matcher  *matcher
	runs     runs
	slots    [2][2]*uint32 // of each match, for the last two tokens
}

// scoutLead is how many tokens ahead a scout runs: about a microsecond.
const scoutLead = 4

func newScout(c *tokenCoder, tokens []token) *scout {
	s := &scout{history: c.history, supply: c.supply, tokens: tokens, words: c.words, matcher: c.matcher}
	if c.matcher != nil {
		s.runs = c.matcher.runs
	}
	s.contexts = contextSet{c.words.contexts.recipes, slices.Clone(c.words.contexts.values)}
	for range scoutLead {
		s.step()
	}
	return s
}

func (s *scout) step() {
	if len(s.tokens) == 0 {
		return
	}
	if len(s.tokens) > scoutLead {
		engine.Touch(unsafe.Pointer(s.supply.entry(s.tokens[scoutLead].symbol())))
	}
	t := s.tokens[0]
	s.tokens = s.tokens[1:]
	s.contexts.compute(&s.features)
	e := s.supply.take(t.symbol(), &s.history)
	s.words.prefetch(s.contexts.values, e.path)
	s.meet(e, t.symbol() == s.supply.escape)
	s.setGap(t.shape().gap())
	s.finish(e, t.shape().letterCase())
	if s.matcher != nil {
		s.seekMatches(t.symbol())
	}
}

// seekMatches asks for each match's next slot, and for the place in the window
// that an earlier slot, which has arrived by now, points to.
func (s *scout) seekMatches(symbol uint32) {
	s.runs.push(symbol)
	for i := range s.slots {
		if m := &s.matcher.matches[i]; m.table != nil {
			if old := s.slots[i][0]; old != nil {
				engine.Touch(unsafe.Pointer(s.matcher.token(*old & positionMask)))
			}
			slot, _ := m.slot(s.runs.hashes[i])
			engine.Touch(unsafe.Pointer(slot))
			s.slots[i] = [2]*uint32{s.slots[i][1], slot}
		}
	}
}
