package wide

import (
	"cmp"
	"context"

	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
)

// The rare words are spelled before the text and in a code of their own, so that
// a search can learn a block's words without running the word model. They too
// are cut into lanes, which take their steps together.

// The features of a unit. The first two are as for a word.
const (
	unit1 = iota + key1
	unit2
	units3 // a hash of the last three
	units4
	units6
	prefix // a hash of the word so far
	position
	unitClasses // the first steps of the last units' paths
	lastWord
	lastButOne
	epoch // the number of words so far, coarsely
	firstUnit
	guessedUnit // what followed this prefix last
	pairedUnit  // and what did when the word before was the same too
)

const (
	maxPosition = 15
	epochShift  = 7
	unitKinds   = 2 * (maxPosition + 1)
)

// A speller is one lane's share of the spelled words.
type speller struct {
	next, end int      // the words that it has yet to finish
	word      []uint32 // an encoder's symbols of the word
	symbols   []uint32 // and what is left of them
	text      []byte   // what a decoder has of it
	done      words.List
	recalls   [2]*recall
}

// A recall is the symbol that last came in some context, with a check of that context.
type recall struct{ check, symbol uint16 }

// spelling codes the rare words in either direction.
type spelling struct {
	units   []words.Unit
	paths   []lockstep.Path
	lanes   []speller
	walkers *lockstep.Lanes
	recalls []recall
	shift   int

	spell  func(i int) []uint32 // an encoder's: the symbols of a word
	budget int                  // a decoder's: the bytes that are left for words
}

var errSpelling = fault.Corrupt("a word is spelled wrongly")

// decodeSpelling fills in l.Spelled.
func (h *header) decodeSpelling(ctx context.Context, l *words.Lexicon) error {
	if h.spelledWords() == 0 {
		if h.spelledSize != 0 || len(h.codes[spellingCode]) != 0 {
			return errSpelling
		}
		return nil
	}
	c := lockstep.NewDecoder(h.codes[spellingCode])
	lanes, err := h.codeSpelling(ctx, c, l, nil)
	for i := range lanes {
		for j := range lanes[i].done.Len() {
			l.Spelled.Add(lanes[i].done.At(j))
		}
	}
	if err == nil && l.Spelled.Size() != h.spelledSize {
		return errSpelling
	}
	return cmp.Or(err, c.Close())
}

// codeSpelling codes the words that h counts, of which there are some. A decoder
// has no spell, and finds the words in the lanes.
func (h *header) codeSpelling(ctx context.Context, c *lockstep.Coder, l *words.Lexicon, spell func(i int) []uint32) ([]speller, error) {
	count := h.spelledWords()
	units, binary := l.Alphabet()
	if len(units) == 0 {
		return nil, errSpelling
	}
	tree, err := lockstep.Widen(binary, nil)
	if err != nil {
		return nil, err
	}
	model := lockstep.New(tree, h.spelling, unitKinds)
	defer model.Release()
	s := &spelling{
		units: units, paths: tree.Paths, lanes: make([]speller, h.spellingLanes), walkers: new(lockstep.Lanes),
		recalls: make([]recall, 1<<h.spelling.TableBits), shift: 32 - h.spelling.TableBits, spell: spell, budget: h.spelledSize,
	}
	fresh := uint32(0)
	for i := range s.lanes {
		lane := &s.lanes[i]
		lane.next, lane.end = int(share(count, i, len(s.lanes))), int(share(count, i+1, len(s.lanes)))
		if s.walkers[i].Features[laneNumber] = uint32(i); lane.next < lane.end {
			fresh |= 1 << i
			s.prepare(lane, &s.walkers[i])
		}
	}
	for round, active := 0, uint32(0); fresh|active != 0; round++ {
		if round%checkEvery == 0 {
			if err := cmp.Or(c.Err(), ctx.Err()); err != nil {
				return nil, err
			}
		}
		deeper := model.Step(c, s.walkers, fresh, active)
		arrived := active &^ deeper
		active, fresh = deeper|fresh, arrived
		for left := arrived; left != 0; left &= left - 1 {
			i := lockstep.Lowest(left)
			lane, walker := &s.lanes[i], &s.walkers[i]
			if !s.take(lane, walker) {
				return nil, errSpelling
			}
			if lane.next == lane.end {
				fresh &^= 1 << i
			} else {
				s.prepare(lane, walker)
			}
		}
	}
	return s.lanes, nil
}

// prepare gives the walker its guesses, and in an encoder the path of the next unit.
func (s *spelling) prepare(lane *speller, walker *lockstep.Lane) {
	f := &walker.Features
	for i, context := range [2]uint32{f[prefix], f[prefix] + f[lastWord]*keyMultiplier + 1} {
		hash := (context ^ context>>15) * keyMultiplier
		r := &s.recalls[hash>>(s.shift&31)]
		lane.recalls[i], walker.Guesses[i].Path, f[guessedUnit+i] = r, lockstep.NoPath, 0
		if check := uint16(hash) | 1; r.check == check {
			walker.Guesses[i] = lockstep.Guess{Path: s.paths[r.symbol], Kind: f[position]<<1 | uint32(i)}
			f[guessedUnit+i] = uint32(r.symbol) + 1
		} else {
			r.check = check
		}
	}
	if s.spell != nil {
		if len(lane.symbols) == 0 {
			lane.word = append(lane.word[:0], s.spell(lane.next)...)
			lane.symbols = lane.word
		}
		walker.Path, lane.symbols = s.paths[lane.symbols[0]], lane.symbols[1:]
	}
}

// take takes in the unit that was coded, and reports whether it is valid.
func (s *spelling) take(lane *speller, walker *lockstep.Lane) bool {
	f, symbol := &walker.Features, walker.Symbol
	lane.recalls[0].symbol, lane.recalls[1].symbol = uint16(symbol), uint16(symbol)
	u := s.units[symbol]
	if u.Ends() {
		lane.next++
		*f = [lockstep.Features]uint32{laneNumber: f[laneNumber], lastWord: f[prefix], lastButOne: f[lastWord], epoch: uint32(lane.next) >> epochShift}
		if s.spell != nil {
			return true
		}
		lane.done.Add(words.Word{Text: nocopy.String(lane.text), Spacing: words.Spacing(u)})
		s.budget -= len(lane.text)
		valid := len(lane.text) > 0 && s.budget >= 0
		lane.text = lane.text[:0]
		return valid
	}
	symbol++
	hashed := symbol * keyMultiplier >> 8
	f[units6], f[units4], f[units3] = f[units6]<<6+hashed, f[units4]<<8+hashed, f[units3]<<11+hashed
	f[unit2], f[unit1] = f[unit1], symbol
	f[prefix] = (f[prefix] + symbol) * keyMultiplier
	f[unitClasses] = f[unitClasses]<<8&0x0C0E00 | uint32(s.paths[symbol-1])&15
	if f[position] == 0 {
		f[firstUnit] = symbol
	}
	f[position] = min(f[position]+1, maxPosition)
	if s.spell == nil {
		lane.text = u.Append(lane.text)
	}
	return len(lane.text) <= words.MaxWordLen
}
