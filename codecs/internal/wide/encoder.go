package wide

import (
	"bytes"
	"context"
	"errors"
	"unsafe"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/meter"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/online"
)

// Options say how to encode. The zero value works.
type Options struct {
	Level    int // 4 to 6; any other is taken for the nearest of those
	Order    online.Order
	MinCount int
	Encoding text.Encoding // not UTF-16
}

// Encode returns the payload of src, or words.ErrUnsuited.
func Encode(ctx context.Context, src []byte, o Options) ([]byte, error) {
	return encode(ctx, src, o, func(tokens []words.Token) preset {
		switch {
		case !words.Repetitive(tokens):
			return presetFor(o.Level, prose)
		case text.Figures(text.Sample(src)):
			return presetFor(o.Level, figures)
		}
		return presetFor(o.Level, repeats)
	})
}

func encode(ctx context.Context, src []byte, o Options, choose func([]words.Token) preset) ([]byte, error) {
	parser := words.NewParser(o.Encoding)
	tokens, err := parser.Parse(src, false)
	if err != nil {
		return nil, err
	}
	p, h := choose(tokens), &header{encoding: o.Encoding, order: o.Order, minCount: o.MinCount}
	if h.minCount == 0 {
		h.minCount = words.AutoMinCount(len(tokens)) * p.threshold / 100
	}
	if h.order == online.Auto {
		h.order = online.Context
	}
	l, rare := parser.PlanApart(tokens, h.minCount)
	if l.Dictionary.Len()+maxPhrases+rare >= maxWords {
		return nil, words.ErrUnsuited
	}
	book, tokens := makePhrases(l, tokens, p.phrasing)
	h.dictionaryWords, h.dictionarySize, h.phrases, h.tokens = l.Dictionary.Len(), l.Dictionary.Size(), len(book.pairs), len(tokens)
	h.tuning, h.spelled = p.sized(h), make([]int, p.lanesFor(len(tokens)))

	var dictionary, tree bytes.Buffer
	l.ChooseUnits(1)
	if err := l.EncodeDictionary(ctx, &dictionary, h.dictionary); err != nil {
		return nil, err
	}
	v, err := newVocabulary(l, book)
	if err != nil {
		return nil, err
	}
	c := engine.NewEncoder(&tree)
	if err := book.code(c); err != nil {
		return nil, err
	}
	binary, spared, walks := p.arrange(v, tokens, h.order)
	h.words.TableBits = tableBits(min(walks, 1<<24)*len(h.words.Contexts)/p.crowding, h.words.TableBits)
	if _, err := v.codeTree(c, binary, spared); errors.Is(err, lockstep.ErrDeep) {
		return nil, words.ErrUnsuited
	} else if err != nil {
		return nil, err
	}
	h.codes[dictionaryCode], h.codes[treeCode] = dictionary.Bytes(), tree.Bytes()

	// Only coding the tokens shows which of the rare words need to be spelled.
	m := newModel(h, lockstep.NewEncoder(), unsafe.Slice((*token)(unsafe.SliceData(tokens)), len(tokens)), v, rare)
	if err := m.code(ctx, meter.Packing, len(src)); err != nil {
		return nil, err
	}
	h.codes[tokenCode] = m.coder.Finish()
	var spelled []uint32
	for i := range h.spelled {
		h.spelled[i], spelled = len(m.lanes[i].spelled), append(spelled, m.lanes[i].spelled...)
	}
	if err := h.encodeSpelling(ctx, l, spelled); err != nil {
		return nil, err
	}
	return h.marshal(), nil
}

// encodeSpelling spells the words that lie at these places in l.Spelled.
func (h *header) encodeSpelling(ctx context.Context, l *words.Lexicon, places []uint32) error {
	for _, place := range places {
		h.spelledSize += len(l.Spelled.At(int(place)).Text)
	}
	h.spelling.TableBits = tableBits(h.spelledSize*len(h.spelling.Contexts), h.spelling.TableBits)
	if len(places) == 0 {
		return nil
	}
	c := lockstep.NewEncoder()
	_, err := h.codeSpelling(ctx, c, l, func(i int) []uint32 { return l.Spell(l.Spelled.At(int(places[i]))) })
	h.codes[spellingCode] = c.Finish()
	return err
}
