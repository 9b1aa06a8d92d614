package words

import (
	"bytes"
	"errors"
	"unsafe"

	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/internal/text"
)

// Parsing is the encoder's alone. It cuts text into words with gaps and cases;
// any other cutting that gives the same bytes would decode as well, but a search
// relies on the rules under "Cuts" in spec/mix.md.
//
// It goes in three steps, so that the slow work is done once for each different
// word and not for each use. Package text cuts the text and numbers its tokens as
// they are written. makeForm works out what each different one is made of. Then
// run goes through the text, and has only to settle what depends on the
// neighbours: a mark's spacing, and whether white space is a gap or a token.

// A Parser turns texts into tokens whose symbols number its words.
type Parser struct {
	encoding  text.Encoding
	converter *capconv.Converter
	words     *text.Vocabulary // each with a last byte for its spacing and its use
	scratch   []byte
}

// ErrUnsuited is the error for a text that has too little of language in it to
// be worth a word model's time and memory.
var ErrUnsuited = errors.New("the data does not suit the word model")

// NewParser returns a Parser for texts in an encoding other than UTF-16.
func NewParser(e text.Encoding) *Parser {
	return &Parser{encoding: e, converter: capconv.NewConverter(e)}
}

// enclosing is added to the spacing of an apostrophe that is a quotation mark.
const enclosing = 4

// intern returns the number of a word.
func (p *Parser) intern(w []byte, s Spacing, kind text.Kind) uint32 {
	p.scratch = append(append(p.scratch[:0], w...), byte(s))
	return p.words.Add(p.scratch, kind, 0)
}

// Len returns the number of words, once a text has been parsed.
func (p *Parser) Len() int { return p.words.Len() }

// Count returns how many tokens a word has had, which may be none.
func (p *Parser) Count(id uint32) int { return int(p.words.Counts[id]) }

// Kind returns what a word is made of.
func (p *Parser) Kind(id uint32) text.Kind { return p.words.Kinds[id] }

// Pairs returns the letters beyond ASCII whose capitals have been taken out.
func (p *Parser) Pairs() []capconv.Pair { return p.converter.Pairs() }

// Usual returns the number of the word that a static dictionary would have in
// the place of this one, such as a straight quote for a curly one. It may add it.
func (p *Parser) Usual(id uint32) uint32 {
	w := p.usual(id)
	return p.intern(nocopy.Bytes(w.Text), w.Spacing, p.Kind(id))
}

// Word returns the word that has a number.
func (p *Parser) Word(id uint32) Word {
	w := p.words.Word(id)
	return Word{nocopy.String(w[:len(w)-1]), Spacing(w[len(w)-1] &^ enclosing)}
}

// A form says how a token of the text, with its capitals, is made of words.
type form struct {
	kind   formKind
	width  uint8  // in bytes, which is near enough to tell a wrapped line
	first  Token  // of a wordForm or a markForm; for a markForm, its tight word
	second uint32 // the same after white space, or where a compoundForm starts in pieces
}

type formKind uint8

const (
	wordForm       formKind = iota // one word
	compoundForm                   // several, as in camelCase or a long number
	markForm                       // punctuation, which is tight or spaced
	apostropheForm                 // a mark that may be a quote
	spaceForm                      // white space other than one space
)

// A number is cut into groups of digits, from the right, unless it is frequent.
// There are few groups, and each earns a leaf, where the number would be spelled.
const (
	digitGroup  = 3
	wholeNumber = 8
)

// maxForms bounds the different tokens of a block, and so the parser's memory.
const maxForms = 1 << 20

// A parsing is the work on one text.
type parsing struct {
	*Parser
	surface   *text.Vocabulary // the tokens as they are written
	forms     []form           // one for each of those
	pieces    []Token          // of each compoundForm: their number, then the tokens
	tokens    []Token
	lineBreak LineBreak // as history has it
	wrap      int       // the column from which a line feed is a gap
}

// Parse returns the tokens of src and adds them to the words' counts. It
// returns ErrUnsuited if src is longer than MaxSize or has too many different
// words. foldQuotes is for use with a prior: it tells the apostrophes that are
// quotation marks from the others.
func (p *Parser) Parse(src []byte, foldQuotes bool) ([]Token, error) {
	if len(src) > MaxSize {
		return nil, ErrUnsuited
	}
	raw, surface, ok := text.TokeniseUpTo(src, p.encoding, maxForms)
	if !ok {
		return nil, ErrUnsuited
	}
	if p.words == nil {
		p.words = text.NewVocabulary(surface.Len())
	}
	g := &parsing{Parser: p, surface: surface, forms: make([]form, surface.Len()), wrap: wrapColumn(src)}
	total := 0
	for id := range g.forms {
		total += g.makeForm(uint32(id), foldQuotes) * int(surface.Counts[id])
	}
	// White space that becomes a gap is counted too, so this is enough.
	if total <= cap(raw) {
		// Fresh memory is slow. With the raw tokens at the far end, the new never catch up with them.
		room := raw[:total]
		pages.Prepare(room[len(raw):])
		raw = room[total-len(raw):][:copy(room[total-len(raw):], raw)]
		g.tokens = unsafe.Slice((*Token)(unsafe.SliceData(room)), total)[:0]
	} else {
		g.tokens = pages.Make[Token](total)[:0]
	}
	g.run(raw)
	for _, t := range g.tokens {
		p.words.Counts[t.Symbol()]++
	}
	return g.tokens, nil
}

