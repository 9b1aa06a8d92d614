package wordrank

import (
	"slices"
	"testing"
)

func sample() Words {
	texts := []string{"to", "bake", "a", "cake", "abracadabra", "abracadabras", "to"}
	return Words{[]uint32{5, 3, 9, 3, 1, 2, 1}, func(id uint32) []byte { return []byte(texts[id]) }}
}

func TestSort(t *testing.T) {
	for o, want := range map[Order][]uint32{
		Freq:   {2, 0, 1, 3, 5, 4, 6},
		Weight: {5, 1, 3, 4, 0, 2, 6},
		Prefix: {2, 4, 5, 1, 3, 0, 6},
		Suffix: {2, 4, 1, 3, 0, 6, 5},
	} {
		ids := []uint32{6, 5, 4, 3, 2, 1, 0}
		if sample().Sort(ids, o); !slices.Equal(ids, want) {
			t.Errorf("order %d: got %v, want %v", o, ids, want)
		}
	}
}

func TestSelect(t *testing.T) {
	notA := func(id uint32) bool { return id != 2 }
	for name, c := range map[string]struct {
		Threshold
		order Order
		want  []uint32
	}{
		"by count":  {Threshold{MinCount: 2, Limit: 9, Eligible: notA}, Suffix, []uint32{0, 1, 3, 5}},
		"by weight": {Threshold{MinCount: 2, Limit: 2, Eligible: notA}, Weight, []uint32{5, 1}},
		"free":      {Threshold{MinCount: 4, Limit: 9, Eligible: notA, Free: func(id uint32) bool { return id%2 == 0 }}, Freq, []uint32{0, 4, 6}},
	} {
		if got := sample().Select(c.Threshold, c.order); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestNoWordLeavesItsTier(t *testing.T) {
	ids := []uint32{0, 2, 3, 1, 5, 4}
	sample().Arrange(Tiers(ids, []int{2, 4, 100}), Prefix, nil)
	if want := []uint32{2, 0, 1, 3, 4, 5}; !slices.Equal(ids, want) {
		t.Errorf("got %v, want %v", ids, want)
	}
}
