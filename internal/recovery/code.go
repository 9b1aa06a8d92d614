package recovery

import (
	"crypto/sha256"
	"math/bits"
	"slices"

	"github.com/klauspost/reedsolomon"

	"github.com/tarc-project/tarc/internal/frame"
)

// strip is how much of each shard is decoded at once, since the decoder works in
// twice the memory of what it is given.
const strip = 1 << 10

// pointsFor returns how many points of the field the code sets aside for parity.
func pointsFor(parity int) int { return 1 << bits.Len(uint(parity-1)) }

// code returns one over 16 bits. One over 8 bits starts faster, but has only 256
// shards, of which a dozen flipped bits could take all that 5% can spare.
func (g *group) code() (reedsolomon.Encoder, error) {
	return reedsolomon.New(g.data(), g.parity, reedsolomon.WithLeopardGF16(true))
}

// digest returns the hash that proves a repair.
func (g *group) digest(stretch, end []byte) [sha256.Size]byte {
	h := sha256.New()
	for _, b := range [][]byte{g.numbers(), stretch, end} {
		h.Write(b)
	}
	return [sha256.Size]byte(h.Sum(nil))
}

// protect sets the hash and the sums, and appends all that follows the stretch.
// Writing and mending both end here, so a repair is what a writer would write.
func (g *group) protect(dst, stretch, end []byte) ([]byte, error) {
	parity := make([]byte, g.parity*g.shard)
	shards := make([][]byte, 0, g.data()+g.parity)
	g.hash, g.sums = g.digest(stretch, end), nil
	for _, b := range [][]byte{stretch, end, parity} {
		shards = slices.AppendSeq(shards, slices.Chunk(b, g.shard))
	}
	padded := slices.Clone(shards)
	for i, shard := range padded {
		padded[i] = append(shard, make([]byte, g.shard-len(shard))...) // a chunk has no spare room
	}
	code, err := g.code()
	if err == nil {
		err = code.Encode(padded)
	}
	if err != nil {
		return nil, err
	}
	for _, shard := range shards {
		g.sums = append(g.sums, frame.Extend(0, shard))
	}
	head := g.head()
	for i, f := range g.frames() {
		dst = frame.Append(dst, f.Offset, f.Tag, head, parity[g.firstParity(i)*g.shard:][:f.Payload])
	}
	return append(dst, end...), nil
}

// decode fills in the shards of data that are lost. Each has room for its bytes.
func (g *group) decode(shards [][]byte, lost func(int) bool) error {
	code, err := g.code()
	strips := make([][]byte, len(shards))
	for from := 0; from < g.shard && err == nil; from += strip {
		to := min(from+strip, g.shard)
		for i, shard := range shards {
			if strips[i] = shard[from:to:to]; lost(i) {
				strips[i] = strips[i][:0]
			}
		}
		err = code.ReconstructData(strips)
	}
	return err
}
