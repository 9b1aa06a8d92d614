package lockstep

import "sync"

// A flag is a step between two children, and cheap enough without vectors. Its
// logit is the sum of a cell from each of four contexts.

// FlagContexts is the number of cells that predict a flag.
const FlagContexts = 4

// Limits on FlagConfig.TableBits.
const (
	MinFlagBits = 8
	MaxFlagBits = 20
)

// A FlagConfig is all that is chosen about Flags.
type FlagConfig struct {
	TableBits int
	Rates     [FlagContexts]uint8 // in units of flagRateUnit
}

const flagRateUnit = 8

// Memory returns the bytes of the cells.
func (c FlagConfig) Memory() int64 { return 2 << c.TableBits }

// Flags predicts one kind of flag. Cells have no checks: contexts that share one add noise.
type Flags struct {
	cells   []int16 // logits, in 1/1024 bit
	shift   uint32
	rates   [FlagContexts]int32
	chances *[chanceSteps]uint16
}

// A Forecast is what Flags expects of one flag.
type Forecast struct {
	Logit  int32  // in 1/1024 bit, within ±16 bits
	Chance uint32 // for Coder.Flag
	cells  [FlagContexts]uint32
}

const (
	chanceShift = 3
	chanceSteps = 2 * (maxGap + 1) >> chanceShift
)

// chances gives the chance for the middle of each step of logits.
var chances = sync.OnceValue(func() *[chanceSteps]uint16 {
	t := new([chanceSteps]uint16)
	for i := range chanceSteps / 2 {
		against := power(uint32(i<<chanceShift + 1<<(chanceShift-1)))
		chance := min(Certain*Certain/(Certain+against), Certain-1)
		t[chanceSteps/2+i], t[chanceSteps/2-1-i] = uint16(chance), uint16(Certain-chance)
	}
	return t
})

// power returns about 1<<15 times 2 to the power of -gap/1024, for a gap up to maxGap.
func power(gap uint32) uint32 {
	x := gap << 6 & 0xFFFF
	return (0xFFFF - x*(linear-x*square>>16)>>16) >> (1 + gap>>10)
}

// NewFlags returns Flags that know nothing. The FlagConfig must be within the limits.
func NewFlags(c FlagConfig) Flags {
	f := Flags{cells: make([]int16, 1<<c.TableBits), shift: uint32(32 - c.TableBits), chances: chances()}
	for i, r := range c.Rates {
		f.rates[i] = flagRateUnit * int32(r)
	}
	return f
}

// Predict fills in a Forecast from four contexts. Those that differ only in
// their low five bits share a cache line, so what varies most belongs there.
func (f *Flags) Predict(to *Forecast, a, b, c, d uint32) {
	shift, cells := f.shift&31, f.cells
	a, b = a>>5*nodeMultiplier>>shift^a&31, b>>5*seedMultiplier>>shift^b&31
	c, d = c>>5*hashMultiplier>>shift^c&31, d>>5*flagMultiplier>>shift^d&31
	sum := int32(cells[a]) + int32(cells[b]) + int32(cells[c]) + int32(cells[d])
	sum = max(-maxGap-1, min(sum, maxGap))
	to.cells[0], to.cells[1], to.cells[2], to.cells[3] = a, b, c, d
	to.Logit, to.Chance = sum, uint32(f.chances[uint32(sum>>chanceShift+chanceSteps/2)%chanceSteps])
}

const flagMultiplier = 0x85EBCA6B

// Learn moves the cells of a Forecast towards what came.
func (f *Flags) Learn(from *Forecast, held bool) {
	const half = Certain / 2
	miss, cells := -int32(from.Chance), f.cells
	if held {
		miss += Certain
	}
	cells[from.cells[0]] += int16((miss*f.rates[0] + half) >> certainBits)
	cells[from.cells[1]] += int16((miss*f.rates[1] + half) >> certainBits)
	cells[from.cells[2]] += int16((miss*f.rates[2] + half) >> certainBits)
	cells[from.cells[3]] += int16((miss*f.rates[3] + half) >> certainBits)
}
