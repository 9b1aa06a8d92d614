package predict

import (
	"encoding/binary"
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// A Prior is what a static dictionary knows about one stream before a block
// begins. A Predictor only reads it, so blocks may share one.
type Prior struct {
	Advice  AdviceSource
	Weights []Weights

	// Trained, which only training sets, gets each Predictor's last weights.
	Trained func(Weights)
}

// Weights are the mixer's starting weights for one choice of inputs. A short
// text is over before the mixer could learn them.
type Weights struct {
	Inputs uint64 // as Tuning.Inputs gives them
	Data   string // of WeightsSize bytes
}

// WeightsSize returns the bytes of the weights for these inputs and the advice.
func (d *Design) WeightsSize(inputs uint64) int {
	return 4 * (bits.OnesCount64(inputs) + 1) * (d.Sets[0] + d.Sets[1] + d.Sets[2])
}

// eachWeight visits the model's weights in the order in which they are stored.
func (m *Predictor) eachWeight(visit func(*engine.Weight)) {
	for selector, sets := range m.tuning.Design.Sets {
		for set := range sets {
			weights := m.Weights(selector, set)
			for i := range weights {
				visit(&weights[i])
			}
		}
	}
}

// loadWeights takes the first of the prior's weights that fit, if any do.
func (m *Predictor) loadWeights() {
	for _, t := range m.prior.Weights {
		if t.Inputs == m.tuning.Inputs() {
			m.eachWeight(func(w *engine.Weight) {
				*w = engine.Weight{Estimate: int16(le16(t.Data)), Residual: int16(le16(t.Data[2:]))}
				t.Data = t.Data[4:]
			})
			return
		}
	}
}

func (m *Predictor) storedWeights() Weights {
	var b []byte
	m.eachWeight(func(w *engine.Weight) {
		b = binary.LittleEndian.AppendUint16(b, uint16(w.Estimate))
		b = binary.LittleEndian.AppendUint16(b, uint16(w.Residual))
	})
	return Weights{m.tuning.Inputs(), string(b)}
}

func le16(s string) uint16 { return uint16(s[0]) | uint16(s[1])<<8 }
