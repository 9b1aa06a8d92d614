// Package train makes static dictionaries. Nothing in it is format, and no
// decoder runs it: any model section that package mix can read is a valid one.
//
// Training has four steps. A survey chooses the words and builds the trees. A
// count finds the buckets of advice that several texts have. Those are learned
// by packing the texts piece by piece, cut down to the most useful, and learned
// again. Last, each level's mixer weights are learned on pieces kept back, since
// on its own training texts the advice seems better than it is.
package train

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/internal/wordtree"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

// adviceContexts are the recipes that advice is learned for.
var adviceContexts = [mix.Streams]uint64{
	mix.WordStream:     1<<0 | 1<<1 | 1<<2 | 1<<4 | 1<<6 | 1<<7 | 1<<9 | 1<<10 | 1<<17 | 1<<22 | 1<<27 | 1<<30 | 1<<31 | 1<<32 | 1<<33,
	mix.GapStream:      1<<0 | 1<<2 | 1<<3 | 1<<4 | 1<<6,
	mix.CaseStream:     1<<0 | 1<<1 | 1<<2 | 1<<3 | 1<<4 | 1<<8 | 1<<12,
	mix.SpellingStream: 1<<0 | 1<<1 | 1<<2 | 1<<3 | 1<<4 | 1<<5 | 1<<6 | 1<<7 | 1<<8 | 1<<9 | 1<<15,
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

	plan *words.Plan
	tree *wordtree.Tree
}

// cut divides the texts into pieces, at line ends where it can. Advice matters
// most early in a block, so it is learned on many short ones.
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
	prior   *mix.Prior
	entries []wordlist.Entry
	pairs   []wordlist.Pair
	symbols words.Symbols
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
	empty, err := t.file(new([mix.Streams]predict.AdviceTable))
	if err != nil {
		return nil, err
	}
	// The advice gets what the words and the weights leave.
	slots := max(min(maxSize, maxUseful)-len(empty)-weightsRoom(), 0) / predict.GroupSize * predict.GroupSlots

	y := &bucketSet{counts: &textCounts{cells: make([]textCount, 1<<min(bits.Len(uint(total))+4, 29))}}
	if err := t.pack(ctx, pieces, mix.LowLevel, y); err != nil {
		return nil, err
	}
	counted := y.counts
	threshold, buckets := counted.threshold(slots * candidates)
	y = newBucketSet(buckets + buckets/4)
	y.counts, y.threshold = counted, threshold

	kept, studied := keepBack(pieces, total)
	t.keepWeights()
	if err := t.pack(ctx, studied, mix.LowLevel, y); err != nil {
		return nil, err
	}
	y = y.narrow(slots + slots/10)
	if err := t.pack(ctx, studied, mix.LowLevel, y); err != nil {
		return nil, err
	}
	tables := y.tables(slots)
	for s := range tables {
		t.prior.Streams[s].Advice = &tables[s]
	}
	for level := mix.LowLevel; level <= mix.TopLevel; level++ {
		if err := t.pack(ctx, kept, level, nil); err != nil {
			return nil, err
		}
	}
	return t.file(tables)
}

// newTrainer surveys the pieces for up to so many words, and plans each.
func newTrainer(ctx context.Context, pieces []piece, maxWords int) (*trainer, error) {
	s, err := newSurvey(pieces)
	if err != nil {
		return nil, err
	}
	chosen := s.choose(maxWords)
	if len(chosen) == 0 {
		return nil, errors.New("the texts are too short to learn from: they share no words")
	}
	entries, positions := s.list(chosen)
	t := &trainer{new(mix.Prior), entries, s.pairs(), s.symbols(chosen, positions)}
	file, err := t.file(new([mix.Streams]predict.AdviceTable))
	if err != nil {
		return nil, err
	}
	d, err := static.Parse(file)
	if err != nil {
		return nil, err
	}
	if t.prior, err = mix.ReadPrior(d); err != nil {
		return nil, err
	}
	for i := range pieces {
		pc, p := &pieces[i], words.NewParser(text.UTF8)
		tokens, _ := p.Parse(pc.text, true) // the survey has parsed it once
		pc.plan = p.Plan(tokens, t.prior.Words, words.AutoMinCount(len(tokens)))
		pc.tree = pc.plan.Arrange(online.Context, 1)
		pc.plan.ChooseUnits(1)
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
	byHash(func(p piece) int { return p.source<<12 + len(p.plan.Tokens) })
	return kept, pieces
}

// keepWeights makes each model leave its weights for the next with the same inputs.
func (t *trainer) keepWeights() {
	for s := range t.prior.Streams {
		p := &t.prior.Streams[s]
		p.Trained = func(w predict.Weights) {
			p.Weights = slices.DeleteFunc(p.Weights, func(old predict.Weights) bool { return old.Inputs == w.Inputs })
			p.Weights = append(p.Weights, w)
		}
	}
}

// pack packs each piece at a level, with advice from y unless that is nil.
func (t *trainer) pack(ctx context.Context, pieces []piece, level int, y *bucketSet) error {
	for s := range mix.Streams {
		if y != nil {
			t.prior.Streams[s].Advice = learning{y, s}
		}
	}
	for _, pc := range pieces {
		if y != nil && y.counts != nil {
			y.counts.source = uint8(pc.source)
		}
		if err := mix.Rehearse(ctx, t.prior, pc.plan, pc.tree, len(pc.text), level); err != nil {
			return err
		}
	}
	return nil
}

// weightsRoom returns the most bytes that the weights of all levels take, with
// the rounding of the advice tables.
func weightsRoom() (size int) {
	for s := range mix.Streams {
		seen := map[uint64]bool{}
		for level := mix.LowLevel; level <= mix.TopLevel; level++ {
			if t := mix.Tunings(level)[s]; !seen[t.Inputs()] {
				size, seen[t.Inputs()] = size+t.Design.WeightsSize(t.Inputs())+predict.GroupSize, true
			}
		}
	}
	return size
}

// file returns the dictionary with this advice, and the weights learned so far.
func (t *trainer) file(tables *[mix.Streams]predict.AdviceTable) ([]byte, error) {
	section := mix.Section{Symbols: t.symbols, Advice: *tables}
	for s, p := range t.prior.Streams {
		section.Weights[s] = p.Weights
	}
	return wordlist.Build(t.entries, t.pairs, section.Append(nil))
}
