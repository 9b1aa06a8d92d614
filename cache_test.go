package tarc

import (
	"context"
	"errors"
	"testing"
)

func TestCache(t *testing.T) {
	c, decoded := newCache(2*(100+slotCost)), ""
	var blocks [128]Block
	errs := map[rune]error{'!': ErrCorrupt, '+': ErrUnsupported, '?': context.Canceled}
	for _, key := range "abacab!!++??" {
		_, err := c.get(&blocks[key], func() ([]byte, error) {
			decoded += string(key)
			return make([]byte, 100), errs[key]
		})
		if !errors.Is(err, errs[key]) {
			t.Errorf("%c: %v", key, err)
		}
	}
	if want := "abcb!+??"; decoded != want {
		t.Errorf("decoded %s, want %s", decoded, want)
	}
}
