// Package wide is the fast word-level codec. spec/wide.md defines its payload.
//
// Package words turns a block into a lexicon and tokens, as it does for mix. This
// package joins frequent pairs of those into phrases (phrase.go), and codes each
// token as a path through a tree with 15 children to a node, in several lanes at
// once (model.go, on package lockstep). A token that a match is sure of costs only
// a flag (skim.go). Gaps and capitals (shape.go) and the letters of rare words
// (spelling.go) are coded by the same kind of step.
//
// Files named encoder*.go hold choices, which may be tuned freely. Every other
// file is frozen format, down to its constants and hashes.
package wide

import (
	"bytes"
	"context"
	"fmt"
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/meter"
	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/internal/search"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// Memory returns the bytes that it takes to decode a payload of size bytes of text.
func Memory(payload []byte, size int) (int64, error) {
	h, err := parse(payload, size)
	if err != nil {
		return 0, err
	}
	return h.memory(), nil
}

var errDictionary = fault.Corrupt("the dictionary is not as the header says")

// open reads a payload's header and dictionary.
func open(ctx context.Context, payload []byte, size int, maxMemory int64) (*header, *words.Lexicon, error) {
	h, err := parse(payload, size)
	if err != nil {
		return nil, nil, err
	}
	if need := h.memory(); need > maxMemory {
		return nil, nil, fmt.Errorf("%w: the word model needs %d MiB of memory", fault.ErrLimit, need>>20+1)
	}
	l, err := words.DecodeLexicon(ctx, bytes.NewReader(h.codes[dictionaryCode]), h.dictionary, h.lexiconBound(), h.encoding, nil)
	if err == nil && (l.Dictionary.Len() != h.dictionaryWords || l.Dictionary.Size() != h.dictionarySize || l.Spelled.Len() != 0) {
		err = errDictionary
	}
	return h, l, err
}

// decodeTree reads the phrases and the tree.
func (h *header) decodeTree(l *words.Lexicon) (*vocabulary, *wordtree.Tree, error) {
	c := engine.NewDecoder(bytes.NewReader(h.codes[treeCode]))
	book := &phrasebook{make([]pair, h.phrases), make([]bool, 1+h.dictionaryWords+h.phrases)}
	if err := book.code(c); err != nil {
		return nil, nil, err
	}
	v, err := newVocabulary(l, book)
	if err != nil {
		return nil, nil, err
	}
	binary, err := v.codeTree(c, nil, nil)
	return v, binary, err
}

// codeTree codes the binary tree and which of its nodes are spared, for both of
// which a decoder passes nil. It ends the code, and gives v its wide tree.
func (v *vocabulary) codeTree(c *engine.Coder, binary *wordtree.Tree, spared []bool) (_ *wordtree.Tree, err error) {
	if binary, err = v.entries.CodeTree(c, binary); err != nil {
		return nil, err
	}
	numbers := words.NewNumbers(c)
	v.tree, err = lockstep.Widen(binary, func(s lockstep.Split) bool {
		own, whole := uint64(bits.Len(uint(s.Leaves))), uint64(bits.Len(uint(s.Whole)))
		known := [3]uint64{whole<<8 | uint64(s.Depth), uint64(s.Parts)<<8 | uint64(s.Depth), whole<<8 | own}
		return numbers.Code(0, known, bit(spared != nil && spared[s.Node])) == 0
	})
	if err != nil {
		return nil, err
	}
	return binary, c.Close()
}

// Decode fills dst from a payload that need not be trusted. One that needs more
// than maxMemory bytes is refused.
func Decode(ctx context.Context, dst, payload []byte, maxMemory int64) error {
	h, l, err := open(ctx, payload, len(dst), maxMemory)
	if err != nil {
		return err
	}
	if err := h.decodeSpelling(ctx, l); err != nil {
		return err
	}
	v, _, err := h.decodeTree(l)
	if err != nil {
		return err
	}
	m := newModel(h, lockstep.NewDecoder(h.codes[tokenCode]), pages.Make[token](h.tokens), v, h.spelledWords())
	if err := m.code(ctx, meter.Unpacking, len(dst)); err != nil {
		return err
	}
	return m.render(dst)
}

// Abridge leaves out all of a payload if its words cannot make a match, and
// otherwise returns nil. It does not run the word model. Phrases change nothing
// here, since they are made of the same tokens.
func Abridge(ctx context.Context, payload []byte, b *search.Block, maxMemory int64) (search.Abridged, error) {
	if b.Open {
		return nil, nil
	}
	h, l, err := open(ctx, payload, b.Size, maxMemory)
	if err != nil {
		return nil, err
	}
	if err := h.decodeSpelling(ctx, l); err != nil {
		return nil, err
	}
	return l.Abridge(b), nil
}

// Inspect describes the payload of size bytes of text, without running the word model.
func Inspect(payload []byte, size int, maxMemory int64) (words.Info, error) {
	h, l, err := open(context.Background(), payload, size, maxMemory)
	if err != nil {
		return words.Info{}, err
	}
	v, binary, err := h.decodeTree(l)
	if err != nil {
		return words.Info{}, err
	}
	info := words.Info{Order: h.order, MinCount: h.minCount, Parts: []words.Part{{Name: "header", Size: len(payload)}}}
	for i, name := range [codes]string{"dictionary", "spelling", "order", "words"} {
		info.Parts = append(info.Parts, words.Part{Name: name, Size: len(h.codes[i])})
		info.Parts[0].Size -= len(h.codes[i])
	}
	for _, s := range binary.Leaves() {
		if s > 0 {
			info.Words = append(info.Words, v.leaves[s].Text)
		}
	}
	return info, nil
}
