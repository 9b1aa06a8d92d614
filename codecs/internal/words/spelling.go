package words

import (
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/internal/fault"
)

// A word is spelled a unit at a time, and a unit is a leaf of a tree as a word is.
// So a frequent letter takes three or four decisions, in any script, where its
// bytes would take eight or sixteen.

// A Unit is a step of spelling. The first three end a word and give its
// spacing. The rest are 3 more than one to four bytes read as a big-endian
// number: usually a character.
type Unit uint32

const firstChar = Unit(Spacings)

// charUnit returns the unit of a character, or of one byte of it.
func charUnit(char string) Unit { return Unit(pack(char)) + firstChar }

// pack reads up to four bytes as a big-endian number.
func pack(char string) (v uint32) {
	for i := range len(char) {
		v = v<<8 | uint32(char[i])
	}
	return v
}

// appendPacked undoes pack.
func appendPacked(b []byte, v uint32) []byte {
	for shift := 24; shift > 0; shift -= 8 {
		if v>>shift != 0 {
			b = append(b, byte(v>>shift))
		}
	}
	return append(b, byte(v))
}

const (
	positionSets = 12
	minStem      = 3 // units: shorter words start too many others by chance
)

// A spelling is the features of a word being spelled.
type spelling struct {
	Features engine.Features
	words    uint32          // begun so far
	paths    [2]predict.Path // of the last two units
}

// A speller codes words as runs of symbols from an alphabet of units.
type speller struct {
	spelling
	model  *predict.Predictor
	tree   *predict.Tree
	units  []Unit                 // by symbol
	first  uint32                 // the lowest symbol that is a unit
	last   []uint32               // the symbols of the word before
	word   []uint32               // and of this one so far
	ahead  spelling               // the copy that prefetch runs on
	text   []byte                 // of word
	listed func(word []byte) bool // nil while the dictionary itself is spelled
}

var errSpelling = fault.Corrupt("a word is spelled wrongly")

// spell codes a word's symbols, which end with its spacing, and returns them.
// The first few are known to be the last word's; sorted says that the words
// come in order, so that the next symbol is not.
func (s *speller) spell(symbols []uint32, shared int, sorted bool) ([]uint32, error) {
	s.begin()
	s.word, s.text = s.word[:0], s.text[:0]
	if symbols != nil {
		s.prefetch(symbols, shared)
	}
	matching := true
	for i := range MaxWordLen + 1 {
		s.Features[above] = 0
		if matching && i < len(s.last) {
			s.Features[above] = uint32(s.units[s.last[i]])<<1 + 2 + uint32(engine.Bit(sorted))
		}
		var symbol uint32
		switch {
		case i < shared:
			symbol = s.last[i]
		case symbols != nil:
			symbol = s.codeSymbol(s.tree.Path(symbols[i]), min(i, positionSets-1), sorted && i == shared)
		default:
			symbol = s.codeSymbol(predict.EmptyPath, min(i, positionSets-1), sorted && i == shared)
		}
		// Only damage reaches the leaf of an empty tree.
		if symbol < s.first || int(symbol) >= len(s.units) {
			break
		}
		matching = matching && i < len(s.last) && s.last[i] == symbol
		s.word = append(s.word, symbol)
		if s.units[symbol] < firstChar {
			s.last, s.word = s.word, s.last
			return s.last, s.model.Coder.Err()
		}
		s.push(s.units[symbol], s.tree.Path(symbol))
		s.text = appendPacked(s.text, uint32(s.units[symbol]-firstChar))
		s.setComplete(s.listed != nil && s.listed(s.text))
	}
	return nil, errSpelling
}

// prefetch asks for the buckets of a word that is about to be encoded.
func (s *speller) prefetch(symbols []uint32, shared int) {
	s.ahead = s.spelling
	for i, symbol := range symbols {
		if p := s.tree.Path(symbol); i >= max(shared, 1) {
			s.model.Contexts.Compute(&s.ahead.Features)
			s.model.PrefetchPath(s.model.Contexts.Values, p)
		}
		s.ahead.push(s.units[symbol], s.tree.Path(symbol))
	}
}

// begin starts a word. Only a trace of the last one is kept.
func (s *spelling) begin() {
	f := &s.Features
	s.words++
	s.Features = engine.Features{lastEnding: f[unit1]<<12 + f[unit2], lastWord: f[prefix], wordEpoch: s.words >> 8}
	s.paths = [2]predict.Path{}
}

// setComplete says whether the word so far is in a dictionary. Then it does not
// end here, and what follows is likely an ending or another word.
func (s *spelling) setComplete(is bool) {
	f := &s.Features
	if f[complete] = uint32(engine.Bit(is)); is && f[position] >= minStem {
		f[tail], f[tailLength] = 1, 1
	}
}

// push takes in a unit and its path.
func (s *spelling) push(next Unit, p predict.Path) {
	f, u := &s.Features, uint32(next)
	f[units5] = (((f[unit4]*hashMultiplier+f[unit3])*hashMultiplier+f[unit2])*hashMultiplier+f[unit1])*hashMultiplier + u
	f[unit4], f[unit3], f[unit2], f[unit1] = f[unit3], f[unit2], f[unit1], u
	f[prefix] = (f[prefix] + u) * hashMultiplier
	f[tail] = (f[tail] + u) * hashMultiplier
	f[tailLength] += uint32(engine.Bit(f[tailLength] > 0))
	f[kinds] = p.Top(3)<<8 | s.paths[0].Top(2)<<6 | s.paths[1].Top(2)<<4 | min(f[position], 3)
	s.paths = [2]predict.Path{p, s.paths[0]}
	if f[position] == 0 {
		f[first] = u
	}
	f[position] = min(f[position]+1, 15)
}

// codeSymbol codes a unit's path. diverges says that it cannot be the unit that
// the word before had here, which earns it weights of its own.
func (s *speller) codeSymbol(p predict.Path, position int, diverges bool) uint32 {
	m := s.model
	m.Look(&s.Features)
	m.Use(1, (3*position+engine.Bit(diverges)+2*int(s.Features[complete]))*engine.Levels)
	at, subtree := s.tree.Root, uint32(0)
	for depth := 0; at >= 0; depth += engine.Levels {
		m.Enter(subtree)
		m.Use(0, min(depth, predict.DepthSets-engine.Levels))
		m.Use(2, (2*m.Familiarity()+min(depth, 1))*engine.Levels)
		var node int
		node, at = m.Descend(s.tree, at, p)
		p, subtree = p<<4, predict.NextSubtree(subtree, node)
	}
	return uint32(^at)
}
