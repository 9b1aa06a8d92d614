package recovery

import (
	"bytes"
	"slices"
	"testing"
)

// The code as spec/recovery.md defines it, with none of the library's ways.

var basis = [16]uint32{
	0x0001, 0xACCA, 0x3C0E, 0x163E, 0xC582, 0xED2E, 0x914C, 0x4012,
	0x6C98, 0x10D8, 0x6A72, 0xB900, 0xFDB8, 0xFB34, 0xFF38, 0x991E,
}

func element(n int) (x uint32) {
	for i, b := range basis {
		x ^= b * uint32(n>>i&1)
	}
	return x
}

func times(a, b uint32) (product uint32) {
	for ; b > 0; b >>= 1 {
		product ^= a * (b & 1)
		a = a<<1 ^ 0x1002D*(a>>15)
	}
	return product
}

func inverse(a uint32) uint32 {
	result := uint32(1)
	for range 15 { // to the power of 2^16 - 2
		a = times(a, a)
		result = times(result, a)
	}
	return result
}

func symbol(shard []byte, i int) uint32 {
	at := i/32*64 + i%32
	return element(int(shard[at]) | int(shard[at+32])<<8)
}

func TestParityIsAsSpecified(t *testing.T) {
	for _, c := range []struct {
		share Share
		size  int
	}{{1, 20}, {2500, 1500}, {10000, 3000}} {
		archive := build(t, c.share, noise(1, c.size))
		g := sites(t, archive)[0]
		var shards [][]byte
		for _, e := range g.extents() {
			shards = append(shards, slices.Concat(archive[e.offset:][:e.size], bytes.Repeat([]byte{0}, g.shard-e.size)))
		}
		spare := pointsFor(g.parity)
		points := pointsFor(spare + g.data())
		for j, parity := range shards[g.data():] {
			want := make([]uint32, g.shard/2)
			for i, data := range shards[:g.data()] {
				above, below := uint32(1), uint32(1)
				for other := spare; other < points; other++ {
					if other != spare+i {
						above, below = times(above, element(j^other)), times(below, element((spare+i)^other))
					}
				}
				for n, weight := 0, times(above, inverse(below)); n < len(want); n++ {
					want[n] ^= times(weight, symbol(data, n))
				}
			}
			for n := range want {
				if symbol(parity, n) != want[n] {
					t.Fatalf("%d shards of data, %d of parity: symbol %d of parity shard %d differs", g.data(), g.parity, n, j)
				}
			}
		}
	}
}
