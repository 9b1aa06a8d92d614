package lockstep

import (
	"bytes"
	"errors"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
)

type flag struct {
	holds  bool
	chance uint32
}

func encodeFlags(flags []flag) []byte {
	c := NewEncoder()
	for _, f := range flags {
		c.Flag(f.holds, f.chance)
	}
	return c.Finish()
}

// decodeFlags reports whether a code has the flags.
func decodeFlags(code []byte, flags []flag) (bool, error) {
	c, same := NewDecoder(code), true
	for _, f := range flags {
		same = c.Flag(false, f.chance) == f.holds && same
	}
	return same, c.Close()
}

// exactCode is the coder in numbers without a limit, which need no carry.
func exactCode(flags []flag) []byte {
	start, width, size := new(big.Int), ^uint64(0), 4
	for _, f := range flags {
		unit := width / Certain
		if width = unit * uint64(f.chance); !f.holds {
			start.Add(start, new(big.Int).SetUint64(width))
			width = unit*Certain - width
		}
		if width < 1<<32 {
			start, width, size = start.Lsh(start, 32), width<<32, size+4
		}
	}
	return start.Add(start, big.NewInt(1<<32-1)).Rsh(start, 32).FillBytes(make([]byte, size))
}

func TestFlagsRoundTrip(t *testing.T) {
	chance := rapid.OneOf(rapid.Uint32Range(1, Certain-1), rapid.SampledFrom([]uint32{1, Certain / 2, Certain - 1}))
	one := rapid.Custom(func(t *rapid.T) flag { return flag{rapid.Bool().Draw(t, "holds"), chance.Draw(t, "chance")} })
	rapid.Check(t, func(t *rapid.T) {
		flags := slices.Repeat(rapid.SliceOfN(one, 0, 50).Draw(t, "flags"), rapid.SampledFrom([]int{1, 300}).Draw(t, "times"))
		code := encodeFlags(flags)
		if same, err := decodeFlags(code, flags); !same || err != nil || !bytes.Equal(code, exactCode(flags)) {
			t.Fatalf("the code %.40x is wrong: %v", code, err)
		}
	})
}

// The flags that a round number decodes to keep that number inside the range.
// So the encoder writes ones just below it, until one carry runs through them all.
func TestCarryRunsThroughTheCode(t *testing.T) {
	round := append([]byte{0x5A}, make([]byte, 1000)...)
	decoder, encoder := NewDecoder(round), NewEncoder()
	var flags []flag
	for i := range uint32(400) {
		f := flag{decoder.Flag(false, 9000+37*i), 9000 + 37*i}
		encoder.Flag(f.holds, f.chance)
		flags = append(flags, f)
		// The carry comes from ending the code, or from going to the top of the range.
		for _, flags := range [][]flag{flags, slices.Concat(flags, slices.Repeat([]flag{{false, Certain - 1}}, 3))} {
			code := encodeFlags(flags)
			if same, err := decodeFlags(code, flags); !same || err != nil || !bytes.Equal(code, exactCode(flags)) {
				t.Fatalf("%d flags: the code %x is wrong: %v", len(flags), code, err)
			}
		}
	}
	if encoder.flush(); !bytes.HasPrefix(encoder.code, []byte("\x59\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF")) {
		t.Errorf("the code %x needs no long carry", encoder.code)
	}
}

func TestACodeHasOneLength(t *testing.T) {
	flags := slices.Repeat([]flag{{true, 100}, {false, 20000}}, 2000)
	code := encodeFlags(flags)
	for name, code := range map[string][]byte{
		"empty": nil, "half": code[:len(code)/2], "a byte short": code[:len(code)-1], "a byte long": append(bytes.Clone(code), 0),
	} {
		if _, err := decodeFlags(code, flags); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	c := NewDecoder(code[:8])
	if err := c.Err(); err != nil {
		t.Errorf("at the start: %v", err)
	}
	for range 1000 {
		c.Flag(false, Certain/2)
	}
	if err := c.Err(); !errors.Is(err, fault.ErrCorrupt) {
		t.Errorf("past the end: got %v", err)
	}
}
