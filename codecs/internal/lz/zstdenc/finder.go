package zstdenc

import (
	"encoding/binary"
	"math/bits"

	"github.com/tarc-project/tarc/internal/pages"
)

// For each length the cheapest match is the nearest. So the finder keeps, for a
// few lengths, a hash table of where each string of that length last stood.

// matchLengths are the lengths, up to 16, that each effort has tables for.
var matchLengths = [...][]int{{6}, {5, 9}, {4, 6, 12}, {3, 4, 5, 6, 8, 11, 16}}

// A slot holds the low bits of a position, and above them more bits of the hash,
// which spare most looks at strings that do not match.
const (
	offsetBits = 24
	offsetMask = 1<<offsetBits - 1
)

type index struct {
	length  int
	slots   []uint32
	offsets []uint32 // for each position in the block, a likely match or 0
}

type finder struct {
	src     []byte
	indexes []index
}

func newFinder(src []byte, lengths []int) finder {
	f := finder{src, make([]index, len(lengths))}
	for i, length := range lengths {
		// The shortest matches pay only when near, so their tables may forget sooner.
		size := min(bits.Len(uint(len(src)))+1, 4*length+3, 15+2*len(lengths), 21)
		f.indexes[i] = index{length, pages.Make[uint32](1 << size), make([]uint32, min(len(src), maxBlock))}
	}
	return f
}

// find fills in the offsets of a block.
func (f *finder) find(start, end int) {
	end = max(min(end, len(f.src)-15), start) // a hash reads up to 16 bytes
	for _, x := range f.indexes {
		clear(x.offsets[end-start:])
		for at := start; at < end; at += findBatch {
			batch := x.offsets[at-start:][:min(end-at, findBatch)]
			x.hash(batch, f.src[at:])
			x.swap(batch, uint32(at))
		}
	}
}

// findBatch is how many hashes are made at a time, to stay in the nearest cache.
const findBatch = 2048

// hash sets each of hashes to that of the string at the same place in src.
func (x *index) hash(hashes []uint32, src []byte) {
	const odd, golden = 0xC2B2AE3D27D4EB4F, 0x9E3779B97F4A7C15
	if x.length <= 8 {
		factor := uint64(golden) << (64 - 8*x.length) // which drops the other bytes
		for i := range hashes {
			hashes[i] = uint32(binary.LittleEndian.Uint64(src[i:i+8]) * factor >> 32)
		}
		return
	}
	for i := range hashes {
		first, last := binary.LittleEndian.Uint64(src[i:i+8]), binary.LittleEndian.Uint64(src[i+x.length-8:])
		hashes[i] = uint32((first*golden + bits.RotateLeft64(last*golden, 32)*odd) >> 32)
	}
}

// swap enters the hashes of the positions from at, and replaces each with an
// offset or 0. The loop is short and has no branch on what it finds, so the
// processor waits for many slots at once.
func (x *index) swap(hashes []uint32, at uint32) {
	slots, shift := x.slots, (32-bits.TrailingZeros(uint(len(x.slots))))&31
	for i, hash := range hashes {
		slot := &slots[hash>>shift]
		here, there := hash>>((shift-8)&31)<<offsetBits|(at+uint32(i))&offsetMask, *slot
		same := uint32(int32((here^there)>>offsetBits-1) >> 31)
		hashes[i], *slot = (here-there)&offsetMask&same, here
	}
}

// matchLength returns how many bytes from at to end repeat those offset before.
func (f *finder) matchLength(at, end int, offset uint32) (n int) {
	a, b := f.src[at:end], f.src[at-int(offset):]
	for ; n+8 <= len(a); n += 8 {
		if x := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); x != 0 {
			return n + bits.TrailingZeros64(x)/8
		}
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}
