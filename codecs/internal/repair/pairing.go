package repair

import (
	"context"

	"github.com/tarc-project/tarc/internal/pages"
)

// Pair replacement in linear time, with the paper's three structures:
//
//   - the sequence, an array of cells in which the occurrences of each pair
//     are threaded into a doubly linked list, and so are the gaps that
//     replacement leaves;
//   - a hash table from two symbols to the record of that pair;
//   - a priority queue of records: a list for each count below √n, and one for
//     all greater counts, which therefore holds at most √n records.
//
// A round replaces every occurrence of the most frequent pair, then threads
// the pairs that the new symbol forms with its neighbours. No other pair's
// count ever rises, so a record that falls below minUses is dropped for good,
// and the greatest count only falls.

// A pair is left alone below these counts. On words, the phrases that are used
// twice cost as much in the table as they save, and are slow to unpack.
const (
	minByteUses = 2
	minWordUses = 3
)

const (
	none       = -1 // ends a list; as a symbol, marks a cell in a gap
	unthreaded = -2 // in cell.prev: the pair that starts here is in no list
)

// A rule defines a phrase as two earlier symbols.
type rule struct{ left, right int32 }

// A cell is one place in the sequence. The first cell of a gap has the place
// after the gap in next, and the last has the place before it in prev.
type cell struct{ symbol, prev, next int32 }

// A record describes a pair that is still a candidate. Record 0 is not used.
type record struct {
	rule
	count      int32 // occurrences threaded; they never overlap
	first      int32 // the rightmost of them
	prev, next int32 // neighbours in its list: the first has the last in prev, the last has 0 in next
	chain      int32 // the next record in the hash bucket or the free list, or 0
}

type pairer struct {
	minUses int32
	cells   []cell
	records []record
	free    int32   // the first record to reuse, or 0
	buckets []int32 // the hash table
	shift   uint    // 64 less the bits of a bucket number
	queue   []int32 // the first record for each count
	top     int     // no list above this one has a record
	fresh   []int32 // records made in this round, not yet in the queue
	sites   []int32 // where this round's symbol stands, right to left
}

// pairUp reduces seq, whose symbols are below terminals, in place. Rule i of
// the result defines the symbol terminals+i.
func pairUp(ctx context.Context, seq []int32, terminals int, minUses int32) ([]int32, []rule, error) {
	p := newPairer(seq, minUses)
	var rules []rule
	for {
		if len(rules)%64 == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		best := p.mostFrequent()
		if best == 0 {
			break
		}
		rules = append(rules, p.records[best].rule)
		p.replace(best, int32(terminals+len(rules)-1))
	}
	seq = seq[:0]
	for _, c := range p.cells {
		if c.symbol != none {
			seq = append(seq, c.symbol)
		}
	}
	return seq, rules, nil
}

func newPairer(seq []int32, minUses int32) *pairer {
	lists, bits := int(minUses)+1, uint(4)
	for lists*lists < len(seq) {
		lists++
	}
	for 1<<bits < len(seq)/4 {
		bits++
	}
	p := &pairer{
		minUses: minUses,
		cells:   pages.Make[cell](len(seq)),
		records: make([]record, 1),
		buckets: pages.Make[int32](1 << bits),
		shift:   64 - bits,
		queue:   make([]int32, lists),
		top:     lists - 1,
	}
	for i, s := range seq {
		p.cells[i] = cell{symbol: s, prev: unthreaded}
	}
	for i := 1; i < len(seq); i++ {
		p.thread(int32(i-1), int32(i))
	}
	p.admitFresh()
	return p
}

// mostFrequent returns the record with the greatest count, or 0.
func (p *pairer) mostFrequent() int32 {
	for p.top > 0 && p.queue[p.top] == 0 {
		p.top--
	}
	best := p.queue[p.top]
	if p.top == len(p.queue)-1 {
		for r := best; r != 0; r = p.records[r].next {
			if p.records[r].count > p.records[best].count {
				best = r
			}
		}
	}
	return best
}

// replace is one round: symbol takes the place of every occurrence of record r.
func (p *pairer) replace(r, symbol int32) {
	p.dequeue(r)
	p.sites = p.sites[:0]
	for i := p.records[r].first; i != none; i = p.cells[i].next {
		p.sites = append(p.sites, i)
	}
	p.drop(r)
	end := int32(len(p.cells))
	for _, i := range p.sites {
		j := p.after(i)
		k := p.after(j)
		if i > 0 {
			p.unthread(p.before(i), i)
		}
		if k < end {
			p.unthread(j, k)
		}
		p.cells[i].symbol = symbol
		p.cells[j].symbol = none
		p.cells[i+1].next = k
		p.cells[k-1].prev = i
	}
	for n := len(p.sites) - 1; n >= 0; n-- {
		i := p.sites[n]
		if i > 0 {
			if h := p.before(i); p.cells[h].symbol != symbol {
				p.thread(h, i)
			}
		}
		if k := p.after(i); k < end {
			p.thread(i, k)
		}
	}
	p.admitFresh()
}

