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

func TestGivesNoticesEveryChange(t *testing.T) {
	block := []byte("ab\r\n..ab\r\n")
	m := Map{{size: 4, stored: 3, form: 1}, {size: 2, stored: 2, part: 1}, {size: 4, distance: 6}}
	parts := func() [][]byte { return [][]byte{[]byte("ab\n"), []byte("..")} }
	if !m.Gives(block, parts()) {
		t.Fatal("the block itself was refused")
	}
	for i := range block {
		if block[i]++; m.Gives(block, parts()) {
			t.Errorf("a change at %d was not noticed", i)
		}
		block[i]--
	}
	if m[2].lines = true; m.Gives(block, parts()) {
		t.Error("a copy of lines that starts within one was not noticed")
	}
}
