package deflate

import "github.com/tarc-project/tarc/internal/fault"

// maxPiece is the most tokens that are held at once. A block with more comes in
// several pieces.
const maxPiece = 1 << 16

// A model is all that a recipe has learnt so far. Copying it saves it.
type model struct {
	coder
	blocks blockModel
	tokens tokenModel
	codes  codeModel
}

type blockModel struct {
	offset, before, after number // the bits around a run

	last, isStored, isFixed [dynamic + 2]chance // by the kind before, if any
	final                   chance
	padding                 number

	// By whether the block is stored.
	toEnd    [2][2]chance // and by whether it is the last
	sameSize [2]chance
	size     [2]number
	lastSize [2]int

	newProfile, formerProfile chance
	sameSetting               [settingCount]chance
	setting                   number
	profile, former           profile
}

// A recipe is what splitting and joining have in common.
type recipe struct {
	model
	parser parser

	// Of the current run.
	window, plain []byte
	started       int // where the parser last started, or -1
	kindBefore    int

	census     census
	forest     forest
	candidates []token
}

// reset forgets all that was learnt.
func (r *recipe) reset(c coder) {
	r.model = model{coder: c}
	r.blocks.profile, r.blocks.former = firstProfile, firstProfile
	r.release()
}

// firstProfile is that of zlib's default level.
var firstProfile = profile{
	rule: longer, key: 3, hashBits: 15, reach: 32505, shortest: 3, far: 4096,
	depth: 128, nice: 128, lazy: 16, good: 8, insert: maxMatch, survey: 256,
}

// begin starts a run, and codes the bits of its first byte that come before it.
func (r *recipe) begin(window, plain []byte, offset, before int) (int, int) {
	r.window, r.plain = lastWindow(window), plain
	r.parser.pos, r.started, r.kindBefore = len(r.window), -1, int(dynamic)+1
	if offset = r.number(&r.blocks.offset, offset); offset > 0 {
		return offset, r.number(&r.blocks.before, before)
	}
	return 0, 0
}

// release lets go of the caller's slices.
func (r *recipe) release() {
	r.window, r.plain, r.parser.window, r.parser.plain = nil, nil, nil, nil
}

// rest returns the plain text that no token has stood for yet.
func (r *recipe) rest() []byte { return r.plain[r.parser.pos-len(r.window):] }

// A frame is what is said of every block first.
type frame struct {
	kind        blockKind
	last, final bool // of the run, and of the stream
}

func (r *recipe) frame(f frame) frame {
	m, before := &r.blocks, r.kindBefore
	switch {
	case r.flag(&m.isStored[before], f.kind == stored):
		f.kind = stored
	case r.flag(&m.isFixed[before], f.kind == fixed):
		f.kind = fixed
	default:
		f.kind = dynamic
	}
	f.last = r.flag(&m.last[before], f.last)
	f.final = f.last && r.flag(&m.final, f.final)
	r.kindBefore = int(f.kind)
	return f
}

// untilEnd is the size of what takes all the text that is left.
const untilEnd = -1

// size codes the bytes of a stored block or the tokens of a piece.
func (r *recipe) size(f frame, n int) int {
	m, i := &r.blocks, digit(f.kind == stored)
	if r.flag(&m.toEnd[i][digit(f.last)], n == untilEnd) {
		return untilEnd
	}
	if r.flag(&m.sameSize[i], n == m.lastSize[i]) {
		return m.lastSize[i]
	}
	// Empty blocks come between full ones, where the encoder was flushed.
	if n = r.number(&m.size[i], n); n > 0 {
		m.lastSize[i] = n
	}
	return n
}

// mayChange reports whether a Huffman block that starts here says its profile.
// A new one means indexing the window again, so it cannot come often.
func (r *recipe) mayChange() bool {
	return r.started < 0 || r.parser.pos-r.started >= min(r.parser.pos, WindowSize)/2
}

// profile codes the profile of a Huffman block, and readies the parser for it.
func (r *recipe) profile(p profile) error {
	if !r.mayChange() {
		return nil
	}
	m := &r.blocks
	changed := r.flag(&m.newProfile, p != m.profile)
	if changed {
		if r.flag(&m.formerProfile, p == m.former) {
			p = m.former
		} else if !r.settings(&p) {
			return fault.Corrupt("a DEFLATE recipe has impossible settings")
		}
		m.profile, m.former = p, m.profile
	}
	if changed || r.started < 0 {
		r.started = r.parser.pos
		r.parser.start(m.profile, r.window, r.plain, r.started)
	}
	return nil
}

func (r *recipe) settings(p *profile) bool {
	m := &r.blocks
	old := m.profile.settings()
	for i, s := range p.settings() {
		if r.flag(&m.sameSetting[i], *s.value == *old[i].value) {
			*s.value = *old[i].value
		} else if *s.value = r.number(&m.setting, *s.value); *s.value < s.least || *s.value > s.most {
			return false
		}
	}
	return p.valid()
}

// firstPiece codes a Huffman block up to the end of its first piece: the profile,
// the tokens, and the header if it is dynamic. The header comes after the tokens,
// which predict it, unless the parser needs it to predict them.
func (r *recipe) firstPiece(f frame, p profile, h *header, c *piece) error {
	if err := r.profile(p); err != nil {
		return err
	}
	text, plans := r.rest(), r.parser.rule == cheapest
	if plans {
		if f.kind == dynamic {
			if err := r.header(h, nil); err != nil {
				return err
			}
		}
		r.parser.reprice(h)
	}
	if err := r.piece(f, c); err != nil || plans || f.kind != dynamic {
		return err
	}
	r.census.take(c.tokens, text)
	return r.header(h, &r.census)
}
