package lockstep

import (
	"bytes"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/wordtree"
)

const testKinds = 5

type walker func(m *Model, c *Coder, lanes *Lanes, fresh, active uint32, k *constants) uint32

// A trial is a model and a series of walks, which follow from the seed.
type trial struct {
	tree   *Tree
	config Config
	seed   uint64
	rounds int
	values int // that a feature may have: with few, lanes meet in buckets; with many, buckets are fought over
}

// An outcome is all that a trial's walks leave behind.
type outcome struct {
	meant, reached []uint32
	table, biases  []bucket
	weights        []int32
}

func (a *outcome) equal(b *outcome) bool {
	// The assembly leaves litter in the spare bucket, and where a bias has no child.
	same := func(x, y bucket) bool { return [Children]int16(x[:]) == [Children]int16(y[:]) }
	return slices.Equal(a.reached, b.reached) && slices.Equal(a.weights, b.weights) && slices.EqualFunc(a.biases, b.biases, same) &&
		a.table[zeroBucket] == b.table[zeroBucket] && slices.Equal(a.table[2*firstPair:], b.table[2*firstPair:])
}

// run codes symbols that mostly follow from a feature, with a flag between steps. Lanes
// start their walks at random, and at once or a step later.
func (tr trial) run(w walker, c *Coder) *outcome {
	m, lanes, r, o := New(tr.tree, tr.config, testKinds), new(Lanes), rand.New(rand.NewPCG(tr.seed, 1)), new(outcome)
	defer m.Release()
	below := func(n int) uint32 { return uint32(r.Uint64() % uint64(n)) }
	var meant [MaxLanes]uint32
	for round, active := 0, uint32(0); round < tr.rounds || active != 0; round++ {
		some, busy := below(1<<MaxLanes), below(1<<MaxLanes)
		fresh := (1<<below(MaxLanes) | some&^busy) &^ active
		if round >= tr.rounds {
			fresh = 0
		}
		for left := fresh; left != 0; left &= left - 1 {
			l := &lanes[Lowest(left)]
			for f := 1; f < Features; f++ { // the first stays zero, for a context of fewer than three
				l.Features[f] = below(tr.values) * seedMultiplier
			}
			symbol := l.Features[1] % uint32(len(tr.tree.Paths))
			if below(4) == 0 {
				symbol = below(len(tr.tree.Paths))
			}
			for i := range l.Guesses {
				paths := [...]Path{NoPath, tr.tree.Paths[symbol], tr.tree.Paths[below(len(tr.tree.Paths))]}
				l.Guesses[i] = Guess{Path: paths[below(len(paths))], Kind: below(testKinds)}
			}
			if meant[Lowest(left)] = symbol; !c.Decoding() {
				l.Path = tr.tree.Paths[symbol]
			}
		}
		c.makeRoom()
		stepping := active | fresh&below(1<<MaxLanes)
		arrived := stepping &^ w(m, c, lanes, fresh, stepping, &tables)
		for left := arrived; left != 0; left &= left - 1 {
			o.meant, o.reached = append(o.meant, meant[Lowest(left)]), append(o.reached, lanes[Lowest(left)].Symbol)
		}
		active = (active | fresh) &^ arrived
		c.Flag(below(2) == 0, 1+below(Certain-1))
	}
	o.table, o.biases, o.weights = slices.Clone(m.table), m.biases, m.weights
	return o
}

func (tr trial) encode(w walker) (*outcome, []byte) {
	c := NewEncoder()
	o := tr.run(w, c)
	return o, c.Finish()
}

// halving returns a tree of n symbols, whose counts fall as steeply as asked.
func halving(n, steepness int) *wordtree.Tree {
	order, counts := make([]uint32, n), make([]uint32, n)
	for s := range n {
		order[s], counts[s] = uint32(s), 1+uint32(1<<30)>>min(s*steepness/4, 31)
	}
	return wordtree.Halving(order, counts)
}

