package mix

import (
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
)

// The nodes of the gap stream. Each has a cell and a weight set of its own.
const (
	spaceNode  = 1 // is the gap one space?
	lineNode   = 2 // if not, does it break the line?
	doubleNode = 3 // if not, is it two spaces?
	indentNode = 4 // if it does, is it more than a line feed?
	gapNodes   = 5
)

// The nodes of the case stream.
const (
	capitalNode = 1 // is there a capital? The next node: are all?
	lineCapital = 3 // the same at the start of a line
	AliasNode   = 5 // is it a later alias? One node for each
	caseNodes   = AliasNode + words.MaxAliases
)

// A tokenModel codes tokens: each one's symbol, then its gap, then its case.
// Every method takes the value to encode and returns the value coded, so that
// the same calls decode.
type tokenModel struct {
	words.History
	tree                 *predict.Tree
	matcher              *words.Matcher // nil if both matches are off
	repeats              *repeatModel
	symbols, gaps, cases *predict.Predictor
	guessing             bool // the mixer has been shown a guess
}

func newTokenModel(h *header, tree *predict.Tree, p *Prior, c *engine.Coder) *tokenModel {
	return &tokenModel{
		tree:    tree,
		repeats: newRepeatModel(h.repeatLimit),
		matcher: words.NewMatcher(h.windowBits, h.matchOrders),
		symbols: predict.New(h.tunings[WordStream], p.stream(WordStream), c),
		gaps:    predict.New(h.tunings[GapStream], p.stream(GapStream), c),
		cases:   predict.New(h.tunings[CaseStream], p.stream(CaseStream), c),
	}
}

func (m *tokenModel) release() {
	if m.matcher != nil {
		m.matcher.Close()
	}
	m.symbols.Close()
	m.gaps.Close()
	m.cases.Close()
}

// codeSymbol codes the leaf at the end of a path, four levels at a time. The
// weights are chosen by the depth, by the guesses and by the familiarity.
func (m *tokenModel) codeSymbol(p predict.Path) uint32 {
	w, t := m.symbols, m.tree
	w.Look(&m.Features)
	var guesses [2]guess
	if m.matcher != nil {
		for i := range guesses {
			if match := &m.matcher.Matches[i]; match.State != 0 {
				guesses[i] = guess{t.Path(match.Symbol), uint8(match.State)}
			}
		}
	}
	at, subtree := t.Root, uint32(0)
	for depth := 0; at >= 0; depth += engine.Levels {
		engine.Touch(t.Exits(at))
		// After the last guess has gone wrong, one more call clears its cells.
		if m.guessing || guesses[0].state|guesses[1].state != 0 {
			m.showGuesses(&guesses)
		}
		w.Enter(subtree)
		w.Use(0, min(depth, predict.DepthSets-engine.Levels))
		w.Use(2, (2*w.Familiarity()+min(depth, 1))*engine.Levels)
		var node int
		node, at = w.Descend(t, at, p)
		if m.guessing {
			guesses[0].follow(node)
			guesses[1].follow(node)
		}
		p, subtree = p<<4, predict.NextSubtree(subtree, node)
	}
	return uint32(^at)
}

// A guess is the rest of the path that a match expects. Its state is zero once
// it has gone wrong.
type guess struct {
	path  predict.Path
	state uint8
}

// follow takes in the node by which a subtree was left.
func (g *guess) follow(node int) {
	if int(g.path.Top(4)) != node-16 {
		g.state = 0
	}
	g.path <<= 4
}

// guessLogit is the input that a guess gives to a bit that it expects to be 1.
const guessLogit = 512

// showGuesses gives the mixer the bits that each guess expects in the next
// subtree, and picks weights by the guesses' states.
func (m *tokenModel) showGuesses(guesses *[2]guess) {
	cells, shifts := m.symbols.Given(0), &m.symbols.Shifts
	*cells, *shifts, m.guessing = engine.Bucket{}, [16]uint8{}, false
	for i, g := range guesses {
		if g.state == 0 {
			continue
		}
		m.guessing = true
		shift, both := g.state<<(3*i), &guessCells[i]
		for way, level := 16|g.path.Top(4), 0; level < engine.Levels; level++ {
			node := way >> (4 - level) & 15
			cells[node] |= both[way>>(3-level)&1]
			shifts[node] += shift
		}
	}
}

// guessCells has each match's input for a 0 and a 1. One uses a cell's estimate
// and the other its residual, so that the two share one input of the mixer.
var guessCells = [2][2]engine.Cell{
	{engine.MakeCell(-guessLogit, 0), engine.MakeCell(guessLogit, 0)},
	{engine.MakeCell(0, -guessLogit), engine.MakeCell(0, guessLogit)},
}

// meet takes in the word just coded.
func (m *tokenModel) meet(e *words.Entry, escaped bool) {
	m.Meet(e, escaped)
	if w := m.symbols; w.Coder.Decoding() {
		// Ask for the next symbol's first buckets while the gap and case are coded.
		w.Contexts.Compute(&m.Features)
		w.Prefetch(w.Contexts.Values, 0)
	}
	if m.matcher != nil {
		m.matcher.Push(e.Symbol, &m.Features)
	}
}

// codeShape codes a gap, and then a case up to last if the word can have one.
func (m *tokenModel) codeShape(e *words.Entry, s words.Shape, last uint8) words.Shape {
	g := m.codeGap(e, s.Gap())
	if e.Role&(words.Cased|words.Aliased) == 0 {
		return words.MakeShape(g, 0)
	}
	return words.MakeShape(g, m.codeCase(e, g, s.Case(), last))
}

// codeGap codes a gap. It asks about the commonest first, so that most take one
// decision.
func (m *tokenModel) codeGap(e *words.Entry, g words.Gap) words.Gap {
	if e.Spacing == words.Tight {
		m.SetGap(words.NoGap)
		return words.NoGap
	}
	p := m.gaps
	p.Look(&m.Features)
	p.Enter(0)
	p.Use(1, int(e.Spacing))
	p.Use(2, p.Familiarity())
	switch {
	case p.Decide(spaceNode, g == words.SpaceGap):
		g = words.SpaceGap
	case p.Decide(lineNode, g >= words.LineGap):
		g = words.LineGap + words.Gap(engine.Bit(p.Decide(indentNode, g == words.IndentGap)))
	case p.Decide(doubleNode, g == words.DoubleGap):
		g = words.DoubleGap
	default:
		g = words.NoGap
	}
	m.SetGap(g)
	return g
}

// codeCase codes a value up to last: a word's capitals, or which alias it is.
func (m *tokenModel) codeCase(e *words.Entry, g words.Gap, value, last uint8) uint8 {
	p := m.cases
	p.Look(&m.Features)
	p.Enter(0)
	p.Use(1, int(g))
	p.Use(2, p.Familiarity())
	node := capitalNode
	if e.Role&words.Aliased != 0 {
		node = AliasNode
	} else if m.NewLine {
		node = lineCapital
	}
	got := uint8(0)
	for got < last && p.Decide(node+int(got), value > got) {
		got++
	}
	return got
}
