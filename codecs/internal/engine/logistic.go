package engine

import "sync"

// MaxLogit bounds the logits that Squash takes: 256 is a logit of 1.
const MaxLogit = 2815

// exact[MaxLogit+x] is 1/(1+exp(-x/256)) in 32 bits, and squashed the same in
// 16. Filling them takes a few microseconds.
var exact, squashed = logisticTables()

func logisticTables() (*[2*MaxLogit + 1]uint32, *[2*MaxLogit + 1]uint16) {
	const decay = 4278222805 // exp(-1/256) in 32 bits
	fine, coarse := new([2*MaxLogit + 1]uint32), new([2*MaxLogit + 1]uint16)
	e := uint64(1) << 32
	for x := range MaxLogit + 1 {
		p := uint32(1 << 63 / (1<<31 + e>>1))
		fine[MaxLogit+x], fine[MaxLogit-x] = p, -p
		q := uint16((p + 1<<15) >> 16)
		coarse[MaxLogit+x], coarse[MaxLogit-x] = q, -q
		e = e * decay >> 32
	}
	return fine, coarse
}

// Squash turns a logit within ±MaxLogit into a probability from 1 to 65535.
func Squash(logit int32) int32 { return int32(squashed[logit+MaxLogit]) }

// Counts above 6 rise only by chance, so that four bits can stand for about a
// hundred sightings. A count rises if it is below the limit drawn from
// countLimit, and sightings says what each count then stands for.
var (
	countLimit = [32]int32{
		6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6,
		8, 8, 8, 8, 8, 8, 8, 8, 10, 10, 10, 10, 12, 12, 14, 15,
	}
	sightings = [MaxCount + 1]uint32{0, 1, 2, 3, 4, 5, 6, 8, 10, 14, 18, 26, 34, 50, 66, 98}
)

// A stepTable says how a cell moves. It is indexed by the estimate of the bit
// that came, in 128 bands, and then by the count. The low half of an element is
// the estimate's step, and the high half the residual's rate.
type stepTable [128 * (MaxCount + 1)]Cell

func newStepTable(r Rates) *stepTable {
	t := *estimateSteps()
	for count, n := range sightings {
		rate := Cell(uint32(r.Residual)*3/(3+n)+uint32(r.Floor)) << 16
		for i := count; i < len(t); i += len(sightings) {
			t[i] |= rate
		}
	}
	return &t
}

var estimateSteps = sync.OnceValue(func() *stepTable {
	t := new(stepTable)
	for count, n := range sightings {
		next := -2048
		for band := range 128 {
			// The estimate moves as a probability would by 1/(n+1.5) of its error.
			x := band*32 - 2048
			p := exact[MaxLogit+x]
			p += -p / (2*n + 3) * 2
			for next < MaxLogit && exact[MaxLogit+next] < p {
				next++
			}
			t[band*16+count] = Cell(min(next-x, 2047-(x+31)) << 4)
		}
	}
	return t
})
