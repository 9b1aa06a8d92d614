package online

import (
	"testing"

	"github.com/tarc-project/tarc/internal/wordrank"
)

func TestOrdersHaveTheNumbersOfWordrank(t *testing.T) {
	same := map[Order]wordrank.Order{
		Freq: wordrank.Freq, Prefix: wordrank.Prefix, Suffix: wordrank.Suffix, Weight: wordrank.Weight, Context: wordrank.Context,
	}
	for o := Freq; int(o) < len(orderNames); o++ {
		if same[o] != wordrank.Order(o) {
			t.Errorf("%s is %d here and %d there", o, uint8(o), same[o])
		}
	}
}
