package mix

import (
	"bytes"

	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/internal/text"
)

// Parsing is the encoder's alone. It cuts text into words with gaps and cases;
// any other cutting that gives the same bytes would decode as well, but a search
// relies on the rules under "Cuts" in spec/mix.md.

// A parser turns texts into tokens whose symbols number its words.
type parser struct {
	encoding  text.Encoding
	converter *capconv.Converter
	words     *text.Vocabulary // each with a last byte for its spacing and its use
	scratch   []byte
}

func newParser(e text.Encoding) *parser {
	return &parser{encoding: e, converter: capconv.NewConverter(e)}
}

// enclosing is added to the spacing of an apostrophe that is a quotation mark.
const enclosing = 4

// intern returns the number of a word.
func (p *parser) intern(w []byte, s spacing, kind text.Kind) uint32 {
	p.scratch = append(append(p.scratch[:0], w...), byte(s))
	return p.words.Add(p.scratch, kind, 0)
}

func (p *parser) word(id uint32) word {
	w := p.words.Word(id)
	return word{asString(w[:len(w)-1]), spacing(w[len(w)-1] &^ enclosing)}
}

// A form says how a token of the text, with its capitals, is made of words.
type form struct {
	kind   formKind
	width  uint8
	first  token  // of a wordForm or a markForm; for a markForm, its tight word
	second uint32 // the spaced word of a markForm, or where a compoundForm starts in pieces
}

type formKind uint8

const (
	wordForm formKind = iota
	compoundForm
	markForm
	apostropheForm
	spaceForm
)

// A number is cut into groups of digits, from the right, unless it is frequent.
const (
	digitGroup  = 3
	wholeNumber = 8
)

// maxForms bounds the different tokens of a block, and so the parser's memory.
const maxForms = 1 << 20

// A parsing is the work on one text.
type parsing struct {
	*parser
	surface   *text.Vocabulary
	forms     []form
	pieces    []token // of each compoundForm: their number, then the tokens
	tokens    []token
	lineBreak lineBreak // as history has it
	wrap      int       // the column from which a line feed is a gap
}

// parse returns the tokens of src and adds them to the words' counts. It gives
// up if there are too many different ones.
func (p *parser) parse(src []byte, foldQuotes bool) ([]token, bool) {
	raw, surface, ok := text.TokeniseUpTo(src, p.encoding, maxForms)
	if !ok {
		return nil, false
	}
	if p.words == nil {
		p.words = text.NewVocabulary(surface.Len())
	}
	g := &parsing{parser: p, surface: surface, forms: make([]form, surface.Len()), wrap: wrapColumn(src)}
	total := 0
	for id := range g.forms {
		total += g.makeForm(uint32(id), foldQuotes) * int(surface.Counts[id])
	}
	g.tokens = pages.Make[token](total)[:0]
	g.run(raw)
	for _, t := range g.tokens {
		p.words.Counts[t.symbol()]++
	}
	return g.tokens, true
}

// makeForm fills in a form, and returns its number of tokens.
func (g *parsing) makeForm(id uint32, foldQuotes bool) int {
	f, w, kind := &g.forms[id], g.surface.Word(id), g.surface.Kinds[id]
	f.width = uint8(len(w))
	switch {
	case kind == text.Space:
		f.kind, f.first = spaceForm, makeToken(g.intern(w, tight, kind), noGap, 0)
		return 1
	case kind == text.Symbol && isMark(w, g.encoding):
		f.kind, f.first, f.second = markForm, makeToken(g.intern(w, tight, kind), noGap, 0), g.intern(w, spaced, kind)
		if foldQuotes && isApostrophe(w) {
			f.kind = apostropheForm
		}
		return 1
	}
	start := len(g.pieces)
	g.pieces = append(g.pieces, 0)
	var buf [2 * text.MaxToken]byte
	for len(w) > 0 {
		piece, flag, rest := w, capconv.None, w[len(w):]
		if kind == text.Word {
			piece, flag, rest = g.converter.Cut(buf[:0], w)
		} else if kind == text.Number && g.surface.Counts[id] < wholeNumber {
			n := (len(w)-1)%digitGroup + 1
			piece, rest = w[:n], w[n:]
		}
		g.pieces, w = append(g.pieces, makeToken(g.intern(piece, free, kind), noGap, uint8(flag))), rest
	}
	n := len(g.pieces) - start - 1
	if n == 1 {
		f.first, g.pieces = g.pieces[start+1], g.pieces[:start]
	} else {
		f.kind, f.second, g.pieces[start] = compoundForm, uint32(start), token(n)
	}
	return n
}

// run turns the text's tokens into the model's.
func (g *parsing) run(raw []text.Token) {
	pending, afterSpace, column := noGap, true, 0
	for i, r := range raw {
		f := &g.forms[r.ID()]
		before := pending | gap(r&1)
		column += int(f.width) + int(r&1)
		t := f.first
		switch f.kind {
		case compoundForm:
			pieces := g.pieces[f.second+1:][:g.pieces[f.second]]
			g.tokens = append(g.tokens, pieces[0]|token(before)<<3)
			g.tokens, pending, afterSpace = append(g.tokens, pieces[1:]...), noGap, false
			continue
		case markForm, apostropheForm:
			s := tight
			if before != noGap || afterSpace {
				t, s = makeToken(f.second, noGap, 0), spaced
			}
			if f.kind == apostropheForm && (s == spaced || !g.joins(raw[i+1:])) {
				t = makeToken(g.intern(g.surface.Word(r.ID()), s|enclosing, text.Symbol), noGap, 0)
			}
		case spaceForm:
			if pending = g.asGap(g.surface.Word(r.ID()), raw[i+1:], &column); pending != noGap {
				continue
			}
		}
		g.tokens, pending, afterSpace = append(g.tokens, t|token(before)<<3), noGap, f.kind == spaceForm
	}
}

// joins reports whether rest starts with a word that has no space before it.
func (g *parsing) joins(rest []text.Token) bool {
	return len(rest) > 0 && !rest[0].Spaced() && g.forms[rest[0].ID()].kind <= compoundForm
}

// asGap returns the gap that white space can be, or noGap if it must be a token.
func (g *parsing) asGap(space []byte, rest []text.Token, column *int) gap {
	possible := len(rest) > 0 && !rest[0].Spaced() && g.forms[rest[0].ID()].kind != spaceForm
	feed := bytes.LastIndexByte(space, '\n')
	if feed < 0 {
		if possible && string(space) == "  " {
			return doubleGap
		}
		return noGap
	}
	found := lineBreak{asString(space[:feed]), asString(space[feed+1:])}
	possible = possible && *column-len(space) >= g.wrap
	*column = len(found.indent)
	switch {
	case possible && len(space) == 1:
		return lineGap
	case possible && found == g.lineBreak:
		return indentGap
	}
	g.lineBreak.follow(asString(space))
	return noGap
}
