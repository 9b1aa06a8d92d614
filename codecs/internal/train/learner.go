package train

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/codecs/internal/predict"
)

// The texts have far more contexts than fit in memory, and one that only a single
// text has says nothing about the next. So a first pass counts the texts that have
// each bucket, in a table without checks, and only those above a threshold are
// learned. Each keeps a tally of what it has saved, by which the best are kept.

// textCounts counts, roughly, how many texts have each bucket of advice.
type textCounts struct {
	cells  []textCount
	source uint8 // the text being packed
}

// A textCount has the number of texts so far, and the last of them, so that a text
// counts once however often it has the bucket.
type textCount struct{ texts, last uint8 }

func (c *textCounts) cell(key uint64) *textCount { return &c.cells[key>>24&uint64(len(c.cells)-1)] }

// threshold returns the number of texts that at most n buckets reach.
func (c *textCounts) threshold(n int) (texts uint8, buckets int) {
	var reach [256]int
	for _, cell := range c.cells {
		reach[cell.texts]++
	}
	for texts = 255; texts > 2 && buckets+reach[texts]+reach[texts-1] <= n; texts-- {
		buckets += reach[texts]
	}
	return texts, buckets + reach[texts]
}

// A bucket is the advice for one context and subtree, while it is being learned.
type bucket struct {
	key     uint64
	gain    int64 // what the bucket has saved, in 1/2³² nat
	stream  mix.Stream
	logits  [predict.SlotCells]int16  // 4096 is a logit of 1
	squares [predict.SlotCells]uint16 // the sum of the squared errors, in 1/64
}

// A bucketSet holds the buckets of every stream. With counts and no room it
// only counts; with both it starts each bucket that enough texts have; without
// counts it trains those that it has.
type bucketSet struct {
	counts    *textCounts
	threshold uint8
	buckets   []bucket
	index     []uint32 // open addressing: a bucket's position plus one
}

func newBucketSet(room int) *bucketSet {
	return &bucketSet{buckets: make([]bucket, 0, room), index: make([]uint32, 2<<bits.Len(uint(room)))}
}

// find returns the bucket of a key. It starts one if asked and there is room.
func (y *bucketSet) find(key uint64, s mix.Stream, start bool) *bucket {
	mask := uint64(len(y.index) - 1)
	at := key >> 20 & mask
	for ; y.index[at] != 0; at = (at + 1) & mask {
		if l := &y.buckets[y.index[at]-1]; l.key == key && l.stream == s {
			return l
		}
	}
	if !start || len(y.buckets) == cap(y.buckets) {
		return nil
	}
	y.buckets = append(y.buckets, bucket{key: key, stream: s})
	y.index[at] = uint32(len(y.buckets))
	return &y.buckets[len(y.buckets)-1]
}

// rank sorts the buckets by falling gain, and returns those that had any.
func (y *bucketSet) rank() []bucket {
	y.index = nil
	useful := slices.DeleteFunc(y.buckets, func(l bucket) bool { return l.gain <= 0 })
	slices.SortFunc(useful, func(a, b bucket) int {
		return cmp.Or(cmp.Compare(b.gain, a.gain), cmp.Compare(a.key, b.key), cmp.Compare(a.stream, b.stream))
	})
	return useful
}

// narrow returns a set of the n most useful buckets, to be learned afresh.
func (y *bucketSet) narrow(n int) *bucketSet {
	next := newBucketSet(n)
	for _, l := range y.rank() {
		next.find(l.key, l.stream, true)
	}
	return next
}

// tables stores the buckets in at most so many slots. Where a group is full, the
// less useful are lost.
func (y *bucketSet) tables(slots int) *[mix.Streams]predict.AdviceTable {
	buckets := y.rank()
	var sizes [mix.Streams]int
	for i := range buckets {
		sizes[buckets[i].stream]++
	}
	var groups [mix.Streams][]byte
	for s, n := range sizes {
		groups[s] = make([]byte, (min(3*int64(n)/2, int64(n)*int64(slots)/int64(len(buckets)+1))+predict.GroupSlots-1)/predict.GroupSlots*predict.GroupSize)
	}
	for i := range buckets {
		if into := groups[buckets[i].stream]; len(into) > 0 {
			predict.StoreAdvice(into, buckets[i].key, buckets[i].stored())
		}
	}
	tables := new([mix.Streams]predict.AdviceTable)
	for s := range tables {
		tables[s] = predict.AdviceTable{Mask: adviceContexts[s], Groups: nocopy.String(groups[s])}
	}
	return tables
}

