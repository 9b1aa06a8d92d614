package engine

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"testing"
)

type kernels struct {
	selectBuckets func(m *Model, contexts []uint64, salt uint64)
	walk          func(m *Model, c *Coder, node int, inner uint32, path uint64) int
}

// A trace is a checksum of each thing that the kernels change.
type trace struct{ steps, table, weights uint32 }

// run drives the kernels at random, with rates high enough to saturate and a
// table small enough to collide.
func (k kernels) run(contexts int) trace {
	m := New(Config{Contexts: contexts, Given: 1, TableBits: 6, Sets: [Selectors]int{5, 9, 5}, Rates: Rates{255, 255, 255, 255}})
	defer m.Release()
	m.Limit(0, 4)
	coder, keys := NewEncoder(io.Discard), make([]uint64, contexts)
	source := rand.NewPCG(1, uint64(contexts)) // its numbers are fixed, as those of a Rand's methods are not
	below := func(n int) int { return int(source.Uint64() % uint64(n)) }
	var steps, table, weights []byte
	for range 10000 {
		for i := range keys {
			keys[i] = uint64(below(20) / 18)
		}
		k.selectBuckets(m, keys, 5)
		m.Use(below(Selectors), below(2))
		node := 1 + below(15)
		m.Given(0)[node] = MakeCell(int32(below(4095)-2047), int32(below(4095)-2047))
		m.Shifts[node], m.stride = uint8(below(2)), m.width
		zeros := source.Uint64()
		reached := k.walk(m, coder, node, uint32(below(1<<16)), source.Uint64()&^zeros)
		steps = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(append(steps, byte(reached)), coder.low), coder.high)
		coder.shift()
	}
	for _, cell := range m.table.Words() {
		table = binary.BigEndian.AppendUint32(table, cell)
	}
	for _, w := range m.weights {
		weights = binary.BigEndian.AppendUint32(weights, uint32(w.Estimate)<<16|uint32(uint16(w.Residual)))
	}
	return trace{crc32.ChecksumIEEE(steps), crc32.ChecksumIEEE(table), crc32.ChecksumIEEE(weights)}
}

var plainGo = kernels{selectGeneric, walkGeneric}

// knownTraces has, by the number of contexts, what the kernels of format 1 give.
// The numbers cover half a vector, whole ones and the most.
var knownTraces = map[int]trace{
	1:             {0xa41657ca, 0x65c1d184, 0xe3fd634e},
	3:             {0xe2b7849c, 0x55097e1b, 0xe4a8571d},
	7:             {0x2d32eac5, 0x8c91ab2f, 0x495cffa2},
	8:             {0x3f4d69f4, 0xb7bd6e7d, 0xb4a63228},
	19:            {0x194afb3a, 0x9eef4cdb, 0x1a6875a2},
	MaxInputs - 1: {0x6d536157, 0xfee69713, 0x80213995},
}

func TestPlainKernelsGiveKnownValues(t *testing.T) {
	for contexts, want := range knownTraces {
		if got := plainGo.run(contexts); got != want {
			t.Errorf("%d contexts: got %#x, want %#x", contexts, got, want)
		}
	}
}

func TestKernelsAgree(t *testing.T) {
	if !useAVX2 {
		t.Skip("the assembly is not tested: this build or processor has no AVX2")
	}
	for contexts := range knownTraces {
		if got, want := (kernels{selectBuckets, walk}).run(contexts), plainGo.run(contexts); got != want {
			t.Errorf("%d contexts: the assembly gives %#x, plain Go %#x", contexts, got, want)
		}
	}
}
