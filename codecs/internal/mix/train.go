package mix

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

// Training has four steps. A survey chooses the words and builds the trees. A
// census finds the buckets of advice that several texts have. Those are learned
// by packing the texts piece by piece, cut down to the most useful, and learned
// again. Last, each level's mixer weights are learned on pieces kept back, since
// on its own training texts the advice seems better than it is.

// adviceContexts are the recipes that advice is learned for.
var adviceContexts = [streams]uint64{
	wordStream:     1<<0 | 1<<1 | 1<<2 | 1<<4 | 1<<6 | 1<<7 | 1<<9 | 1<<10 | 1<<17 | 1<<22 | 1<<27 | 1<<30 | 1<<31 | 1<<32 | 1<<33,
	gapStream:      1<<0 | 1<<2 | 1<<3 | 1<<4 | 1<<6,
	caseStream:     1<<0 | 1<<1 | 1<<2 | 1<<3 | 1<<4 | 1<<8 | 1<<12,
	spellingStream: 1<<0 | 1<<1 | 1<<2 | 1<<3 | 1<<4 | 1<<5 | 1<<6 | 1<<7 | 1<<8 | 1<<9 | 1<<15,
}

const (
	maxPiece      = 128 << 10 // bytes: about a short book
	candidates    = 8         // buckets of advice learned for each that is kept
	keptShare     = 24        // one part in so many is kept back
	minDictionary = 512 << 10 // bytes: room for the mixer's weights and some words
	maxUseful     = 64 << 20  // bytes: a larger one would take gigabytes to train
	minSources    = 8         // with fewer texts than this, each piece counts as one
	bytesPerWord  = 70        // of a dictionary's size, which leaves most of it for advice
)

// A piece is part of a training text, which is packed as a block of its own.
type piece struct {
	text   []byte
	source int

	plan     *plan
	tree     *wordtree.Tree
	alphabet *alphabet
}

func cut(texts [][]byte) (pieces []piece, total int) {
	for _, t := range texts {
		total += len(t)
	}
	size := max(1<<10, min(maxPiece, total/(4*minSources)))
	for source, t := range texts {
		for t, _, _ = text.Normalise(t, text.UTF8); len(t) > 0; {
			n := len(t) / ((len(t) + size - 1) / size)
			if end := bytes.IndexByte(t[n:min(len(t), n+size/2)], '\n'); end >= 0 {
				n += end + 1
			}
			if len(texts) < minSources {
				source = len(pieces)
			}
			pieces, t = append(pieces, piece{text: t[:n], source: source}), t[n:]
		}
	}
	return pieces, total
}

// A trainer packs pieces with a prior that learns from them.
type trainer struct {
	*prior
	entries []wordlist.Entry
	pairs   []wordlist.Pair
	start   []byte // of the model section
}

// Train returns a dictionary file of at most maxSize bytes for texts in UTF-8.
// The same texts in the same order give the same file.
func Train(ctx context.Context, texts [][]byte, maxSize int) ([]byte, error) {
	if maxSize < minDictionary {
		return nil, fmt.Errorf("a dictionary needs at least %d KiB", minDictionary>>10)
	}
	pieces, total := cut(texts)
	t, err := newTrainer(ctx, pieces, min(maxSize/bytesPerWord, wordlist.MaxWords))
	if err != nil {
		return nil, err
	}
	empty, err := t.file(new([streams]adviceTable))
	if err != nil {
		return nil, err
	}
	slots := max(min(maxSize, maxUseful)-len(empty)-weightsRoom(), 0) / groupSize * groupSlots

	y := &syllabus{census: &census{cells: make([]censusCell, 1<<min(bits.Len(uint(total))+4, 29))}}
	if err := t.pack(ctx, pieces, lowLevel, y); err != nil {
		return nil, err
	}
	counted := y.census
	threshold, buckets := counted.threshold(slots * candidates)
	y = newSyllabus(buckets + buckets/4)
	y.census, y.threshold = counted, threshold

	kept, studied := keepBack(pieces, total)
	t.training = true
	if err := t.pack(ctx, studied, lowLevel, y); err != nil {
		return nil, err
	}
	y = y.narrow(slots + slots/10)
	if err := t.pack(ctx, studied, lowLevel, y); err != nil {
		return nil, err
	}
	tables := y.tables(slots)
	for s := range tables {
		t.advice[s] = &tables[s]
	}
	for level := lowLevel; level <= topLevel; level++ {
		if err := t.pack(ctx, kept, level, nil); err != nil {
			return nil, err
		}
	}
	return t.file(tables)
}

