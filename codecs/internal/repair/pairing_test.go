package repair

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/tarc-project/tarc/internal/seeded"
)

// replaceAll is one round done the slow way. It also returns the number of
// replacements.
func replaceAll(seq []int32, p rule, symbol int32) ([]int32, int) {
	var out []int32
	for i := 0; i < len(seq); i++ {
		if i+1 < len(seq) && (rule{seq[i], seq[i+1]}) == p {
			out, i = append(out, symbol), i+1
		} else {
			out = append(out, seq[i])
		}
	}
	return out, len(seq) - len(out)
}

// Each round must take a most frequent pair. Runs of one symbol are left out:
// when a neighbour eats into one, its count may be one short.
func TestEachRoundTakesAMostFrequentPair(t *testing.T) {
	const terminals = 4
	rapid.Check(t, func(t *rapid.T) {
		seq := slices.Compact(rapid.SliceOfN(rapid.Int32Range(0, terminals-1), 60, 300).Draw(t, "seq"))
		minUses := rapid.Int32Range(minByteUses, minWordUses).Draw(t, "min uses")
		reduced, rules, err := pairUp(t.Context(), slices.Clone(seq), terminals, minUses)
		if err != nil {
			t.Fatal(err)
		}
		for round := 0; ; round++ {
			most := 0
			for i := 1; i < len(seq); i++ {
				if i > 1 && seq[i] == seq[i-1] && seq[i] == seq[i-2] {
					return
				}
				_, n := replaceAll(seq, rule{seq[i-1], seq[i]}, 0)
				most = max(most, n)
			}
			if round == len(rules) {
				if most >= int(minUses) || !slices.Equal(seq, reduced) {
					t.Fatalf("stopped at %v, want %v, where a pair occurs %d times", reduced, seq, most)
				}
				return
			}
			var n int
			if seq, n = replaceAll(seq, rules[round], int32(terminals+round)); n != most {
				t.Fatalf("round %d replaced %d pairs, want %d", round, n, most)
			}
		}
	})
}

func TestRunIsHalvedEachRound(t *testing.T) {
	seq, rules, err := pairUp(t.Context(), make([]int32, 33), 1, minByteUses)
	if want := []rule{{0, 0}, {1, 1}, {2, 2}, {3, 3}}; err != nil || !slices.Equal(rules, want) || !slices.Equal(seq, []int32{4, 4, 0}) {
		t.Errorf("got %v with %v, %v", seq, rules, err)
	}
}

// Time per byte should not depend on the size.
func BenchmarkLinearity(b *testing.B) {
	for name, generate := range map[string]func(int) []byte{
		"run":   func(n int) []byte { return bytes.Repeat([]byte{'a'}, n) },
		"prose": prose,
	} {
		for size := 1 << 18; size <= 1<<24; size <<= 2 {
			b.Run(fmt.Sprintf("%s/%dKiB", name, size>>10), func(b *testing.B) {
				src := generate(size)
				b.SetBytes(int64(len(src)))
				for b.Loop() {
					if _, err := EncodeBytes(b.Context(), src); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
