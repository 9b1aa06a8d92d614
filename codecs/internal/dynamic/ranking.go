package dynamic

// maxCount is where a count stops rising, which bounds ranking.above at 4 MiB.
// Units that get there are the commonest, and all have one-byte codewords.
const maxCount = 1 << 20

// A ranking keeps symbols in order of falling count, in constant time a step.
// Symbols with equal counts form a group, and one that is counted changes
// places with the first of its group, which then starts one place later.
type ranking struct {
	places []place  // by rank
	above  []uint32 // for each count, how many symbols have a greater one: the rank of its group
}

type place struct{ symbol, count uint32 }

// reset leaves only symbol 0, with a count of 1.
func (r *ranking) reset() {
	r.places = append(r.places[:0], place{count: 1})
	r.above = append(r.above[:0], 1, 0)
}

// add gives the next symbol a count of 1 and the last rank, which is also its
// number.
func (r *ranking) add() {
	r.places = append(r.places, place{uint32(len(r.places)), 1})
	r.above[0]++
}

// count counts the symbol at rank, and returns the rank it changed places with.
func (r *ranking) count(rank uint32) uint32 {
	p := r.places[rank]
	if p.count == maxCount {
		return rank
	}
	first := r.above[p.count]
	r.above[p.count]++
	if p.count++; int(p.count) == len(r.above) {
		r.above = append(r.above, 0)
	}
	r.places[rank] = r.places[first]
	r.places[first] = p
	return first
}
