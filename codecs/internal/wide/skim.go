package wide

import (
	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/words"
)

// In markup, logs and JSON a match already knows most tokens. Where it is sure
// enough, one flag says that it is right, and the tree and its tables are left
// alone. Elsewhere the matches' guesses go into the walk.

// The kinds of guess in a word's walk. The better match is graded by its
// forecast, and the other by its trust.
const (
	forecastGrades = 16
	refutedKind    = forecastGrades // a flag has said that the better is wrong; one more if it is a rare word
	otherKinds     = refutedKind + 2
	wordKinds      = otherKinds + 4*trustLevels
)

// grade sorts forecasts into steps of half a bit.
func grade(f *lockstep.Forecast) uint32 { return uint32(max(0, min(f.Logit>>9+10, forecastGrades-1))) }

// Bounds on a match's trust: of four right guesses in a row, and of 32.
const weakTrust, firmTrust = 12, 28

// foresee makes the matches' guesses, and forecasts whether the better is right.
func (m *model) foresee(l *lane) {
	long, short := &l.matches[0], &l.matches[1]
	long.peek(m.text)
	short.peek(m.text)
	guess, trust, other, otherTrust := long.guess, long.trust(), short.guess, short.trust()
	if otherTrust > trust {
		guess, trust, other, otherTrust = other, otherTrust, guess, trust
	}
	l.guess, l.trust, l.other, l.otherTrust = guess, trust, other, otherTrust
	if guess == 0 {
		l.forecast.Logit = -1
		return
	}
	pair := m.words[guess.number()].key + l.keys[0]*keyMultiplier + uint32(guess.shape())
	trail := guess.trail()<<1 | bit(guess.sameWord(other))
	// The first two cells are likely to miss the cache, and say little of a match that is very good or poor.
	unsure := -bit(guess.trail() != 15 || trust < firmTrust)
	m.skims.Predict(&l.forecast, (pair+l.run<<8)*keyMultiplier&unsure&-bit(trust >= weakTrust), pair&unsure<<5|trust>>3<<3|guess.trail()&7,
		l.hits&0xFF<<5|trail, (trust*trustLevels+otherTrust)<<5|trail)
}

// skimCheck is how many tokens may be skimmed between looks at the context.
const skimCheck = 1 << 16

// skim codes tokens by a flag each, until the forecast is unsure or a flag says no.
func (m *model) skim(l *lane) {
	for l.forecast.Logit > m.sure && l.at < l.end {
		if l.at%skimCheck == 0 {
			if m.err = m.stopped(); m.err != nil {
				l.end = l.at
				return
			}
		}
		guess, want := l.guess, words.Token(m.text[l.at])
		w := &m.words[guess.number()]
		if !m.coder.Flag(want.Symbol() == w.place && shapes[want.Shape()&63] == guess.shape(), l.forecast.Chance) {
			return
		}
		m.skims.Learn(&l.forecast, true)
		t := makeToken(guess.number(), guess.trail()<<1|1, guess.shape())
		m.text[l.at], l.at, l.hits = t, l.at+1, l.hits<<1|1
		l.push(w, t.shape())
		m.finders[0].roll(&l.matches[0], w.key)
		m.finders[1].roll(&l.matches[1], w.key)
		m.finders[0].seek(&l.matches[0], t, l.at)
		m.finders[1].seek(&l.matches[1], t, l.at)
		m.foresee(l)
	}
}

// refuted reports whether a flag has said that the token under way is not the guess.
func (m *model) refuted(l *lane) bool { return l.forecast.Logit > m.sure }

// advise gives the walker the matches' guesses.
func (m *model) advise(l *lane, walker *lockstep.Lane) {
	if !m.matching {
		walker.Guesses = [2]lockstep.Guess{{Path: lockstep.NoPath}, {Path: lockstep.NoPath}}
		walker.Features[guess1], walker.Features[guess2] = 0, 0
		return
	}
	better, other := &m.words[l.guess.number()], &m.words[l.other.number()]
	kind, trust, refuted := grade(&l.forecast), l.trust>>3, bit(m.refuted(l))
	if refuted != 0 {
		kind, trust = refutedKind+bit(l.guess.number() >= m.symbols), 4
	}
	// Where there is no guess its number is the escape's, which is not to be followed.
	walker.Guesses[0].Path, walker.Guesses[0].Kind = better.path|-lockstep.Path(bit(l.guess == 0)), kind
	walker.Guesses[1].Path = other.path | -lockstep.Path(bit(l.other == 0))
	walker.Guesses[1].Kind = otherKinds + l.otherTrust<<2 + refuted<<1 + bit(l.guess.sameWord(l.other))
	walker.Features[guess1], walker.Features[guess2] = better.key+trust, other.key+l.otherTrust>>3
}
