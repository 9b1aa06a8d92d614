package repair

import (
	"cmp"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
)

// The phrase table is sent by generations. Terminals are generation 0, and a
// phrase belongs to the generation after that of its younger half. So if the
// last generation holds the symbols [old, known), the next is a set of cells
// from the known×known square less its old×old corner. The chiastic slide
// numbers those cells, and the set of numbers is coded by interpolation.

// A slide numbers the pairs that one generation can hold. It takes them in
// L-shaped shells of equal min(left, right): first the arm where left is that
// minimum, with right falling, then the other arm, with left rising.
type slide struct{ old, known uint64 }

func (s slide) size() uint64 { return s.known*s.known - s.old*s.old }

// shell returns the first number of shell m, and the least that the other
// symbol can be on its first arm.
func (s slide) shell(m uint64) (start, least uint64) {
	if m < s.old {
		return 2 * m * (s.known - s.old), s.old
	}
	return s.size() - (s.known-m)*(s.known-m), m
}

func (s slide) number(p rule) uint64 {
	l, r := uint64(p.left), uint64(p.right)
	start, least := s.shell(min(l, r))
	if l <= r {
		return start + s.known - 1 - r
	}
	return start + s.known - least + l - max(s.old, r+1)
}

// appendRules inverts number for rising numbers below size. Walking through
// the shells costs a step per symbol of the last generation, and saves a square
// root per phrase.
func (s slide) appendRules(rules []rule, numbers []uint64) []rule {
	inner, _ := s.shell(s.old)
	walk := s.old
	for _, x := range numbers {
		var m uint64
		if x < inner {
			m = x / (2 * (s.known - s.old))
		} else {
			for rest := s.size() - x; (s.known-walk-1)*(s.known-walk-1) >= rest; {
				walk++
			}
			m = walk
		}
		start, least := s.shell(m)
		if x -= start; x < s.known-least {
			rules = append(rules, rule{int32(m), int32(s.known - 1 - x)})
		} else {
			rules = append(rules, rule{int32(x - (s.known - least) + max(s.old, m+1)), int32(m)})
		}
	}
	return rules
}

// writeTable writes rules. Phrases are renumbered in the order of the table:
// it rewrites rules and seq to match.
func writeTable(w *bitWriter, rules []rule, seq []int32, terminals int) {
	type member struct {
		number uint64
		rule   int32
	}
	var generations [][]member
	generation := make([]int32, terminals+len(rules))
	for i, p := range rules {
		g := max(generation[p.left], generation[p.right])
		generation[terminals+i] = g + 1
		if int(g) == len(generations) {
			generations = append(generations, nil)
		}
		generations[g] = append(generations[g], member{rule: int32(i)})
	}
	renamed := make([]int32, len(generation))
	for i := range terminals {
		renamed[i] = int32(i)
	}
	sorted := make([]rule, 0, len(rules))
	s := slide{known: uint64(terminals)}
	for _, members := range generations {
		for i, m := range members {
			p := &rules[m.rule]
			*p = rule{renamed[p.left], renamed[p.right]}
			members[i].number = s.number(*p)
		}
		slices.SortFunc(members, func(a, b member) int { return cmp.Compare(a.number, b.number) })
		numbers := make([]uint64, len(members))
		for i, m := range members {
			numbers[i] = m.number
			renamed[terminals+int(m.rule)] = int32(terminals + len(sorted))
			sorted = append(sorted, rules[m.rule])
		}
		w.count(len(members))
		w.set(numbers, 0, s.size())
		s = slide{s.known, s.known + uint64(len(members))}
	}
	w.count(0)
	copy(rules, sorted)
	for i, symbol := range seq {
		seq[i] = renamed[symbol]
	}
}

// readTable reads at most limit rules. Each can only name symbols of earlier
// generations, so no table has a cycle.
func readTable(r *bitReader, terminals, limit int) ([]rule, error) {
	var rules []rule
	var numbers []uint64
	s := slide{known: uint64(terminals)}
	for {
		n, ok := r.count(limit - len(rules))
		if !ok || uint64(n) > s.size() {
			return nil, fault.Corrupt("Re-Pair table has too many phrases")
		}
		if n == 0 {
			return rules, nil
		}
		numbers = slices.Grow(numbers[:0], n)[:n]
		r.set(numbers, 0, s.size())
		rules = s.appendRules(slices.Grow(rules, n), numbers)
		s = slide{s.known, s.known + uint64(n)}
	}
}
