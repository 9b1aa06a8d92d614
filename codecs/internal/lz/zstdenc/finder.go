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
		size := min(bits.Len(uint(len(src)))+1, 4*length+3, 17+len(lengths), 21)
		f.indexes[i] = index{length, pages.Make[uint32](1 << size), make([]uint32, min(len(src), maxBlock))}
	}
	return f
}

// find fills in the offsets of a block. It does not branch on what it finds, so
// the processor waits for many slots at once.
func (f *finder) find(start, end int) {
	for _, x := range f.indexes {
		low, high := uint64(1)<<(8*x.length)-1, uint64(1)<<(8*max(x.length-8, 0))-1
		offsets := x.offsets[:max(min(end, len(f.src)-15)-start, 0)]
		slots, shift := x.slots, (64-bits.TrailingZeros(uint(len(x.slots))))&63
		clear(x.offsets[len(offsets):])
		for i := range offsets {
			b := (*[16]byte)(f.src[start+i:])
			hash := binary.LittleEndian.Uint64(b[:])&low + binary.LittleEndian.Uint64(b[8:])&high*0xC2B2AE3D27D4EB4F
			hash = (hash ^ hash>>29) * 0x9E3779B97F4A7C15
			slot := &slots[hash>>shift]
			here := uint32(hash>>32)<<offsetBits | uint32(start+i)&offsetMask
			offset := (here - *slot) & offsetMask
			if here^*slot > offsetMask {
				offset = 0
			}
			offsets[i], *slot = offset, here
		}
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