// stored rounds the logits to the signed bytes of a table.
func (l *bucket) stored() (logits [predict.SlotCells]byte) {
	const step = predict.AdviceUnit * 16
	for i, logit := range l.logits {
		logits[i] = byte(max(-127, min(127, (int32(logit)+256*step+step/2)/step-256)))
	}
	return logits
}

// learning is a bucketSet as the source of one stream's advice.
type learning struct {
	set    *bucketSet
	stream mix.Stream
}

func (l learning) Adviser(d *predict.Design) predict.Adviser {
	return &learner{bucketSet: l.set, stream: l.stream, rates: adagrad(), contexts: engine.NewContexts(d.Recipes, adviceContexts[l.stream])}
}

// A learner is an adviser that trains its logits on the error of the whole mix,
// by Adagrad. So it learns what a block's own statistics will not know in time.
type learner struct {
	*bucketSet
	stream   mix.Stream
	contexts engine.Contexts
	found    []*bucket
	rates    *[1 << 16]uint32
}

func (a *learner) Look(f *engine.Features) { a.contexts.Compute(f) }

// find gathers the subtree's buckets. Depending on the pass, it counts or starts them.
func (a *learner) find(subtree uint32) {
	a.found = a.found[:0]
	for i, context := range a.contexts.Values {
		key := predict.AdviceKey(context, i, subtree)
		if a.counts != nil {
			c := a.counts.cell(key + uint64(a.stream)<<24)
			if a.index == nil && (c.texts == 0 || c.last != a.counts.source) {
				*c = textCount{min(c.texts, 254) + 1, a.counts.source}
			}
			if a.index == nil || c.texts < a.threshold {
				continue
			}
		}
		if l := a.bucketSet.find(key, a.stream, a.counts != nil); l != nil {
			a.found = append(a.found, l)
		}
	}
}

// Advise adds up the logits as a stored table would, but unrounded.
func (a *learner) Advise(subtree uint32, cells *engine.Bucket) {
	a.find(subtree)
	var sums [predict.SlotCells]int32
	for _, l := range a.found {
		for i, logit := range &l.logits {
			sums[i] += int32(logit)
		}
	}
	for i, sum := range &sums {
		cells[i+1] = predict.AdviceCell(sum / 16)
	}
}

// Learn takes the bit at a node and the probability that the whole mix gave it.
func (a *learner) Learn(node, bit int, p int32) {
	if a.stream == mix.CaseStream && node >= mix.AliasNode {
		return // each block numbers its aliases in its own way
	}
	cell := node - 1
	err, spread := int64(bit)<<16-int64(p), int64(p)*int64(1<<16-p)>>16
	square := (err*err + 1<<25) >> 26
	for _, l := range a.found {
		w := int64(l.logits[cell])
		l.gain += w * (err + w*spread>>13) << 4 // the loss without w, to second order
		sum := min(int64(l.squares[cell])+square, 1<<16-1)
		w += (err*int64(a.rates[sum]) + 1<<19) >> 20
		l.squares[cell], l.logits[cell] = uint16(sum), int16(max(-24000, min(24000, w)))
	}
}

// adagrad returns the learning rate, in 1/65536, for each sum of squared errors:
// 0.28 over the root of that sum and a little more.
var adagrad = sync.OnceValue(func() *[1 << 16]uint32 {
	const rate, start = 28 << 24 / 100, 12
	table, root := new([1 << 16]uint32), 0
	for sum := range table {
		for root*root < (sum+start)<<10 {
			root++
		}
		table[sum] = uint32(rate / root)
	}
	return table
})
