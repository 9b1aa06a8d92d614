package recovery

import (
	"cmp"
	"hash/crc32"
	"slices"

	"github.com/tarc-project/tarc/internal/frame"
)

const (
	// missing is the position of a shard that was not found.
	missing = -1
	// maxTries is how often a sum may match in vain, as one of zeros does all
	// through a wiped sector, before it is no longer looked for.
	maxTries = 4
	// rollStep is how much input the rolling checksum takes at a time.
	rollStep = 256 << 10
)

// A locator finds the shards of a group in the input.
type locator struct {
	*site
	in        frame.Input
	extents   []extent
	positions []int64
	// lone has the shards that have moved, with no neighbour to confirm them. In
	// megabytes of input a sum of 32 bits also matches by chance.
	lone   map[int]int64
	wanted map[uint32]*wanted
}

// wanted lists the missing shards that have one sum.
type wanted struct {
	shards []int
	tries  int
}

// locate returns the position of each shard, or missing.
func (s *site) locate(in frame.Input) []int64 {
	l := &locator{site: s, in: in, extents: s.extents(), lone: map[int]int64{}, wanted: map[uint32]*wanted{}}
	l.positions = slices.Repeat([]int64{missing}, len(l.extents))
	for _, base := range s.bases {
		for i := range l.extents {
			l.try(i, base)
		}
	}
	l.searchGaps()
	if count(l.positions, missing) > s.parity {
		for i, position := range l.lone {
			if l.positions[i] == missing {
				l.positions[i] = position
			}
		}
	}
	return l.positions
}

func count(positions []int64, value int64) (n int) {
	for _, position := range positions {
		if position == value {
			n++
		}
	}
	return n
}

// matches reports whether shard i is where base would have it.
func (l *locator) matches(i int, base int64) bool {
	e := l.extents[i]
	position := base + e.offset
	if position < l.from || position+int64(e.size) > l.to {
		return false
	}
	b := l.in.Peek(position, e.size)
	return len(b) >= e.size && frame.Extend(0, b[:e.size]) == l.sums[i]
}

// try notes a missing shard as found, if it matches.
func (l *locator) try(i int, base int64) bool {
	if i >= len(l.extents) || l.positions[i] != missing || !l.matches(i, base) {
		return false
	}
	l.positions[i] = base + l.extents[i].offset
	return true
}

// searchGaps looks for the missing shards in the input that the others leave.
func (l *locator) searchGaps() {
	taken := []extent{{offset: l.to}}
	for i, position := range l.positions {
		if position != missing {
			taken = append(taken, extent{position, l.extents[i].size})
		} else if l.extents[i].size == l.shard {
			w := cmp.Or(l.wanted[l.sums[i]], new(wanted))
			w.shards, l.wanted[l.sums[i]] = append(w.shards, i), w
		}
	}
	if len(l.wanted) == 0 {
		return
	}
	slices.SortFunc(taken, func(a, b extent) int { return cmp.Compare(a.offset, b.offset) })
	var r *roller
	from := max(l.from, l.anchor.Position-l.length()-frame.Reach)
	for _, e := range taken {
		for from+int64(l.shard) <= e.offset {
			if r == nil {
				r = newRoller(l.shard, l.wanted)
			}
			from = l.search(r, from, min(e.offset, from+int64(l.shard)+rollStep))
		}
		from = max(from, e.offset+int64(e.size))
	}
}

// search looks for a shard between two positions, and returns where to go on.
func (l *locator) search(r *roller, from, to int64) int64 {
	b := frame.AppendRange(r.buffer[:0], l.in, from, to)
	if r.buffer = b; len(b) < l.shard {
		return to
	}
	for at, sum := range r.matches(b) {
		if w := l.wanted[sum]; w != nil && w.tries < maxTries {
			if end, ok := l.confirm(w, from+int64(at)); ok {
				return end
			}
		}
	}
	return to - int64(l.shard) + 1
}

// confirm takes the shard at position if the next one follows it, and all that
// follow them. It returns where they end.
func (l *locator) confirm(w *wanted, position int64) (int64, bool) {
	w.shards = slices.DeleteFunc(w.shards, func(i int) bool { return l.positions[i] != missing })
	for _, i := range w.shards[:min(len(w.shards), maxTries)] {
		base := position - l.extents[i].offset
		if !l.try(i+1, base) {
			continue
		}
		l.positions[i] = position
		end := position + int64(l.shard)
		for i++; l.positions[i] == end; i++ {
			if end += int64(l.extents[i].size); !l.try(i+1, base) {
				break
			}
		}
		return end, true
	}
	for _, i := range w.shards {
		l.lone[i] = position
	}
	w.tries++
	return 0, false
}

// A roller slides a CRC over its input, a byte at a time.
type roller struct {
	size   int
	enter  *crc32.Table
	leave  [256]uint32   // what a byte adds to the state when size more have followed it
	filter [1 << 16]bool // by the low bits of the sums that are wanted
	buffer []byte
}

func newRoller(size int, sums map[uint32]*wanted) *roller {
	r := &roller{size: size, enter: crc32.MakeTable(crc32.Castagnoli)}
	window := make([]byte, size+1)
	without := frame.Extend(0, window[1:])
	with := func(b byte) uint32 {
		window[0] = b
		return frame.Extend(0, window)
	}
	// But for what it starts from, a CRC is linear.
	zero := with(0)
	r.leave[0] = zero ^ without
	for bit := 1; bit < len(r.leave); bit <<= 1 {
		adds := with(byte(bit)) ^ zero
		for i := range bit {
			r.leave[bit+i] = r.leave[i] ^ adds
		}
	}
	for sum := range sums {
		r.filter[uint16(sum)] = true
	}
	return r
}

// matches yields the start and the sum of each window of b that passes the filter.
func (r *roller) matches(b []byte) func(func(int, uint32) bool) {
	return func(yield func(int, uint32) bool) {
		state := ^frame.Extend(0, b[:r.size])
		for at := 0; !r.filter[uint16(^state)] || yield(at, ^state); at++ {
			if at+r.size == len(b) {
				return
			}
			state = r.enter[byte(state)^b[at+r.size]] ^ state>>8 ^ r.leave[b[at]]
		}
	}
}
