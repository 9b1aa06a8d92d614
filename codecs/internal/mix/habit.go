package mix

import "github.com/tarc-project/tarc/codecs/internal/engine"

// Most words have the same gap and case nearly every time that they follow a
// word. Where that is sure enough, one cheap flag says so, and the gap and case
// models are not run.

// A habit is what an entry remembers of its shapes after words.
type habit struct {
	shape shape // its latest, with a line gap taken for a space
	kept  uint8 // a bit for each time, the latest lowest: whether that was as before
}

// habits holds how likely a habit is to be broken, in 1/65536, by the last word's
// case, by how near the line is to its end, and by how well it has been kept.
type habits struct {
	limit  uint16 // below which a flag is coded
	broken [2][overhangs/2 + 1][64]uint16
}

const (
	habitStart = 1 << 13
	habitShift = 7
)

func newHabits(limit uint8) *habits {
	h := &habits{limit: uint16(limit) << 6}
	for i := range h.broken {
		for j := range h.broken[i] {
			for k := range h.broken[i][j] {
				h.broken[i][j][k] = habitStart
			}
		}
	}
	return h
}

func (h *habits) chance(f *features, of habit) *uint16 {
	return &h.broken[min(f[case1], 1)][f[overhang]/2][of.kept&63]
}

// keeps codes the flag, if the chance is low enough for one, and reports whether
// the shape is known to be the habit.
func (h *habits) keeps(c *engine.Coder, chance uint16, broken bool) bool {
	return chance < h.limit && c.Code(truth(broken), int32(chance)) == 0
}

// learn takes in a token's shape. A chance never falls below 1<<habitShift - 1.
func (t *habit) learn(chance *uint16, s shape) {
	if s == t.shape {
		*chance -= *chance >> habitShift
	} else {
		*chance += ^*chance >> habitShift
	}
	if s.gap() >= lineGap {
		s = makeShape(spaceGap, s.letterCase())
	}
	t.shape, t.kept = s, t.kept<<1|uint8(truth(s == t.shape))
}
