package split

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
)

func TestSparseMembersAreFiles(t *testing.T) {
	content := english(1, 5000)
	stream := tarOf(content)
	// Make it GNU's sparse kind, with a map that takes one more record.
	stream[156], stream[482] = 'S', 1
	copy(stream[148:], "        ")
	sum := 0
	for _, b := range stream[:512] {
		sum += int(b)
	}
	copy(stream[148:], fmt.Sprintf("%06o\x00", sum))
	stream = slices.Insert(stream, 512, slices.Concat([]byte("00000010000"), make([]byte, 501))...)

	_, parts := cutAndJoin(t, [][]byte{stream}, Options{})
	if len(parts) != 2 || parts[0].Kind != Framing || !bytes.Equal(parts[1].Data, content) {
		t.Errorf("the content is not a part of its own, but among %d", len(parts))
	}
}