func drawTrial(t *rapid.T) trial {
	// The highest rates drive logits to their limits.
	rate := rapid.OneOf(rapid.Uint8(), rapid.SampledFrom([]uint8{0, 255}))
	feature := rapid.Uint8Range(0, Features-1)
	context := rapid.Custom(func(t *rapid.T) Context {
		return Context{
			Features: [3]uint8(rapid.SliceOfN(feature, 3, 3).Draw(t, "features")),
			Floor:    rate.Draw(t, "floor"), Boost: rate.Draw(t, "boost"), Eager: rapid.Bool().Draw(t, "eager"),
		}
	})
	tree, err := Widen(halving(rapid.SampledFrom([]int{1, 2, 15, 16, 17, 60, 300, 4000}).Draw(t, "symbols"), rapid.IntRange(0, 8).Draw(t, "steepness")), nil)
	if err != nil {
		t.Fatal(err)
	}
	if rapid.IntRange(0, 8).Draw(t, "flat") == 8 {
		tree = Flat()
	} else if rapid.IntRange(0, 8).Draw(t, "deepest") == 8 {
		tree, _ = Widen(spine(maxSteps), nil)
	}
	return trial{
		tree: tree, seed: rapid.Uint64().Draw(t, "seed"), rounds: rapid.SampledFrom([]int{1, 30, 400}).Draw(t, "rounds"),
		values: rapid.SampledFrom([]int{1, 3, 1000}).Draw(t, "values"),
		config: Config{
			Contexts:  rapid.SliceOfN(context, MinContexts, MaxContexts).Draw(t, "contexts"),
			TableBits: rapid.IntRange(MinTableBits, 16).Draw(t, "table bits"),
			BiasRate:  rate.Draw(t, "bias rate"), GuessRate: rate.Draw(t, "guess rate"),
		},
	}
}

func TestWalksRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tr := drawTrial(t)
		exported := func(m *Model, c *Coder, lanes *Lanes, fresh, active uint32, _ *constants) uint32 {
			return m.Step(c, lanes, fresh, active)
		}
		encoded, code := tr.encode(exported)
		c := NewDecoder(code)
		decoded := tr.run(exported, c)
		if err := c.Close(); err != nil || !slices.Equal(decoded.reached, encoded.meant) || !decoded.equal(encoded) {
			t.Fatalf("the decoder does not follow the encoder: %v", err)
		}
	})
}

func TestAssemblyAgreesWithGo(t *testing.T) {
	if !accelerated {
		t.Skip("needs AVX2, and no purego tag")
	}
	rapid.Check(t, func(t *rapid.T) {
		tr := drawTrial(t)
		want, code := tr.encode(stepPlain)
		if got, fast := tr.encode(step); !bytes.Equal(fast, code) || !got.equal(want) {
			t.Fatalf("the encoders differ")
		}
		changed := bytes.Clone(code)
		changed[rapid.IntRange(0, len(code)-1).Draw(t, "place")] ^= rapid.ByteRange(1, 255).Draw(t, "change")
		// A code of all ones lies beyond the range, and reaches the sixteenth child.
		for i, code := range [][]byte{code, changed, code[:len(code)/2], bytes.Repeat([]byte{0xFF}, len(code))} {
			plain, fast := NewDecoder(code), NewDecoder(code)
			if !tr.run(step, fast).equal(tr.run(stepPlain, plain)) || fast.value != plain.value || fast.width != plain.width || fast.at != plain.at {
				t.Fatalf("the decoders differ on code %d", i)
			}
		}
	})
}

func knownTrial(t testing.TB) trial {
	tree, err := Widen(halving(300, 1), nil)
	if err != nil {
		t.Fatal(err)
	}
	return trial{tree: tree, seed: 1, rounds: 2000, values: 40, config: Config{TableBits: 8, BiasRate: 20, GuessRate: 70, Contexts: []Context{
		{Features: [3]uint8{1}, Floor: 14, Boost: 60},
		{Features: [3]uint8{1, 9}, Floor: 34, Boost: 60, Eager: true},
		{Features: [3]uint8{15, 2, 8}, Floor: 255, Boost: 255},
	}}}
}

// The twins could go wrong together. A walk is frozen format, so these never change.
func TestKnownCode(t *testing.T) {
	const size, sum = 2288, 0xa58e5e35
	if _, code := knownTrial(t).encode(stepPlain); len(code) != size || crc32.ChecksumIEEE(code) != sum {
		t.Errorf("got %d bytes with the checksum %#x", len(code), crc32.ChecksumIEEE(code))
	}
}

func TestWalksLearn(t *testing.T) {
	tr := knownTrial(t)
	tr.config.TableBits, tr.config.Contexts[1], tr.config.Contexts[2] = 12, Context{}, Context{}
	size := func() int {
		_, code := tr.encode(step)
		return len(code)
	}
	both := size()
	tr.config.GuessRate = 0
	contexts := size()
	tr.config.Contexts = make([]Context, MinContexts)
	if neither := size(); both > contexts*9/10 || contexts > neither*9/10 {
		t.Errorf("%d bytes with contexts and guesses, %d with contexts, and %d with neither", both, contexts, neither)
	}
}
