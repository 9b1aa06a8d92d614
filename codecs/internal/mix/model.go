package mix

import "github.com/tarc-project/tarc/codecs/internal/engine"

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

// guessCells holds the cell that tells the mixer what the two matches expect:
// by 0 for no guess, 1 for a zero bit and 2 for a one.
var guessCells = func() (cells [4][4]engine.Cell) {
	logits := [4]int32{0, -512, 512}
	for a, x := range logits {
		for b, y := range logits {
			cells[a][b] = engine.MakeCell(x, y)
		}
	}
	return cells
}()

// A tokenModel codes tokens: each one's symbol, then its gap, then its case.
// Every method takes the value to encode and returns the value coded, so that
// the same calls decode.
type tokenModel struct {
	history
	tree                *codeTree
	matcher             *matcher
	words, gaps, letter *predictor
}

func newTokenModel(h *header, tree *codeTree, p *prior, c *engine.Coder) *tokenModel {
	return &tokenModel{
		tree:    tree,
		matcher: newMatcher(h.windowBits, h.matchOrders),
		words:   newPredictor(wordStream, h.tunings[wordStream], p, c),
		gaps:    newPredictor(gapStream, h.tunings[gapStream], p, c),
		letter:  newPredictor(caseStream, h.tunings[caseStream], p, c),
	}
}

func (m *tokenModel) release() {
	m.words.release()
	m.gaps.release()
	m.letter.release()
}

// expect says which spelled word comes next.
func (m *tokenModel) expect(e *entry) { m.features[nextSuffix], m.features[nextKey] = e.suffix, e.key }

// codeSymbol codes the leaf at the end of a path.
func (m *tokenModel) codeSymbol(p path) uint32 {
	w, matches := m.words, &m.matcher.matches
	w.look(&m.features)
	guessed := w.Given(0)
	// A guess is dropped, by zeroing its state, at the first bit it gets wrong.
	path0, path1 := m.tree.paths[matches[0].symbol], m.tree.paths[matches[1].symbol]
	state0, state1 := matches[0].state, matches[1].state
	at, subtree, depth := m.tree.root, uint32(0), 0
	for at >= 0 {
		w.enter(subtree)
		w.Use(2, w.familiarity()*4+min(depth/4, 3))
		node := 1
		for ; node < 16 && at >= 0; depth++ {
			bit0, bit1 := int(path0>>63), int(path1>>63)
			guessed[node] = guessCells[(bit0+1)&(-state0>>8)&3][(bit1+1)&(-state1>>8)&3]
			w.Use(0, min(depth, depthSets-1))
			w.Use(1, state0*matchStates+state1)
			bit := w.code(node, int(p>>63))
			state0 &= (bit ^ bit0) - 1
			state1 &= (bit ^ bit1) - 1
			p, path0, path1 = p<<1, path0<<1, path1<<1
			at, node = m.tree.children[at][bit&1], 2*node+bit
		}
		subtree = nextSubtree(subtree, node)
	}
	return uint32(^at)
}

// meet takes in the word just coded.
func (m *tokenModel) meet(e *entry, escaped bool) {
	m.history.meet(e, m.tree.paths[e.symbol], escaped)
	m.matcher.push(e.symbol)
	f, matches := &m.features, &m.matcher.matches
	f[guess1], f[guess2] = matches[0].guess(), matches[1].guess()
	f[guessedShape] = m.matcher.guessedShape()
}

// prefetch asks for the buckets that coding the next symbol will need, while
// the gap and case are coded. A decoder, which cannot know p, passes emptyPath.
func (m *tokenModel) prefetch(p path) {
	w := m.words
	w.contexts.compute(&m.features)
	for subtree := uint32(0); ; p <<= 4 {
		w.Prefetch(w.contexts.values, subtree)
		if p<<5 == 0 {
			return
		}
		subtree = nextSubtree(subtree, 16+int(p>>60))
	}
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

// finish takes in the rest of the token. e is its alias, if it has one.
func (m *tokenModel) finish(e *entry, g gap, letterCase uint8) {
	m.history.finish(e, letterCase)
	m.matcher.setShape(uint32(g)<<3 | uint32(letterCase))
}

// decide codes a yes or no with the weights kept for its node.
func (m *predictor) decide(node int, yes bool) bool {
	m.Use(0, node)
	return m.code(node, truth(yes)) == 1
}
