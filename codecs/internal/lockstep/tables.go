package lockstep

// Constants of the format.
const (
	oneBit   = 1 << 10 // as a logit
	minLogit = -1 << 15
	maxGap   = 16*oneBit - 1 // a child this far below the likeliest has no odds left

	// Odds are scaled to add up to at most this. Each of the 16 frequencies is one more.
	oddsTotal = Certain - 17
	// Noise of this many bits is added to each error. Without it small errors
	// round to nothing and large ones do not, so that logits creep up to their limit.
	noiseBits = 10

	// 2 to the power of -x is close to 1 - x*(linear - x*square), for x below 1.
	linear, square = 43900, 11133

	hashMultiplier = 0x2F0B4C47
	nodeMultiplier = 0x9E3779B1
	seedMultiplier = 0x7FEB352D

	randomMultiplier, randomIncrement = 1664525, 1013904223
)

// uses gives the number of uses for which each of a tag's counts stands. A
// count rises by chance, so that four bits reach a hundred.
var uses = [16]int{0, 1, 2, 3, 4, 5, 6, 8, 10, 14, 18, 26, 34, 50, 66, 98}

// constants holds what a walk looks up, in the forms that the assembly loads.
type constants struct {
	only [16][16]uint16 // all ones for one child; none for the sixteenth

	// These are vectors of one value.
	signs, gaps, linears, squares, ones, sixteens, lastWord, powerSpread, powerOffset [16]uint16
	spares, firsts, multipliers, checkMasks                                           [8]uint32

	seeds  [8]uint32  // start each context's hash
	last   [16]uint16 // all ones where a bucket has its tag
	powers [32]uint8  // gives 1<<15>>n a byte at a time

	fading    [16]uint8     // by count, the share of Boost that is left, in 1/256
	countMask [8]uint16     // also a vector of one value
	highZero  [8]uint16     // and this
	raised    [16][16]uint8 // by chance and count, the next count
	weakest   [16]uint16    // by chance, the highest count that yields its bucket
}

var tables = makeConstants()

func fill[T uint16 | uint32](vector []T, value T) {
	for i := range vector {
		vector[i] = value
	}
}

func makeConstants() (k constants) {
	for child := range Children {
		k.only[child][child] = 0xFFFF
	}
	fill(k.signs[:], 0x7FFF)
	fill(k.gaps[:], maxGap)
	fill(k.linears[:], linear)
	fill(k.squares[:], square)
	fill(k.ones[:], 1)
	fill(k.sixteens[:], 16)
	fill(k.lastWord[:], 0x0F0E)
	fill(k.powerSpread[:], 0x0101)
	fill(k.powerOffset[:], 0x7800)
	fill(k.spares[:], spareBucket*32)
	fill(k.firsts[:], firstPair)
	fill(k.multipliers[:], hashMultiplier)
	fill(k.checkMasks[:], 0xFFF)
	fill(k.countMask[:], 15)
	fill(k.highZero[:], 0x8000)
	k.last[Children] = 0xFFFF
	for i := range 8 {
		k.seeds[i] = uint32(i+1) * seedMultiplier
		k.powers[8+i], k.powers[24+i] = 0x80>>i, 0x80>>i
	}
	for count, n := range uses {
		k.fading[count] = uint8(255 * 3 / (3 + n))
		for chance := range 16 {
			k.raised[chance][count] = uint8(count)
			if count < 15 && chance*(uses[count+1]-n) < 16 {
				k.raised[chance][count]++
			}
			// A bucket used n times yields to a newcomer about once in n².
			if (chance+1)*n*n <= 16 {
				k.weakest[chance] = uint16(count)
			}
		}
	}
	return k
}
