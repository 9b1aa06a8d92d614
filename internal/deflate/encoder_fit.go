package deflate

import "context"

// A block is first coded with the profile of the one before, which is nearly
// always right. If that guesses wrong, other profiles are tried on a sample of
// the block, and if one does better the block is coded again.

const (
	// sampleTokens is enough to tell neighbouring levels apart.
	sampleTokens = 3000

	// sampleBytes keeps a trial short where the tokens are long.
	sampleBytes = 32 << 10

	// maxWait is the most blocks with wrong guesses that pass between trials.
	maxWait = 64
)

// patience spaces out the trials while they find nothing better, as with an
// encoder that no profile fits.
type patience struct {
	wait, waited int
	missRate     int // in 1024ths, when the last trial was made
}

// due reports whether a piece is worth a trial.
func (p *patience) due(c *piece) bool {
	if c.misses == 0 {
		p.wait /= 2
		return false
	}
	p.waited++
	rate := 1024 * c.misses / len(c.tokens)
	// Many more misses than before are a sign of another encoder.
	if p.waited <= p.wait && (c.misses < 8 || rate <= 2*p.missRate) {
		return false
	}
	p.waited, p.wait, p.missRate = 0, min(2*p.wait+1, maxWait), rate
	return true
}

// fitFirstPiece codes the start of a Huffman block with a profile that suits it.
func (s *splitter) fitFirstPiece(f frame, h *header) error {
	current, pos := s.blocks.profile, s.parser.pos
	if !s.mayChange() {
		return s.firstPiece(f, current, h, &s.piece)
	}
	s.saved = s.model
	started := s.started
	if err := s.firstPiece(f, current, h, &s.piece); err != nil || !s.fitter.due(&s.piece) {
		return err
	}
	best := s.fitter.fit(&s.recipe, h, &s.piece, pos)
	if best == current {
		return nil
	}
	s.model, s.parser.pos, s.started = s.saved, pos, started
	err := s.firstPiece(f, best, h, &s.piece)
	if rate := 1024 * s.piece.misses / len(s.piece.tokens); 2*rate <= s.fitter.missRate {
		s.fitter.patience = patience{missRate: rate}
	}
	return err
}

// A fitter tries profiles.
type fitter struct {
	patience
	parser parser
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
	misses int
}

// fit returns the best profile for c, which is at pos and has wrong guesses.
func (f *fitter) fit(r *recipe, h *header, c *piece, pos int) profile {
	t := trial{ctx: c.ctx, parser: &f.parser, window: r.window, plain: r.plain, header: h}
	t.cut(c, pos)
	current, seen := r.blocks.profile, gather(c.tokens)
	t.best, t.misses = current, len(t.sample)+1
	t.try(current)
	t.misses -= t.misses / 16 // a change has its cost, and a sample its luck
	t.try(r.blocks.former)
	for _, p := range knownProfiles {
		if p.key == 4 {
			p.shortest, p.far = min(seen.shortest, 9), seen.far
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
	f.parser.window, f.parser.plain = nil, nil
	return t.best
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
	if t.misses == 0 || !p.valid() || p == t.best && t.misses <= len(t.sample) || t.ctx.Err() != nil {
		return
	}
	t.parser.start(p, t.window, t.plain, t.pos)
	if p.rule == cheapest {
		t.parser.reprice(t.header)
	}
	for _, actual := range t.before {
		t.parser.advance(actual)
	}
	misses := 0
	for _, actual := range t.sample {
		if t.parser.guess().first != actual&^roundabout {
			if misses++; misses >= t.misses {
				return
			}
		}
		t.parser.advance(actual)
	}
	t.best, t.misses = p, misses
}
