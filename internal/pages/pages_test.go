package pages

import (
	"bytes"
	"testing"
)

func TestPrepareKeepsTheBytes(t *testing.T) {
	for _, size := range []int{0, 1, least, 3<<20 + 1} {
		want := bytes.Repeat([]byte{7}, size+1)
		got := bytes.Clone(want)
		if Prepare(got[1:]); !bytes.Equal(got, want) {
			t.Errorf("%d bytes changed", size)
		}
	}
}
