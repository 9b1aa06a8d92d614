package mix

import (
	"slices"
	"unsafe"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
)

// A prefetcher runs a few tokens ahead of the encoder and asks for the memory that
// it will need, since most of the time would otherwise go on waiting for it. It
// has no effect on the payload.
type prefetcher struct {
	words.History
	cursor   words.Cursor
	tokens   []words.Token // those not yet seen
	symbols  *predict.Predictor
	contexts engine.Contexts
	matches  *words.MatchPrefetcher // nil without a matcher
}

// prefetchLead is how many tokens ahead a prefetcher runs: about a microsecond.
const prefetchLead = 4

func newPrefetcher(c *tokenCoder, tokens []words.Token) *prefetcher {
	s := &prefetcher{History: c.History, cursor: c.cursor, tokens: tokens, symbols: c.symbols}
	if c.matcher != nil {
		s.matches = c.matcher.Prefetcher()
	}
	s.contexts = engine.Contexts{Recipes: c.symbols.Contexts.Recipes, Values: slices.Clone(c.symbols.Contexts.Values)}
	for range prefetchLead {
		s.step()
	}
	return s
}

// step moves on by a token. It works out the contexts as the coder will, but for
// the matches' guesses, which it cannot know: those buckets are asked for in vain.
func (s *prefetcher) step() {
	if len(s.tokens) == 0 {
		return
	}
	if len(s.tokens) > prefetchLead {
		engine.Touch(unsafe.Pointer(s.cursor.Of(s.tokens[prefetchLead].Symbol())))
	}
	t := s.tokens[0]
	s.tokens = s.tokens[1:]
	s.contexts.Compute(&s.Features)
	e := s.cursor.Take(t.Symbol(), &s.History)
	s.symbols.PrefetchPath(s.contexts.Values, e.Path)
	s.Meet(e, t.Symbol() == s.cursor.Escape)
	s.SetGap(t.Shape().Gap())
	s.Finish(e, t.Shape().Case())
	if s.matches != nil {
		s.matches.Push(t.Symbol())
	}
}
