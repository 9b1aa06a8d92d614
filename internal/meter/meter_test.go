package meter

import "testing"

func TestOnlyItsDirectionIsCounted(t *testing.T) {
	var total int64
	ctx := With(t.Context(), Packing, func(n int64) { total += n })
	Advance(ctx, Packing, 3)
	Advance(ctx, Unpacking, 10)
	Advance(t.Context(), Packing, 100)
	Advance(ctx, Packing, 4)
	if total != 7 {
		t.Errorf("counted %d, want 7", total)
	}
}
