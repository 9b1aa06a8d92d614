package mix

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// A census counts, roughly, how many texts have each bucket of advice.
type census struct {
	cells  []censusCell
	source uint8
}

type censusCell struct{ texts, last uint8 }

func (c *census) cell(key uint64) *censusCell { return &c.cells[key>>24&uint64(len(c.cells)-1)] }

// threshold returns the number of texts that at most n buckets reach.
func (c *census) threshold(n int) (texts uint8, buckets int) {
	var reach [256]int
	for _, cell := range c.cells {
		reach[cell.texts]++
	}
	for texts = 255; texts > 2 && buckets+reach[texts]+reach[texts-1] <= n; texts-- {
		buckets += reach[texts]
	}
	return texts, buckets + reach[texts]
}

// A lesson is a bucket of advice that is being learned.
type lesson struct {
	key     uint64
	gain    int64 // what the bucket has saved, in 1/2³² nat
	stream  stream
	logits  [slotCells]int16  // 4096 is a logit of 1
	squares [slotCells]uint16 // the sum of the squared errors, in 1/64
}

// A syllabus holds the lessons of every stream. With a census and no room it
// takes that census; with both it starts a lesson for each bucket that enough
// texts have.
type syllabus struct {
	census    *census
	threshold uint8
	lessons   []lesson
	index     []uint32 // open addressing: a lesson's position plus one
}

func newSyllabus(room int) *syllabus {
	return &syllabus{lessons: make([]lesson, 0, room), index: make([]uint32, 2<<bits.Len(uint(room)))}
}

// find returns the lesson of a key. It starts one if asked and there is room.
func (y *syllabus) find(key uint64, s stream, start bool) *lesson {
	mask := uint64(len(y.index) - 1)
	at := key >> 20 & mask
	for ; y.index[at] != 0; at = (at + 1) & mask {
		if l := &y.lessons[y.index[at]-1]; l.key == key && l.stream == s {
			return l
		}
	}
	if !start || len(y.lessons) == cap(y.lessons) {
		return nil
	}
	y.lessons = append(y.lessons, lesson{key: key, stream: s})
	y.index[at] = uint32(len(y.lessons))
	return &y.lessons[len(y.lessons)-1]
}

// rank sorts the lessons by falling gain, and returns those that had any.
func (y *syllabus) rank() []lesson {
	y.index = nil
	useful := slices.DeleteFunc(y.lessons, func(l lesson) bool { return l.gain <= 0 })
	slices.SortFunc(useful, func(a, b lesson) int {
		return cmp.Or(cmp.Compare(b.gain, a.gain), cmp.Compare(a.key, b.key), cmp.Compare(a.stream, b.stream))
	})
	return useful
}

// narrow returns a syllabus of the n most useful lessons, to be learned afresh.
func (y *syllabus) narrow(n int) *syllabus {
	next := newSyllabus(n)
	for _, l := range y.rank() {
		next.find(l.key, l.stream, true)
	}
	return next
}

// tables stores the lessons in at most so many slots. Where a group is full, the
// less useful are lost.
func (y *syllabus) tables(slots int) *[streams]adviceTable {
	lessons := y.rank()
	var sizes [streams]int
	for i := range lessons {
		sizes[lessons[i].stream]++
	}
	var groups [streams][]byte
	for s, n := range sizes {
		groups[s] = make([]byte, (min(3*int64(n)/2, int64(n)*int64(slots)/int64(len(lessons)+1))+groupSlots-1)/groupSlots*groupSize)
	}
	for i := range lessons {
		if into := groups[lessons[i].stream]; len(into) > 0 {
			store(into, &lessons[i])
		}
	}
	tables := new([streams]adviceTable)
	for s := range tables {
		tables[s] = adviceTable{adviceContexts[s], asString(groups[s])}
	}
	return tables
}

func store(groups []byte, l *lesson) {
	at, check := place(l.key, len(groups)/groupSize)
	group := groups[at*groupSize:][:groupSize]
	for slot := range groupSlots {
		switch le16(asString(group[slot*checkSize:])) {
		case check:
			return
		case 0:
			group[slot*checkSize], group[slot*checkSize+1] = byte(check), byte(check>>8)
			for i, logit := range l.logits {
				const step = adviceUnit * 16
				group[groupSlots*checkSize+slot*slotCells+i] = byte(max(-127, min(127, (int32(logit)+256*step+step/2)/step-256)))
			}
			return
		}
	}
}

func (y *syllabus) adviser(s stream) adviser {
	return &learner{syllabus: y, stream: s, rates: adagrad(), contexts: newContextSet(s, adviceContexts[s])}
}

// A learner is an adviser that trains its logits on the error of the whole mix,
// by Adagrad. So it learns what a block's own statistics will not know in time.
type learner struct {
	*syllabus
	stream   stream
	contexts contextSet
	found    []*lesson
	rates    *[1 << 16]uint32
}

func (a *learner) look(f *features) { a.contexts.compute(f) }

func (a *learner) find(subtree uint32) {
	a.found = a.found[:0]
	for i, context := range a.contexts.values {
		key := adviceKey(context, i, subtree)
		if a.census != nil {
			c := a.census.cell(key + uint64(a.stream)<<24)
			if a.index == nil && (c.texts == 0 || c.last != a.census.source) {
				*c = censusCell{min(c.texts, 254) + 1, a.census.source}
			}
			if a.index == nil || c.texts < a.threshold {
				continue
			}
		}
		if l := a.syllabus.find(key, a.stream, a.census != nil); l != nil {
			a.found = append(a.found, l)
		}
	}
}

func (a *learner) advise(subtree uint32, cells *engine.Bucket) {
	a.find(subtree)
	var sums [slotCells]int32
	for _, l := range a.found {
		for i, logit := range &l.logits {
			sums[i] += int32(logit)
		}
	}
	for i, sum := range &sums {
		cells[i+1] = adviceCell(sum / 16)
	}
}

// learn takes the bit at a node and the probability that the whole mix gave it.
func (a *learner) learn(node, bit int, p int32) {
	if a.stream == caseStream && node >= variantNode {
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
