package tarc_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/tarc-project/tarc"
)

func TestZerosAfterTheEnd(t *testing.T) {
	a, b := file("a", prose(1, 100)), file("b", prose(2, 100))
	first, second := pack(t, stored(0), a), pack(t, stored(0), b)
	for _, n := range []int{1, 4, 5, 6, 10240, 200000} {
		zeros := make([]byte, n)
		expect(t, slices.Concat(first, zeros), a)
		joined := slices.Concat(first, zeros, pack(t, stored(0)), zeros, second, zeros)
		expect(t, joined, a, b)
		expect(t, build(t, stored(0), func(w *tarc.Writer) error { return w.Copy(open(t, joined, tarc.ReadOptions{}), nil) }), a, b)
		expectDamage(t, slices.Concat(first, zeros, []byte("x")), isDamage, []item{a}, []string{"a"})
		expectDamage(t, slices.Concat(first, zeros, second[:3]), isTruncated, []item{a}, []string{"a"})
	}
}

func TestWipedSignatureIsNoPadding(t *testing.T) {
	items := []item{file("a", prose(1, 100)), file("b", prose(2, 100))}
	for wiped := range 5 {
		for _, padding := range []int{0, 512} {
			second := pack(t, stored(0), items[1])
			clear(second[:wiped+1])
			expectDamage(t, slices.Concat(pack(t, stored(0), items[0]), make([]byte, padding), second), isDamage, items, []string{"a", "b"})
		}
	}
}

// Only the index can tell that this is an archive.
func TestPaddedArchiveWithStartWipedOut(t *testing.T) {
	items := []item{file("a", noise(1, 100)), file("b", noise(2, 100))}
	archive := append(pack(t, stored(100), items...), make([]byte, 10000)...)
	clear(archive[:64])
	got, err := ways["stream"](t, bytes.NewReader(archive), tarc.ReadOptions{})
	if !errors.Is(err, tarc.ErrCorrupt) {
		t.Errorf("got %v", err)
	}
	must(t, sameItems(got, items[1:]))
}
