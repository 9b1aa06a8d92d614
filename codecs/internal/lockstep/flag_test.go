package lockstep

import (
	"math"
	"testing"
)

func TestChancesFollowTheLogistic(t *testing.T) {
	for i, chance := range chances() {
		logit := (float64(i-chanceSteps/2) + 0.5) * (1 << chanceShift) / oneBit
		if want := Certain / (1 + math.Exp2(-logit)); chance < 1 || chance >= Certain || math.Abs(float64(chance)-want) > 1+min(want, Certain-want)/100 {
			t.Fatalf("a logit of %.3f bits has the chance %d, want %.0f", logit, chance, want)
		}
	}
}

func TestFlagsLearnEachContext(t *testing.T) {
	for which := range FlagContexts {
		f := NewFlags(FlagConfig{TableBits: MinFlagBits, Rates: [...]uint8{50, 50, 50, 50}})
		var forecasts [2]Forecast
		for i := range uint32(1000) {
			contexts := [FlagContexts]uint32{3, 4, 5, 6}
			contexts[which] = 1 + i%2
			f.Predict(&forecasts[i%2], contexts[0], contexts[1], contexts[2], contexts[3])
			f.Learn(&forecasts[i%2], i%2 == 1)
		}
		if no, yes := forecasts[0].Chance, forecasts[1].Chance; no > Certain/50 || yes < Certain-Certain/50 {
			t.Errorf("context %d: the chances are %d and %d", which, no, yes)
		}
	}
}
