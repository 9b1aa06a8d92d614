package mix

import (
	"unsafe"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// Weight sets and cells.
const (
	depthSets = 24

	spaceNode  = 1 // is the gap one space?
	lineNode   = 2 // does it break the line?
	doubleNode = 3
	indentNode = 4
	gapNodes   = 5

	capitalNode = 1 // is there a capital? The next node: are all?
	lineCapital = 3 // the same at the start of a line
	variantNode = 5 // is it a later alias? One node for each
	maxAliases  = 7
	caseNodes   = variantNode + maxAliases
)

// A tokenModel codes tokens: each one's symbol, then its gap, then its case.
// Every method takes the value to encode and returns the value coded, so that
// the same calls decode.
type tokenModel struct {
	history
	tree                *codeTree
	matcher             *matcher
	habits              *habits
	words, gaps, letter *predictor
	guessing            bool // the mixer has been shown a guess
}

func newTokenModel(h *header, tree *codeTree, p *prior, c *engine.Coder) *tokenModel {
	return &tokenModel{
		tree:    tree,
		habits:  newHabits(h.habitLimit),
		matcher: newMatcher(h.windowBits, h.matchOrders),
		words:   newPredictor(wordStream, h.tunings[wordStream], p, c),
		gaps:    newPredictor(gapStream, h.tunings[gapStream], p, c),
		letter:  newPredictor(caseStream, h.tunings[caseStream], p, c),
	}
}

func (m *tokenModel) release() {
	if m.matcher != nil {
		m.matcher.memory.Release()
	}
	m.words.release()
	m.gaps.release()
	m.letter.release()
}

// codeSymbol codes the leaf at the end of a path.
func (m *tokenModel) codeSymbol(p path) uint32 {
	w, t := m.words, m.tree
	w.look(&m.features)
	var guesses [2]guess
	if m.matcher != nil {
		for i := range guesses {
			if match := &m.matcher.matches[i]; match.state != 0 {
				guesses[i] = guess{t.path(match.symbol), uint8(match.state)}
			}
		}
	}
	at, subtree := t.root, uint32(0)
	for depth := 0; at >= 0; depth += engine.Levels {
		_, exits := t.subtree(at)
		engine.Touch(unsafe.Pointer(exits))
		if m.guessing || guesses[0].state|guesses[1].state != 0 {
			m.showGuesses(&guesses)
		}
		w.enter(subtree)
		w.Use(0, min(depth, depthSets-engine.Levels))
		w.Use(2, (2*w.familiarity()+min(depth, 1))*engine.Levels)
		var node int
		node, at = w.descend(t, at, p)
		if m.guessing {
			guesses[0].follow(node)
			guesses[1].follow(node)
		}
		p, subtree = p<<4, nextSubtree(subtree, node)
	}
	return uint32(^at)
}

// A guess is the rest of the path that a match expects. Its state is zero once
// it has gone wrong.
type guess struct {
	path  path
	state uint8
}

func (g *guess) follow(node int) {
	if int(g.path.top(4)) != node-16 {
		g.state = 0
	}
	g.path <<= 4
}

// guessLogit is the input that a guess gives to a bit that it expects to be 1.
const guessLogit = 512

// showGuesses gives the mixer the bits that each guess expects in the next
// subtree, and picks weights by the guesses' states.
func (m *tokenModel) showGuesses(guesses *[2]guess) {
	cells, shifts := m.words.Given(0), &m.words.Shifts
	*cells, *shifts, m.guessing = engine.Bucket{}, [16]uint8{}, false
	for i, g := range guesses {
		if g.state == 0 {
			continue
		}
		m.guessing = true
		shift, both := g.state<<(3*i), &guessCells[i]
		for way, level := 16|g.path.top(4), 0; level < engine.Levels; level++ {
			node := way >> (4 - level) & 15
			cells[node] |= both[way>>(3-level)&1]
			shifts[node] += shift
		}
	}
}

var guessCells = [2][2]engine.Cell{
	{engine.MakeCell(-guessLogit, 0), engine.MakeCell(guessLogit, 0)},
	{engine.MakeCell(0, -guessLogit), engine.MakeCell(0, guessLogit)},
}

// meet takes in the word just coded.
func (m *tokenModel) meet(e *entry, escaped bool) {
	m.history.meet(e, escaped)
	if w := m.words; w.coder.Decoding() {
		// Ask for the next symbol's first buckets while the gap and case are coded.
		w.contexts.compute(&m.features)
		w.Prefetch(w.contexts.values, 0)
	}
	if m.matcher == nil {
		return
	}
	m.matcher.push(e.symbol)
	f, matches := &m.features, &m.matcher.matches
	f[guess1], f[guess2] = matches[0].guess(), matches[1].guess()
	f[guessedShape] = m.matcher.guessedShape()
}

// codeShape codes a gap, and then a case up to last if the word can have one.
func (m *tokenModel) codeShape(e *entry, s shape, last uint8) shape {
	g := m.codeGap(e, s.gap())
	if e.role&(cased|aliased) == 0 {
		return makeShape(g, 0)
	}
	return makeShape(g, m.codeCase(e, g, s.letterCase(), last))
}

func (m *tokenModel) codeGap(e *entry, g gap) gap {
	if e.spacing == tight {
		m.setGap(noGap)
		return noGap
	}
	p := m.gaps
	p.look(&m.features)
	p.enter(0)
	p.Use(1, int(e.spacing))
	p.Use(2, p.familiarity())
	switch {
	case p.decide(spaceNode, g == spaceGap):
		g = spaceGap
	case p.decide(lineNode, g >= lineGap):
		g = lineGap + gap(truth(p.decide(indentNode, g == indentGap)))
	case p.decide(doubleNode, g == doubleGap):
		g = doubleGap
	default:
		g = noGap
	}
	m.setGap(g)
	return g
}

// codeCase codes a value up to last: a word's capitals, or which alias it is.
func (m *tokenModel) codeCase(e *entry, g gap, value, last uint8) uint8 {
	p := m.letter
	p.look(&m.features)
	p.enter(0)
	p.Use(1, int(g))
	p.Use(2, p.familiarity())
	node := capitalNode
	if e.role&aliased != 0 {
		node = variantNode
	} else if m.newLine {
		node = lineCapital
	}
	got := uint8(0)
	for got < last && p.decide(node+int(got), value > got) {
		got++
	}
	return got
}
