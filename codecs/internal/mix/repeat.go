package mix

import (
	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/words"
)

// Most words have the same gap and case nearly every time that they follow a
// word. Where that is sure enough, one cheap flag says that the shape repeats,
// and the gap and case models are not run.

// A repeatModel holds how likely a word's shape is to change, in 1/65536: by the
// last word's case, by how near the line is to its end, and by whether the
// word's last six shapes were repeats.
type repeatModel struct {
	limit   uint16 // below which a flag is coded
	changed [2][words.MaxOverhang/2 + 1][64]uint16
}

const (
	repeatStart = 1 << 13
	repeatShift = 7 // a chance moves by 1/128 of its error
)

func newRepeatModel(limit uint8) *repeatModel {
	m := &repeatModel{limit: uint16(limit) << 6}
	for i := range m.changed {
		for j := range m.changed[i] {
			for k := range m.changed[i][j] {
				m.changed[i][j][k] = repeatStart
			}
		}
	}
	return m
}

func (m *repeatModel) chance(f *engine.Features, e *words.Entry) *uint16 {
	return &m.changed[min(f[words.Case1], 1)][f[words.Overhang]/2][e.Repeats&63]
}

// code codes the flag, if the chance is low enough for one, and reports whether
// the shape is known to repeat.
func (m *repeatModel) code(c *engine.Coder, chance uint16, changed bool) bool {
	return chance < m.limit && c.Code(engine.Bit(changed), int32(chance)) == 0
}

// learnChance moves a chance towards what happened, whether or not a flag was
// coded. It never falls below 1<<repeatShift - 1, so the coder never gets a 0.
func learnChance(chance *uint16, changed bool) {
	if changed {
		*chance += ^*chance >> repeatShift
	} else {
		*chance -= *chance >> repeatShift
	}
}
