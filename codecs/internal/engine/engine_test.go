package engine

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
)

var testConfig = Config{
	Contexts: 3, TableBits: 12, Sets: [Selectors]int{2, 1, 1},
	Rates: Rates{Mixer: 16, Boost: 64, Residual: 48, Floor: 3},
}

// codeBytes codes data in place with an order-2 model.
func codeBytes(c *Coder, config Config, data []byte) error {
	m := New(config)
	defer m.Release()
	contexts := make([]uint64, config.Contexts)
	var history uint64
	for i, b := range data {
		for order := range contexts {
			contexts[order] = history & (1<<(8*order) - 1)
		}
		path := 1
		for half := range 2 {
			m.Select(contexts, uint32(path))
			m.Use(0, half)
			for node := 1; node < 16; b <<= 1 {
				bit := m.Code(c, node, int(b>>7))
				node, path = 2*node+bit, 2*path+bit
			}
		}
		data[i] = byte(path)
		history = history<<8 | uint64(data[i])
	}
	return c.Close()
}

func TestRoundTrip(t *testing.T) {
	text := bytes.Repeat([]byte("a rose is a rose is a rose; "), 400)
	for _, n := range []int{0, 1, 2, 3, 50, len(text)} {
		var code bytes.Buffer
		if err := codeBytes(NewEncoder(&code), testConfig, slices.Clone(text[:n])); err != nil {
			t.Fatal(err)
		}
		if limit := 40 + n/25; code.Len() > limit {
			t.Errorf("%d bytes took %d, want at most %d", n, code.Len(), limit)
		}
		got := make([]byte, n)
		if err := codeBytes(NewDecoder(&code), testConfig, got); err != nil || !bytes.Equal(got, text[:n]) {
			t.Errorf("%d bytes: got %q, %v", n, got, err)
		}
	}
}

func TestDecoderRefusesWrongLength(t *testing.T) {
	if err := codeBytes(NewDecoder(bytes.NewReader([]byte{7})), testConfig, make([]byte, 1<<20)); !errors.Is(err, fault.ErrCorrupt) {
		t.Errorf("short input: got %v", err)
	}
	if err := NewDecoder(bytes.NewReader(make([]byte, 9))).Close(); !errors.Is(err, fault.ErrCorrupt) {
		t.Errorf("long input: got %v", err)
	}
}

func TestUniform(t *testing.T) {
	sizes := []uint32{1, 2, 3, 1000, math.MaxUint32}
	var code bytes.Buffer
	c := NewEncoder(&code)
	for _, n := range sizes {
		c.Uniform(n-1, n)
		c.Uniform(n/3, n)
	}
	if err := c.Close(); err != nil {
		t.Fatal(err)
	}
	c = NewDecoder(&code)
	for _, n := range sizes {
		if a, b := c.Uniform(0, n), c.Uniform(0, n); a != n-1 || b != n/3 {
			t.Errorf("below %d: got %d and %d", n, a, b)
		}
	}
}

func TestSquashIsLogistic(t *testing.T) {
	for x := int32(-MaxLogit); x <= MaxLogit; x++ {
		want := 65536 / (1 + math.Exp(-float64(x)/256))
		if p := Squash(x); p < 1 || p > 65535 || math.Abs(float64(p)-want) > 0.6 {
			t.Fatalf("Squash(%d) = %d, want %.1f", x, p, want)
		}
	}
}

func BenchmarkCode(b *testing.B) {
	data := make([]byte, 1<<16)
	r := rand.New(rand.NewPCG(1, 2))
	for i := range data {
		data[i] = byte(r.IntN(4) * r.IntN(4))
	}
	config := testConfig
	config.Contexts = 4
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		if err := codeBytes(NewEncoder(new(bytes.Buffer)), config, data); err != nil {
			b.Fatal(err)
		}
	}
}
