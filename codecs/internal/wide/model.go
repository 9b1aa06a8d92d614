package wide

import (
	"cmp"
	"context"
	"unsafe"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/meter"
)

// The text is cut into lanes, which are coded side by side in rounds. A round
// takes each lane one step down the tree. For those that arrive at a leaf:
//
//  1. A flag says whether the word has its usual shape.
//  2. A step of another model codes the shapes that are not.
//  3. The lane takes its token in.
//  4. It skims: while a match is sure enough of the next token, one flag says
//     that it is right.
//  5. It starts the walk of its next word, and sits out a round while memory
//     brings its buckets.
//
// The same code encodes and decodes. What an encoder is to code lies in the text
// at each lane's place, where a decoder has zero.

// A lane is a stretch of the text.
type lane struct {
	history
	at, end uint32 // places in the text
	matches [2]match
	hits    uint32 // a bit for each token that had a guess: whether it was right

	// The places among the spelled words that a decoder has yet to use, or those
	// that an encoder has used.
	nextSpelled, endSpelled uint32
	spelled                 []uint32

	// The token under way.
	guess, other      token // the better match's, and the other's
	trust, otherTrust uint32
	verdict           uint32
	forecast          lockstep.Forecast // of that being right
	number            uint32
	shape             shape
	habit             *habit
	usual             lockstep.Forecast
}

// A model codes a text's tokens in either direction.
type model struct {
	*vocabulary
	coder     *lockstep.Coder
	text      []token
	lanes     [lockstep.MaxLanes]lane
	laneCount int
	walkers   *lockstep.Lanes
	words     []word // by number
	symbols   uint32 // how many of those are leaves
	err       error
	stopped   func() error // says why, if coding is not to go on

	paths, shapes *lockstep.Model
	habits        *[1 << 16]habit
	usuals        lockstep.Flags
	sureShape     int32 // the logit above which the usual shape gets a flag

	matching bool
	finders  [2]finder
	skims    lockstep.Flags
	sure     int32                     // likewise for a match's guess
	repeats  [2*trustLevels + 1]uint16 // the chances that a rare word is the one guessed
}

// newModel returns a model with room for so many spelled words. Its code method
// must be called, to free its tables.
func newModel(h *header, c *lockstep.Coder, text []token, v *vocabulary, spelled int) *model {
	m := &model{
		vocabulary: v, coder: c, text: text, laneCount: len(h.spelled), walkers: new(lockstep.Lanes), symbols: uint32(len(v.leaves)),
		paths: lockstep.New(v.tree, h.words, wordKinds), shapes: lockstep.New(lockstep.Flat(), h.shapes, shapeKinds),
		habits: new([1 << 16]habit), usuals: lockstep.NewFlags(h.usuals), sureShape: int32(h.sureShape) * sureUnit,
		matching: h.matching(), sure: int32(h.sure) * sureUnit,
	}
	m.words = make([]word, m.symbols, int(m.symbols)+spelled)
	for s := range m.symbols {
		m.words[s] = v.word(s)
	}
	next := uint32(0)
	for i := range m.laneCount {
		l := &m.lanes[i]
		l.at, l.end = share(len(text), i, m.laneCount), share(len(text), i+1, m.laneCount)
		l.nextSpelled, l.endSpelled = next, next+uint32(h.spelled[i])
		// A short run means most where it came last in the same file, so each lane finds only its own.
		next, l.matches[1].salt = l.endSpelled, uint64(i)<<20
		m.walkers[i].Features[laneNumber] = uint32(i)
	}
	if m.matching {
		m.skims = lockstep.NewFlags(h.skims)
		for i := range m.finders {
			m.finders[i] = newFinder(h.runs[i], h.finderBits, len(text))
		}
		for i := range m.repeats {
			m.repeats[i] = lockstep.Certain / 2
		}
	}
	return m
}

// share returns where lane i of n starts, among so many things.
func share(things, i, n int) uint32 { return uint32(int64(things) * int64(i) / int64(n)) }

// release frees the tables, and leaves no pointer into them for the collector to find.
func (m *model) release() {
	m.paths.Release()
	m.shapes.Release()
	for i := range m.finders {
		m.finders[i].memory.Release()
	}
	m.paths, m.shapes, m.finders = nil, nil, [2]finder{}
	for i := range m.lanes {
		m.lanes[i].matches = [2]match{}
	}
}

// checkEvery is how many rounds pass between looks at the context.
const checkEvery = 1 << 10

