package repair

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestSlideIsABijection(t *testing.T) {
	for known := uint64(1); known <= 24; known++ {
		for old := range known {
			s := slide{old, known}
			pairs := map[uint64]rule{}
			for l := range known {
				for r := range known {
					if max(l, r) >= old {
						p := rule{int32(l), int32(r)}
						pairs[s.number(p)] = p
					}
				}
			}
			numbers := slices.Sorted(maps.Keys(pairs))
			if uint64(len(numbers)) != s.size() || numbers[len(numbers)-1] != s.size()-1 {
				t.Fatalf("%v: numbers %v do not fill [0, %d)", s, numbers, s.size())
			}
			for x, p := range s.appendRules(nil, numbers) {
				if p != pairs[uint64(x)] {
					t.Fatalf("%v: number %d gives %v, want %v", s, x, p, pairs[uint64(x)])
				}
			}
		}
	}
}

func TestSlideInvertsAtFullSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		known := rapid.Int32Range(1, maxSymbols).Draw(t, "known")
		old := rapid.Int32Range(0, known-1).Draw(t, "old")
		p := rule{rapid.Int32Range(old, known-1).Draw(t, "young"), rapid.Int32Range(0, known-1).Draw(t, "other")}
		if rapid.Bool().Draw(t, "swap") {
			p = rule{p.right, p.left}
		}
		s := slide{uint64(old), uint64(known)}
		if got := s.appendRules(nil, []uint64{s.number(p)}); got[0] != p {
			t.Fatalf("got %v, want %v", got[0], p)
		}
	})
}

func TestSetRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hi := rapid.Uint64Range(1, 1<<44).Draw(t, "hi")
		values := rapid.SliceOf(rapid.Uint64Range(0, hi-1)).Draw(t, "values")
		slices.Sort(values)
		values = slices.Compact(values)
		var w bitWriter
		w.set(values, 0, hi)
		r := bitReader{in: w.finish()}
		got := make([]uint64, len(values))
		if r.set(got, 0, hi); !slices.Equal(got, values) || !r.finish() {
			t.Fatalf("got %v, want %v", got, values)
		}
	})
}

func TestDeepestCodeFits(t *testing.T) {
	counts, total := []uint32{1, 1}, uint32(2)
	for next := uint32(2); total+next <= maxSymbols; next = counts[len(counts)-1] + counts[len(counts)-2] {
		counts, total = append(counts, next), total+next
	}
	code := newPrefixEncoder(codeLengths(counts))
	if deepest := int(code.lengths[0]); deepest != len(counts)-1 || deepest > maxLength {
		t.Fatalf("%d Fibonacci counts give depth %d", len(counts), deepest)
	}
	d, err := newPrefixDecoder(code.lengths)
	if err != nil {
		t.Fatal(err)
	}
	for symbol := range int32(len(counts)) {
		var w bitWriter
		code.write(&w, symbol)
		if got := d.read(&bitReader{in: w.finish()}); got != symbol {
			t.Errorf("read %d, want %d", got, symbol)
		}
	}
}
