package deflate

import (
	"context"
	"slices"
)

// A block is first coded with the profile of the one before, which is nearly
// always right. If that guesses wrong, other profiles are tried on a sample of
// the block, and if one does better the block is coded again.

const (
	// sampleTokens is enough to tell neighbouring levels apart.
	sampleTokens = 3000

	// sampleBytes keeps a trial short where the tokens are long.
	sampleBytes = 32 << 10

	// recentProfiles is about how many encoders the files of one folder come from.
	recentProfiles = 6

	// fewestTokens is the size of a block too small to tell anything from.
	fewestTokens = 16

	// Where no profile fits, trying them all for each block would take most of
	// the time. So trials that gain little are paid from a credit, in bytes
	// parsed, which grows with the text and with the wrong guesses.
	maxCredit     = 1 << 20
	bytesToCredit = 8
	creditPerMiss = 16
	indexedToCost = 8 // filling the window is that much faster than parsing

	// Wrong guesses that cost less than a search for a better profile is worth:
	// so many in a block, and fewer than one in so many tokens.
	fewMisses, rareMisses = 8, 1024
)

// A fitter tries profiles.
type fitter struct {
	parser parser
	credit int
	recent []profile // that were chosen, the latest last
}

func (f *fitter) reset() { f.credit, f.recent = maxCredit, f.recent[:0] }

func (f *fitter) remember(p profile) {
	f.recent = append(slices.DeleteFunc(f.recent, func(q profile) bool { return q == p }), p)
	f.recent = slices.Delete(f.recent, 0, max(0, len(f.recent)-recentProfiles))
}

// fitFirstPiece codes the start of a Huffman block with a profile that suits it.
func (s *splitter) fitFirstPiece(f frame, h *header) error {
	current, pos, started := s.blocks.profile, s.parser.pos, s.started
	fits := s.mayChange() && len(s.piece.tokens) >= fewestTokens
	if fits {
		s.saved = s.model
	}
	if err := s.firstPiece(f, current, h, &s.piece); err != nil {
		return err
	}
	size, credit := s.parser.pos-pos, &s.fitter.credit
	*credit = min(*credit+size/bytesToCredit+s.piece.misses*creditPerMiss, maxCredit)
	// Half of the credit is kept for the starts of runs, where encoders change.
	if !fits || s.piece.misses == 0 || started >= 0 && *credit < maxCredit/2 {
		return nil
	}
	best := s.fitter.fit(&s.recipe, h, &s.piece, pos)
	if best == current {
		return nil
	}
	s.fitter.remember(best)
	s.model, s.parser.pos, s.started = s.saved, pos, started
	return s.firstPiece(f, best, h, &s.piece)
}

// A trial is a sample, and the best profile for it so far.
type trial struct {
	ctx           context.Context
	parser        *parser
	window, plain []byte
	header        *header

	pos            int     // of the first of the tokens
	before, sample []token // the former only fill the window

	best   profile
	misses int // what another must stay below
	cost   int
}

// fit returns the best profile for c, which is at pos and has wrong guesses.
func (f *fitter) fit(r *recipe, h *header, c *piece, pos int) profile {
	t := trial{ctx: c.ctx, parser: &f.parser, window: r.window, plain: r.plain, header: h}
	defer func() { f.parser.window, f.parser.plain = nil, nil }()
	t.cut(c, pos)
	current := r.blocks.profile

	// A wrong profile soon fails to be exact, so the likely ones are free to try.
	t.best, t.misses = current, 1
	for _, p := range knownProfiles[:commonProfiles] {
		t.try(p)
	}
	if t.best != current || c.misses < min(fewMisses, len(c.tokens)/rareMisses) {
		return t.best
	}

	before := t.count(current, len(t.sample))
	t.misses = before - before/16 // a change has its cost, and a sample its luck
	for _, p := range slices.Backward(f.recent) {
		t.try(p)
	}
	if f.credit > 0 {
		t.tryAll(gather(c.tokens))
		if t.misses >= before/2 {
			f.credit -= t.cost
		}
	}
	return t.best
}

func (t *trial) tryAll(seen evidence) {
	for _, p := range knownProfiles {
		if p.key == 4 {
			p.shortest, p.far = seen.shortest, seen.far
		}
		t.try(p)
	}
	for _, vary := range variations {
		p := t.best
		vary(&p, &seen)
		t.try(p)
	}
	// A plan is slow, and cannot gain much on few misses.
	if t.misses > len(t.sample)/32 {
		t.try(planProfile)
	}
}

// cut takes a sample that has the last wrong guess of c, as the window is fullest
// there.
func (t *trial) cut(c *piece, pos int) {
	end := min(len(c.tokens), max(c.lastMiss+1, sampleTokens/4))
	from := reachBack(c.tokens[:end], sampleTokens, sampleBytes)
	first := reachBack(c.tokens[:from], from, WindowSize)
	for _, passed := range c.tokens[:first] {
		pos += passed.length()
	}
	t.pos, t.before, t.sample = pos, c.tokens[first:from], c.tokens[from:end]
}

// reachBack returns the index from which the last tokens number count, or stand
// for size bytes.
func reachBack(tokens []token, count, size int) int {
	i := len(tokens)
	for ; i > 0 && count > 0 && size > 0; i, count = i-1, count-1 {
		size -= tokens[i-1].length()
	}
	return i
}

// try makes p the best if it guesses wrong less often.
func (t *trial) try(p profile) {
	if t.misses == 0 || p == t.best || !p.valid() || t.ctx.Err() != nil {
		return
	}
	if misses := t.count(p, t.misses); misses < t.misses {
		t.best, t.misses = p, misses
	}
}

// count returns how often p guesses wrong in the sample, up to most.
func (t *trial) count(p profile, most int) (misses int) {
	t.parser.start(p, t.window, t.plain, t.pos)
	if p.rule == cheapest {
		t.parser.reprice(t.header)
	}
	for _, actual := range t.before {
		t.parser.advance(actual)
	}
	from := t.parser.pos
	for i, actual := range t.sample {
		if t.parser.guess().first != actual&^roundabout {
			// One that falls well behind the pace will not catch up.
			if misses++; misses >= most || misses > fewMisses+most*i/len(t.sample)*5/4 {
				misses = most
				break
			}
		}
		t.parser.advance(actual)
	}
	t.cost += min(from, WindowSize)/indexedToCost + t.parser.pos - from + batch
	return misses
}
