package mix

import (
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/internal/fault"
)

// A unit is a step of spelling. The first three end a word and give its
// spacing. The rest are 3 more than one to four bytes read as a big-endian
// number: usually a character.
type unit uint32

const firstChar = unit(spacings)

func charUnit(char string) unit { return unit(pack(char)) + firstChar }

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

const positionSets = 12

// A speller codes words as runs of symbols from an alphabet of units.
type speller struct {
	features
	model *predictor
	tree  *codeTree
	units []unit   // by symbol
	first uint32   // the lowest symbol that is a unit
	last  []uint32 // the symbols of the word before
	word  []uint32
	words uint32
	paths [3]path
}

var errSpelling = fault.Corrupt("a word is spelled wrongly")

// spell codes a word's symbols, which end with its spacing, and returns them.
// The first few are known to be the last word's; sorted says that the words
// come in order, so that the next symbol is not.
func (s *speller) spell(symbols []uint32, shared int, sorted bool) ([]uint32, error) {
	s.begin()
	matching := true
	for i := range maxWordLen + 1 {
		s.features[above] = 0
		if matching && i < len(s.last) {
			s.features[above] = uint32(s.units[s.last[i]])<<1 + 2 + uint32(truth(sorted))
		}
		var symbol uint32
		switch {
		case i < shared:
			symbol = s.last[i]
			if X[0] == 1 {
				s.codeSymbol(s.tree.paths[symbol], min(i, positionSets-1), false, true)
			}
		case symbols != nil:
			symbol = s.codeSymbol(s.tree.paths[symbols[i]], min(i, positionSets-1), sorted && i == shared, false)
		default:
			symbol = s.codeSymbol(emptyPath, min(i, positionSets-1), sorted && i == shared, false)
		}
		if symbol < s.first || int(symbol) >= len(s.units) {
			break
		}
		matching = matching && i < len(s.last) && s.last[i] == symbol
		s.word = append(s.word, symbol)
		if s.units[symbol] < firstChar {
			s.last, s.word = s.word, s.last
			return s.last, s.model.coder.Err()
		}
		s.push(symbol)
	}
	return nil, errSpelling
}

func (s *speller) begin() {
	f := &s.features
	s.words++
	s.features = features{lastEnding: f[unit1]<<12 + f[unit2], lastWord: f[prefix], wordEpoch: s.words >> 8}
	s.word, s.paths = s.word[:0], [3]path{}
}

func (s *speller) push(symbol uint32) {
	f, u, p := &s.features, uint32(s.units[symbol]), s.tree.paths[symbol]
	f[units6] = f[units5]*hashMultiplier + u
	f[units5] = (((f[unit4]*hashMultiplier+f[unit3])*hashMultiplier+f[unit2])*hashMultiplier+f[unit1])*hashMultiplier + u
	f[unit4], f[unit3], f[unit2], f[unit1] = f[unit3], f[unit2], f[unit1], u
	f[prefix] = (f[prefix] + u) * hashMultiplier
	f[kind1], f[kind2] = p.top(3), s.paths[0].top(3)
	f[kinds] = p.top(3)<<8 | s.paths[0].top(2)<<6 | s.paths[1].top(2)<<4 | s.paths[2].top(2)<<2 | min(f[position], 3)
	s.paths = [3]path{p, s.paths[0], s.paths[1]}
	if f[position] == 0 {
		f[first] = u
	}
	f[position] = min(f[position]+1, 15)
}

func (s *speller) codeSymbol(p path, position int, diverges, known bool) uint32 {
	m := s.model
	m.look(&s.features)
	m.Use(1, 2*position+truth(diverges))
	at, subtree, depth := s.tree.root, uint32(0), 0
	for at >= 0 {
		m.enter(subtree)
		m.Use(2, 2*m.familiarity()+min(depth, 1))
		node := 1
		for ; node < 16 && at >= 0; depth++ {
			m.Use(0, min(depth, depthSets-1))
			bit := int(p >> 63)
			if known {
				m.Predict(node)
				m.Update(bit)
			} else {
				bit = m.code(node, bit)
			}
			p, at, node = p<<1, s.tree.children[at][bit&1], 2*node+bit
		}
		subtree = nextSubtree(subtree, node)
	}
	return uint32(^at)
}

var _ = engine.One
var X = [32]int{1: 8, 2: 3, 4: 75, 5: 7, 6: 1000, 7: 200, 8: 15, 9: 2, 10: 100, 11: 20, 12: 32, 13: 128, 14: 70, 15: 8, 16: 110, 18: 5, 19: 24}
