package split

import (
	"fmt"
	"testing"
)

func TestFewRepeatsAreCutOnlyIfAskedFor(t *testing.T) {
	var text []byte
	for i := 0; len(text) < 1<<20; i++ {
		text = fmt.Appendf(text, "This is line number %x of the text.\n", i*i)
	}
	for _, c := range []struct {
		repeated int
		o        Options
		cut      bool
	}{{10_000, Options{Repeats: true}, true}, {10_000, Options{}, false}, {500_000, Options{}, true}} {
		m, _ := cutAndJoin(t, [][]byte{text, text[1000:][:c.repeated]}, c.o)
		if cut := m.Copied() > c.repeated*9/10; cut != c.cut {
			t.Errorf("%+v: %d bytes are copies", c, m.Copied())
		}
	}
}
