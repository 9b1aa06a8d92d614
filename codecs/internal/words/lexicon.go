package words

import (
	"context"
	"io"
	"slices"

	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// A lexicon is stored in the order in which its parts depend on each other: the
// case pairs; the alphabet and its tree; the dictionary; the aliases; and last
// the spelled words, which gain from knowing the dictionary.
//
// One routine serves both directions. Each step passes the value that it has to
// the coder and keeps the value that comes back, which in a decoder is the one
// read. So a decoder passes zeros, and every count is checked against its limit
// before anything of that size is made.

// A Lexicon is all the spelling in a block. It has an arithmetic code of its
// own, so that a search can learn a block's words without running the word model.
type Lexicon struct {
	Pairs      []capconv.Pair // of letters beyond ASCII, ascending
	units      []Unit         // ascending; those that the prior lacks
	unitTree   *wordtree.Tree // over units
	Dictionary List           // ascending; the words with leaves of their own
	aliasOf    []uint32       // ascending; a static symbol for each alias
	aliases    List           // other ways to write static words
	Spelled    List           // the rare words, as they come in the text

	DictionarySize int64 // once coded, the bytes of the code before the spelled words

	encoding text.Encoding
	prior    *Prior
	alphabet *alphabet // the encoder's, from ChooseUnits
}

// eachWord visits every word that is spelled out, in the order of the code.
func (l *Lexicon) eachWord(visit func(Word)) {
	for _, list := range []*List{&l.Dictionary, &l.aliases, &l.Spelled} {
		for i := range list.Len() {
			visit(list.At(i))
		}
	}
}

// Limits on a lexicon, which bound the memory that it takes to decode.
const (
	maxChar       = 0x10FFFF
	maxPairs      = 1 << 12
	maxUnits      = 1 << 16
	maxAliasCount = 1 << 10
)

// MaxDictionary is the most words in a dictionary.
const MaxDictionary = 1 << 18

// MaxSize is the most bytes of text that a lexicon is for.
const MaxSize = 1 << 28

// spellingBudget bounds the bytes of all a lexicon's words, with one more for each.
// A text has each of them at least once, and small letters can be half as long
// again as their capitals, so a valid lexicon fits.
func spellingBudget(size int) int64 { return 3 * int64(size) }

// LexiconMemory returns the most bytes that the lexicon of size bytes of text
// takes, with its entries and trees, but without the spelling model.
func LexiconMemory(size int) int64 {
	const perWord = 96 // an entry, a path, a tree node and the tree's working space
	return 5*int64(size) + perWord*int64(min(size, MaxDictionary)) + 4<<20
}

var errLexicon = fault.Corrupt("the block's words do not fit its size")

// A lexiconCoder codes a lexicon in either direction.
type lexiconCoder struct {
	*Lexicon
	coder   *engine.Coder
	fields  *fieldCoder
	speller speller
	symbols func(Word) []uint32 // how the encoder spells a word; nil in a decoder
	budget  int64               // what a decoder has left of spellingBudget
	shared  uint32              // by the last word with the one before it
}

// Encode writes l to w as one arithmetic code, after ChooseUnits. The tuning is
// one of SpellingDesign, and the caller stores it.
func (l *Lexicon) Encode(ctx context.Context, w io.Writer, t predict.Tuning) error {
	return l.code(ctx, engine.NewEncoder(w), t, MaxSize, l.alphabet.spell)
}

// DecodeLexicon reads what Encode wrote for size bytes of text, at most
// MaxSize. r must end where the code does, and need not be trusted.
func DecodeLexicon(ctx context.Context, r io.Reader, t predict.Tuning, size int, e text.Encoding, p *Prior) (*Lexicon, error) {
	l := &Lexicon{encoding: e, prior: p}
	return l, l.code(ctx, engine.NewDecoder(r), t, size, nil)
}

// code codes l, the lexicon of size bytes of text. A decoder fills l in.
func (l *Lexicon) code(ctx context.Context, coder *engine.Coder, t predict.Tuning, size int, symbols func(Word) []uint32) error {
	c := &lexiconCoder{Lexicon: l, coder: coder, fields: newFieldCoder(coder), symbols: symbols, budget: spellingBudget(size)}
	p := l.prior
	var known *predict.Prior
	if p != nil {
		known = p.spelling
	}
	if err := c.codePairs(); err != nil {
		return err
	}
	if err := c.codeAlphabet(p); err != nil {
		return err
	}
	c.speller.model = predict.New(t, known, coder)
	defer c.speller.model.Close()
	if err := c.codeWords(ctx, &l.Dictionary, MaxDictionary, true); err != nil {
		return err
	}
	if p != nil {
		if err := c.codeAliases(ctx, len(p.words)); err != nil {
			return err
		}
	}
	l.DictionarySize = coder.Len()
	c.speller.listed = l.lister(p)
	if err := c.codeWords(ctx, &l.Spelled, size, false); err != nil {
		return err
	}
	return coder.Close()
}

// lister returns a function that reports whether the block's dictionary or the
// static one has a word, with any spacing.
func (l *Lexicon) lister(p *Prior) func([]byte) bool {
	own := text.NewVocabulary(l.Dictionary.Len())
	maybe := new([1 << 16]bool) // a quick way to say no
	// Spelling asks after every unit, and nearly always in vain.
	mark := func(w []byte) uint16 {
		return uint16((uint32(w[0])<<24 + uint32(w[len(w)/2])<<16 + uint32(w[len(w)-1])<<8 + uint32(len(w))) * hashMultiplier >> 16)
	}
	for i := range l.Dictionary.Len() {
		w := nocopy.Bytes(l.Dictionary.At(i).Text)
		own.Add(w, text.Word, 1)
		maybe[mark(w)] = true
	}
	return func(w []byte) (ok bool) {
		if maybe[mark(w)] {
			_, ok = own.Lookup(w)
		}
		if !ok && p != nil {
			_, ok = p.list.Lookup(w)
		}
		return ok
	}
}

// codeLength codes the length of a list, and makes a decoder's list that long.
func codeLength[E Unit | capconv.Pair](c *lexiconCoder, list *[]E, limit int64) error {
	n := c.fields.count(len(*list))
	if n > limit {
		return errLexicon
	}
	if c.coder.Decoding() {
		*list = make([]E, n)
	}
	return nil
}

// codePairs codes the case pairs. With them a decoder needs no Unicode tables,
// which change between releases of Go.
func (c *lexiconCoder) codePairs() error {
	if err := codeLength(c, &c.Pairs, maxPairs); err != nil {
		return err
	}
	var lower, step, offset uint32
	for i, pair := range c.Pairs {
		step = c.fields.number(pairField, hints{uint64(step)}, uint32(pair.Lower)-lower)
		lower += step
		// Most letters lie as far from their capitals as the letter before did.
		offset ^= c.fields.number(upperField, hints{}, offset^(lower-uint32(pair.Upper)))
		if lower > maxChar || lower-offset > maxChar {
			return fault.Corrupt("a case pair is not of characters")
		}
		c.Pairs[i] = capconv.Pair{Lower: rune(lower), Upper: rune(lower - offset)}
	}
	return c.coder.Err()
}

// codeAlphabet codes the units, as steps from each to the next, and their tree.
// It makes the speller ready.
func (c *lexiconCoder) codeAlphabet(p *Prior) (err error) {
	if err := codeLength(c, &c.units, maxUnits); err != nil {
		return err
	}
	var next, step uint32
	traits := make([]traits, len(c.units))
	for i, u := range c.units {
		step = c.fields.number(unitField, hints{uint64(step), uint64(next >> 5)}, uint32(u)-next)
		c.units[i], next = Unit(next+step), next+step+1
		// Neighbours in a script tend to be neighbours in the tree.
		traits[i].stem = next >> 4
	}
	if c.unitTree, err = codeTree(c.fields, c.unitTree, traits); err != nil {
		return err
	}
	var base *predict.Tree
	if c.speller.units = c.units; p != nil {
		base, c.speller.units = p.unitTree, slices.Concat(p.units, c.units)
		c.speller.first = 1
	}
	c.speller.tree, err = predict.NewTree(base, c.unitTree)
	return err
}

// codeAliases codes the aliases, and which of so many static symbols each is for.
func (c *lexiconCoder) codeAliases(ctx context.Context, symbols int) error {
	if err := c.codeWords(ctx, &c.aliases, maxAliasCount, false); err != nil {
		return err
	}
	if c.coder.Decoding() {
		c.aliasOf = make([]uint32, c.aliases.Len())
	}
	last := uint32(0)
	for i, symbol := range c.aliasOf {
		last += c.coder.Uniform(symbol-last, uint32(symbols)-last)
		if c.aliasOf[i] = last; last == 0 || i >= MaxAliases && c.aliasOf[i-MaxAliases] == last {
			return fault.Corrupt("an alias is of no word, or one of too many")
		}
	}
	return nil
}

// checkEvery is how many words or tokens pass between looks at the context.
const checkEvery = 1 << 12

// codeWords codes a list of at most limit words. Each word of a sorted list
// starts with how many units it shares with the one before.
func (c *lexiconCoder) codeWords(ctx context.Context, list *List, limit int, sorted bool) error {
	n := c.fields.count(list.Len())
	if n > int64(limit) {
		return errLexicon
	}
	for i := range int(n) {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		var symbols []uint32
		if c.symbols != nil {
			symbols = c.symbols(list.At(i))
		}
		shared := uint32(0)
		if sorted && i > 0 {
			if shared = c.codeShared(symbols); shared >= uint32(len(c.speller.last)) {
				return errSpelling
			}
		}
		symbols, err := c.speller.spell(symbols, int(shared), sorted)
		if err != nil {
			return err
		}
		if c.symbols == nil {
			text := c.speller.text
			if c.budget -= int64(len(text) + 1); c.budget < 0 || len(text) == 0 || len(text) > MaxWordLen {
				return errLexicon
			}
			list.Add(Word{nocopy.String(text), Spacing(c.speller.units[symbols[len(symbols)-1]])})
		}
	}
	return c.coder.Err()
}

// codeShared codes how many symbols a word shares with the last. The ending is
// never among them, so that each word has at least one symbol to code.
func (c *lexiconCoder) codeShared(symbols []uint32) uint32 {
	last, f, n := c.speller.last, &c.speller.Features, 0
	for n < len(symbols) && n < len(last)-1 && symbols[n] == last[n] {
		n++
	}
	length := uint64(len(last))
	h := hints{length, length<<32 | uint64(c.shared), engine.Hash(length<<32|uint64(f[unit1]), uint64(f[unit2]))}
	c.shared = c.fields.number(sharedField, h, uint32(n))
	return c.shared
}