// after returns the place of the symbol that follows the one at i, or the
// number of cells.
func (p *pairer) after(i int32) int32 {
	i++
	if int(i) < len(p.cells) && p.cells[i].symbol == none {
		return p.cells[i].next
	}
	return i
}

// before returns the place of the symbol that precedes the one at i > 0.
func (p *pairer) before(i int32) int32 {
	i--
	if p.cells[i].symbol == none {
		return p.cells[i].prev
	}
	return i
}

// thread counts the pair at the adjacent places i and j, unless it overlaps
// the one counted last, as in "aaa". Calls go from left to right.
func (p *pairer) thread(i, j int32) {
	pair := rule{p.cells[i].symbol, p.cells[j].symbol}
	r := p.find(pair)
	if r == 0 {
		r = p.create(pair)
	}
	rec := &p.records[r]
	if rec.first != none {
		if pair.left == pair.right && rec.first == p.before(i) {
			return
		}
		p.cells[rec.first].prev = i
	}
	p.cells[i].prev, p.cells[i].next = none, rec.first
	rec.first = i
	rec.count++
}

// unthread uncounts the pair at the adjacent places i and j, if it is counted.
func (p *pairer) unthread(i, j int32) {
	c := p.cells[i]
	if c.prev == unthreaded {
		return
	}
	r := p.find(rule{c.symbol, p.cells[j].symbol})
	if c.prev == none {
		p.records[r].first = c.next
	} else {
		p.cells[c.prev].next = c.next
	}
	if c.next != none {
		p.cells[c.next].prev = c.prev
	}
	p.cells[i].prev = unthreaded
	if int(p.records[r].count) >= len(p.queue) {
		p.records[r].count-- // it stays in the last list
		return
	}
	p.dequeue(r)
	p.records[r].count--
	p.admit(r)
}

func (p *pairer) bucket(pair rule) *int32 {
	const golden = 0x9E3779B97F4A7C15
	return &p.buckets[(uint64(pair.left)<<32|uint64(pair.right))*golden>>p.shift]
}

func (p *pairer) find(pair rule) int32 {
	r := *p.bucket(pair)
	for r != 0 && p.records[r].rule != pair {
		r = p.records[r].chain
	}
	return r
}

func (p *pairer) create(pair rule) int32 {
	r := p.free
	if r == 0 {
		r = int32(len(p.records))
		p.records = append(p.records, record{})
	}
	p.free = p.records[r].chain
	b := p.bucket(pair)
	p.records[r] = record{rule: pair, first: none, chain: *b}
	*b = r
	p.fresh = append(p.fresh, r)
	return r
}

// drop forgets record r, which is not in the queue, and its occurrences.
func (p *pairer) drop(r int32) {
	rec := &p.records[r]
	for i := rec.first; i != none; i = p.cells[i].next {
		p.cells[i].prev = unthreaded
	}
	link := p.bucket(rec.rule)
	for *link != r {
		link = &p.records[*link].chain
	}
	*link = rec.chain
	rec.chain, p.free = p.free, r
}

func (p *pairer) admitFresh() {
	for _, r := range p.fresh {
		p.admit(r)
	}
	p.fresh = p.fresh[:0]
}

// admit queues record r, or drops it if it is too rare. It joins the end of its
// list, so that among equals the pair touched least recently goes first,
// which keeps the hierarchy of phrases shallow.
func (p *pairer) admit(r int32) {
	rec := &p.records[r]
	if rec.count < p.minUses {
		p.drop(r)
		return
	}
	head := &p.queue[min(int(rec.count), len(p.queue)-1)]
	rec.next = 0
	if *head == 0 {
		*head, rec.prev = r, r
		return
	}
	rec.prev = p.records[*head].prev
	p.records[rec.prev].next = r
	p.records[*head].prev = r
}

func (p *pairer) dequeue(r int32) {
	rec := &p.records[r]
	head := &p.queue[min(int(rec.count), len(p.queue)-1)]
	if rec.next != 0 {
		p.records[rec.next].prev = rec.prev
	} else {
		p.records[*head].prev = rec.prev
	}
	if *head == r {
		*head = rec.next
	} else {
		p.records[rec.prev].next = rec.next
	}
}