// makeForm fills in a form, and returns its number of tokens.
func (g *parsing) makeForm(id uint32, foldQuotes bool) int {
	f, w, kind := &g.forms[id], g.surface.Word(id), g.surface.Kinds[id]
	f.width = uint8(len(w))
	switch {
	case kind == text.Space:
		f.kind, f.first = spaceForm, MakeToken(g.intern(w, Tight, kind), NoGap, 0)
		return 1
	case kind == text.Symbol && isMark(w, g.encoding):
		f.kind, f.first, f.second = markForm, MakeToken(g.intern(w, Tight, kind), NoGap, 0), uint32(MakeToken(g.intern(w, Spaced, kind), NoGap, 0))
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
		g.pieces, w = append(g.pieces, MakeToken(g.intern(piece, Free, kind), NoGap, uint8(flag))), rest
	}
	n := len(g.pieces) - start - 1
	if n == 1 {
		f.first, f.second, g.pieces = g.pieces[start+1], uint32(g.pieces[start+1]), g.pieces[:start]
	} else {
		f.kind, f.second, g.pieces[start] = compoundForm, uint32(start), Token(n)
	}
	return n
}

// run turns the text's tokens into the model's.
func (g *parsing) run(raw []text.Token) {
	forms, tokens := g.forms, g.tokens
	pending, afterSpace, column := NoGap, Gap(1), 0
	for i, r := range raw {
		f := &forms[r.ID()]
		before := pending | Gap(r&1)
		column += int(f.width) + int(r&1)
		// Words and marks come in no order, so they are told apart without a jump.
		t, spaced := f.first, before|afterSpace != NoGap
		if second := Token(f.second); spaced {
			t = second
		}
		if f.kind&^markForm != wordForm {
			switch f.kind {
			case compoundForm:
				pieces := g.pieces[f.second+1:][:g.pieces[f.second]]
				tokens, pending, afterSpace = append(append(tokens, pieces[0]|Token(before)<<3), pieces[1:]...), NoGap, 0
				continue
			case apostropheForm:
				if spaced || !g.joins(raw[i+1:]) {
					t = g.quotationMark(r, spaced)
				}
			default:
				if pending, column = g.asGap(g.surface.Word(r.ID()), raw[i+1:], column); pending != NoGap {
					continue
				}
				tokens, afterSpace = append(tokens, f.first|Token(before)<<3), 1
				continue
			}
		}
		tokens, pending, afterSpace = append(tokens, t|Token(before)<<3), NoGap, 0
	}
	g.tokens = tokens
}

// quotationMark returns the token of an apostrophe that is one.
func (g *parsing) quotationMark(r text.Token, spaced bool) Token {
	s := Tight
	if spaced {
		s = Spaced
	}
	return MakeToken(g.intern(g.surface.Word(r.ID()), s|enclosing, text.Symbol), NoGap, 0)
}

// joins reports whether rest starts with a word that has no space before it.
func (g *parsing) joins(rest []text.Token) bool {
	return len(rest) > 0 && !rest[0].Spaced() && g.forms[rest[0].ID()].kind <= compoundForm
}

// asGap returns the gap that white space can be, or NoGap if it must be a token,
// and the column after it.
func (g *parsing) asGap(space []byte, rest []text.Token, column int) (Gap, int) {
	// A gap needs a token to belong to, which has no gap of its own.
	possible := len(rest) > 0 && !rest[0].Spaced() && g.forms[rest[0].ID()].kind != spaceForm
	feed := bytes.LastIndexByte(space, '\n')
	if feed < 0 {
		if possible && string(space) == "  " {
			return DoubleGap, column
		}
		return NoGap, column
	}
	found := LineBreak{nocopy.String(space[:feed]), nocopy.String(space[feed+1:])}
	// A line that its writer ended says something, and is better as a token.
	possible = possible && column-len(space) >= g.wrap
	column = len(found.indent)
	switch {
	case possible && len(space) == 1:
		return LineGap, column
	case possible && found == g.lineBreak:
		return IndentGap, column
	}
	g.lineBreak.Follow(nocopy.String(space))
	return NoGap, column
}

// Repetitive reports whether more than one in 25 of the runs of eight tokens
// came before. It looks at those runs whose hashes are small.
func Repetitive(tokens []Token) bool {
	const tableBits, sampleBits = 16, 6
	seen := make([]uint32, 1<<tableBits)
	var hash uint32
	sampled, repeated := 0, 0
	for _, t := range tokens {
		hash = hash<<4 + t.Symbol()*hashMultiplier
		if mixed := hash * hashMultiplier; mixed>>(32-sampleBits) == 0 {
			slot := &seen[mixed>>(32-sampleBits-tableBits)]
			sampled, repeated, *slot = sampled+1, repeated+engine.Bit(*slot == hash), hash
		}
	}
	return sampled == 0 || repeated*25 > sampled
}