// code codes all the tokens, which stand for size bytes.
func (m *model) code(ctx context.Context, d meter.Direction, size int) error {
	defer m.release()
	m.stopped = func() error { return cmp.Or(m.err, m.coder.Err(), ctx.Err()) }
	told := 0
	for round, fresh, active := 0, m.start(1<<m.laneCount-1), uint32(0); fresh|active != 0; round++ {
		if round%checkEvery == 0 {
			if err := m.stopped(); err != nil {
				return err
			}
			left := 0
			for i := range m.laneCount {
				left += int(m.lanes[i].end - m.lanes[i].at)
			}
			done := size - int(share(size, left, len(m.text)))
			meter.Advance(ctx, d, done-told)
			told = done
		}
		deeper := m.paths.Step(m.coder, m.walkers, fresh, active)
		arrived := active &^ deeper
		if active, fresh = deeper|fresh, 0; arrived != 0 {
			m.arrive(arrived)
			fresh = m.start(arrived)
		}
	}
	meter.Advance(ctx, d, size-told)
	for i := range m.laneCount {
		if m.err == nil && m.lanes[i].nextSpelled != m.lanes[i].endSpelled {
			return errSpelled
		}
	}
	return cmp.Or(m.err, m.coder.Close())
}

// arrive finishes the token in each of a set of lanes whose walks have ended.
func (m *model) arrive(arrived uint32) {
	shaped := uint32(0)
	for left := arrived; left != 0; left &= left - 1 {
		l := &m.lanes[lockstep.Lowest(left)]
		if l.number, l.shape = m.walkers[lockstep.Lowest(left)].Symbol, 0; l.number == 0 {
			l.number = m.rareWord(l)
		}
		w := &m.words[l.number]
		shaped |= left & -left & -bit(w.traits&hasShape != 0)
		if m.matching {
			m.finders[0].roll(&l.matches[0], w.key)
			m.finders[1].roll(&l.matches[1], w.key)
			engine.Touch(unsafe.Pointer(l.matches[0].slot))
			engine.Touch(unsafe.Pointer(l.matches[1].slot))
		}
	}
	m.codeShapes(shaped)
	for left := arrived; left != 0; left &= left - 1 {
		m.finish(&m.lanes[lockstep.Lowest(left)])
	}
}

// start skims, and prepares the walk of each lane that then has a token left.
// It returns a bit for each of those.
func (m *model) start(unfinished uint32) (active uint32) {
	if m.matching {
		for left := unfinished; left != 0; left &= left - 1 {
			m.foresee(&m.lanes[lockstep.Lowest(left)])
		}
	}
	for left := unfinished; left != 0; left &= left - 1 {
		l, walker := &m.lanes[lockstep.Lowest(left)], &m.walkers[lockstep.Lowest(left)]
		if m.matching {
			m.skim(l)
		}
		if l.at == l.end {
			continue
		}
		active |= left & -left
		l.wordFeatures(&walker.Features)
		m.advise(l, walker)
		if !m.coder.Decoding() {
			walker.Path = m.leafAt(l.at).path
			engine.Touch(unsafe.Pointer(m.leafAt(min(l.at+1, l.end-1))))
		}
	}
	return active
}

// leafAt returns the leaf of a token that has yet to be encoded.
func (m *model) leafAt(at uint32) *word {
	symbol := words.Token(m.text[at]).Symbol()
	return &m.words[symbol&-bit(symbol < m.symbols)]
}

var errSpelled = fault.Corrupt("the spelled words do not go with the text")

// rareWord returns the number of a word whose symbol is the escape. If a match
// expects a rare word, a flag says whether it is that. Otherwise it is spelled.
func (m *model) rareWord(l *lane) uint32 {
	place := words.Token(m.text[l.at]).Symbol()
	for i, guess := range [2]token{l.guess, l.other} {
		number := guess.number()
		if number < m.symbols || i == 1 && guess.sameWord(l.guess) {
			continue
		}
		chance := &m.repeats[l.trust]
		if i == 1 {
			chance = &m.repeats[trustLevels+l.otherTrust]
		} else if m.refuted(l) {
			chance = &m.repeats[2*trustLevels]
		}
		if m.coder.Flag(m.words[number].place == place, uint32(*chance)) {
			*chance += (lockstep.Certain - *chance) >> repeatShift
			return number
		}
		*chance -= *chance >> repeatShift
	}
	switch {
	case !m.coder.Decoding():
		l.spelled = append(l.spelled, place-m.symbols)
	case l.nextSpelled < l.endSpelled:
		place = m.symbols + l.nextSpelled
		l.nextSpelled++
	default:
		m.err = errSpelled
		return 0
	}
	m.words = append(m.words, m.word(place))
	return uint32(len(m.words) - 1)
}

// repeatShift sets how fast the chance of a rare word's repeat adapts. It also
// keeps that chance off 0 and 1.
const repeatShift = 5

// finish takes in the token that the walks have coded.
func (m *model) finish(l *lane) {
	t := makeToken(l.number, 0, l.shape)
	if l.guess != 0 {
		hit := bit(t.sameWord(l.guess)) & bit(l.shape == l.guess.shape())
		m.skims.Learn(&l.forecast, hit == 1)
		l.hits, t = l.hits<<1|hit, makeToken(l.number, l.guess.trail()<<1|hit, l.shape)
	}
	m.text[l.at] = t
	l.at++
	l.push(&m.words[l.number], l.shape)
	if m.matching {
		m.finders[0].seek(&l.matches[0], t, l.at)
		m.finders[1].seek(&l.matches[1], t, l.at)
		l.matches[0].ask(m.text)
		l.matches[1].ask(m.text)
	}
}
