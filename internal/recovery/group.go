// Package recovery writes an archive's recovery data, and mends damage with it.
// spec/recovery.md defines every byte.
//
// An archive with recovery data is a row of groups. Each is a stretch of ordinary
// frames, cut into shards, and then Reed-Solomon parity for those shards, between
// copies of a description. That has a checksum of each shard, by which the shard
// is found wherever it has moved to, and a SHA-256 that proves a repair.
package recovery

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/internal/frame"
)

// The starts of the heads of the extension's two kinds of frame.
const (
	leadName        = "recovery\x00\x00"
	descriptionName = "recovery\x00\x01"
)

// The limits of a description.
const (
	whole     = 10000 // the Share that is 100%
	unit      = 64    // a shard's size is a multiple of this
	maxShard  = 1 << 20
	maxShards = 1 << 16 // the size of the field
	maxCopies = 64
	maxEnd    = frame.MaxHead + 32
)

// A Share is the size of the parity over that of what it protects, in hundredths
// of a percent.
type Share int

// ShareOf returns the least Share that is at least percent, which is up to 100.
func ShareOf(percent float64) Share {
	const slack = 1e-6 // 0.07 × 100 is a little more than 7
	if percent <= 0 {
		return 0
	}
	return Share(min(max(math.Ceil(percent*100-slack), 1), whole))
}

// Percent undoes ShareOf.
func (s Share) Percent() float64 { return float64(s) / 100 }

// lead returns the head of the frame that announces recovery data. It depends on
// the head of the first chunk, so that archives seldom start alike.
func lead(share Share, next []byte) []byte {
	return binary.LittleEndian.AppendUint32(binary.AppendUvarint([]byte(leadName), uint64(share)), frame.Extend(0, next))
}

// Announced returns the share in the head of an optional extension, or 0 if that
// is not the lead of recovery data.
func Announced(head []byte) Share {
	rest, ok := bytes.CutPrefix(head, []byte(leadName))
	r := fields.NewReader(rest, errDescription)
	if share := Share(r.Int(whole)); ok && len(r.Rest) == frame.CheckSize {
		return share
	}
	return 0
}

var errDescription = fault.Corrupt("the description of the recovery data is malformed")

// A group is what a description says.
type group struct {
	share   Share
	start   int64 // the offset of the stretch
	size    int64 // of the stretch
	endSize int   // of the end frame, which the last group protects too; else 0
	shard   int   // the size of each
	parity  int   // the number of shards of parity
	copies  int   // of the description
	hash    [sha256.Size]byte
	sums    []uint32 // of the shards of data, and then of parity
}

func (g *group) isLast() bool { return g.endSize > 0 }

// shardsIn returns how many shards it takes to hold size bytes.
func (g *group) shardsIn(size int64) int { return int((size + int64(g.shard) - 1) / int64(g.shard)) }

// data returns the number of shards of data.
func (g *group) data() int { return g.shardsIn(g.size) + g.shardsIn(int64(g.endSize)) }

// numbers returns the head of a description up to the hash.
func (g *group) numbers() []byte {
	b := []byte(descriptionName)
	for _, n := range []int64{int64(g.share), g.start, g.size, int64(g.endSize), int64(g.shard / unit), int64(g.parity), int64(g.copies)} {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

func (g *group) head() []byte {
	b := append(g.numbers(), g.hash[:]...)
	for _, sum := range g.sums {
		b = binary.LittleEndian.AppendUint32(b, sum)
	}
	return b
}

// parseGroup returns the group that head describes, or nil.
func parseGroup(head []byte) *group {
	rest, ok := bytes.CutPrefix(head, []byte(descriptionName))
	r := fields.NewReader(rest, errDescription)
	g := &group{
		share: Share(r.Int(whole)), start: int64(r.Uint(1 << 62)), size: int64(r.Uint(math.MaxInt32)), endSize: r.Int(maxEnd),
		shard: r.Int(maxShard/unit) * unit, parity: r.Int(maxShards / 2), copies: r.Int(maxCopies),
	}
	if !ok || !r.Require(g.share > 0 && g.size > 0 && g.shard > 0 && g.parity > 0 && g.copies > 1) ||
		g.parity > 2*g.data() || g.data()+pointsFor(g.parity) > maxShards ||
		int64(g.parity/(g.copies-1)+1)*int64(g.shard) > frame.MaxPayload ||
		len(r.Rest) != sha256.Size+frame.CheckSize*(g.data()+g.parity) {
		return nil
	}
	for sum := range slices.Chunk(r.Rest[copy(g.hash[:], r.Rest):], frame.CheckSize) {
		g.sums = append(g.sums, binary.LittleEndian.Uint32(sum))
	}
	return g
}

// firstParity returns the first shard of parity in the payload of a copy. The last
// copy has none, so that the parity lies between descriptions.
func (g *group) firstParity(copyNumber int) int {
	return min(copyNumber*g.parity/(g.copies-1), g.parity)
}

// frames returns those that follow the stretch, at base 0.
func (g *group) frames() []frame.Frame {
	var frames []frame.Frame
	offset, head := g.start+g.size, len(g.numbers())+sha256.Size+frame.CheckSize*(g.data()+g.parity)
	for i := range g.copies {
		f := frame.Planned(offset, frame.Optional, head, (g.firstParity(i+1)-g.firstParity(i))*g.shard)
		frames, offset = append(frames, f), f.End()
	}
	return frames
}

// endOffset returns the offset after the last copy of the description.
func (g *group) endOffset() int64 { return g.frames()[g.copies-1].End() }

// length returns the number of bytes from the start of the stretch to the end of the group.
func (g *group) length() int64 { return g.endOffset() + int64(g.endSize) - g.start }

// has reports whether f is at the place, and of the size, of one of the frames
// that follow the stretch.
func (g *group) has(f frame.Frame) bool {
	if f.Tag == frame.End {
		return f.Offset == g.endOffset() && f.End()-f.Position == int64(g.endSize)
	}
	return slices.ContainsFunc(g.frames(), func(own frame.Frame) bool {
		return f.Tag == own.Tag && f.Offset == own.Offset && f.Head == own.Head && f.Payload == own.Payload
	})
}

// endsWith reports whether f, which the group has, is its last frame.
func (g *group) endsWith(f frame.Frame) bool { return f.Due() == g.start+g.length() }

// An extent is where a shard was written. Zeros fill up one that is short.
type extent struct {
	offset int64
	size   int
}

// extents returns that of each shard, in the order of sums.
func (g *group) extents() []extent {
	extents := make([]extent, 0, g.data()+g.parity)
	cut := func(offset, size int64) {
		for ; size > 0; offset, size = offset+int64(g.shard), size-int64(g.shard) {
			extents = append(extents, extent{offset, int(min(size, int64(g.shard)))})
		}
	}
	cut(g.start, g.size)
	cut(g.endOffset(), int64(g.endSize))
	for _, f := range g.frames() {
		cut(f.PayloadAt(), int64(f.Payload))
	}
	return extents
}