// newTrainer surveys the pieces for up to so many words, and plans each.
func newTrainer(ctx context.Context, pieces []piece, words int) (*trainer, error) {
	s, err := newSurvey(pieces)
	if err != nil {
		return nil, err
	}
	chosen := s.choose(words)
	if len(chosen) == 0 {
		return nil, errors.New("the texts are too short to learn from: they share no words")
	}
	entries, positions := s.list(chosen)
	t := &trainer{new(prior), entries, s.pairs(), s.symbols(chosen, positions)}
	file, err := t.file(new([streams]adviceTable))
	if err != nil {
		return nil, err
	}
	d, err := static.Parse(file)
	if err != nil {
		return nil, err
	}
	if t.prior, err = readPrior(d); err != nil {
		return nil, err
	}
	for i := range pieces {
		pc, p := &pieces[i], newParser(text.UTF8)
		tokens, _ := p.parse(pc.text, true) // the survey has parsed it once
		pc.plan = newPlan(p, tokens, t.prior, autoMinCount(len(tokens)))
		pc.tree, pc.alphabet = pc.plan.arrange(online.Context, t.prior, 1), pc.plan.chooseUnits(text.UTF8, t.prior, 1)
		if ctx.Err() != nil {
			break
		}
	}
	return t, ctx.Err()
}

// keepBack shuffles the pieces, so that no author has the last word, and sets
// a few aside: those of whole texts, as far as it can.
func keepBack(pieces []piece, total int) (kept, studied []piece) {
	byHash := func(of func(piece) int) {
		slices.SortStableFunc(pieces, func(a, b piece) int {
			return int(engine.Hash(uint64(of(a)), 0)>>34) - int(engine.Hash(uint64(of(b)), 0)>>34)
		})
	}
	byHash(func(p piece) int { return p.source })
	n := 0
	for room := min(total/keptShare, 1<<20); room > 0 && n < len(pieces)-1; n++ {
		room -= len(pieces[n].text)
	}
	kept, pieces = pieces[:n], pieces[n:]
	byHash(func(p piece) int { return p.source<<12 + len(p.plan.tokens) })
	return kept, pieces
}

// pack packs each piece at a level, with advice from y unless that is nil.
func (t *trainer) pack(ctx context.Context, pieces []piece, level int, y *syllabus) error {
	for s := range t.advice {
		if y != nil {
			t.advice[s] = y
		}
	}
	for _, pc := range pieces {
		if y != nil && y.census != nil {
			y.census.source = uint8(pc.source)
		}
		h, coder := presetOf(level).header(Options{}, pc.plan, len(pc.text)), engine.NewEncoder(io.Discard)
		if err := pc.plan.code(ctx, coder, h, t.prior, len(pc.text), pc.alphabet.spell); err != nil {
			return err
		}
		if err := pc.plan.encodeTokens(ctx, io.Discard, h, t.prior, pc.tree, len(pc.text)); err != nil {
			return err
		}
	}
	return nil
}

// weightsRoom returns the most bytes that the weights of all levels take, with
// the rounding of the advice tables.
func weightsRoom() (size int) {
	for s := range streams {
		seen := map[uint64]bool{}
		for _, p := range presets[lowLevel:] {
			if contexts := p.sized(0, 0).tunings[s].inputs(); !seen[contexts] {
				size, seen[contexts] = size+weightsSize(s, contexts)+groupSize, true
			}
		}
	}
	return size
}

func (t *trainer) file(tables *[streams]adviceTable) ([]byte, error) {
	return wordlist.Build(t.entries, t.pairs, appendStreams(slices.Clip(t.start), tables, &t.weightsOf))
}
