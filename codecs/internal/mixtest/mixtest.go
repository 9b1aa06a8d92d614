// Package mixtest has what the tests of the word model and of training share.
package mixtest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/internal/fault"
)

// A Fataler is a test, of package testing or of rapid.
type Fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

// RoundTrip returns the payload of src, having checked that it decodes within
// the memory that it declares.
func RoundTrip(t Fataler, src []byte, o mix.Options) []byte {
	t.Helper()
	var payload bytes.Buffer
	if err := mix.Encode(context.Background(), &payload, src, o); err != nil {
		t.Fatalf("encoding: %v", err)
	}
	memory, err := mix.Memory(payload.Bytes(), len(src))
	if err != nil {
		t.Fatalf("reading the header: %v", err)
	}
	got := make([]byte, len(src))
	if err := mix.Decode(context.Background(), got, bytes.NewReader(payload.Bytes()), o.Static, memory); err != nil {
		t.Fatalf("decoding: %v", err)
	}
	if !bytes.Equal(got, src) {
		t.Fatalf("got %.200q, want %.200q", got, src)
	}
	return payload.Bytes()
}

// Prose returns about size bytes of sentences from a small grammar, wrapped at a
// width. Its nouns have a long tail, as a language's do.
func Prose(seed uint64, size, width int) []byte {
	r := rand.New(rand.NewPCG(seed, 0))
	pick := func(words string) string {
		all := strings.Fields(words)
		return all[r.IntN(1+r.IntN(len(all)))]
	}
	nouns := rand.NewZipf(r, 1.3, 2, 4000)
	noun := func() (word string) {
		for n := nouns.Uint64() + 12; n > 0; n /= 12 {
			word += []string{"ba", "le", "mi", "ston", "ré", "tu", "ka", "ver", "no", "pi", "dra", "sel"}[n%12]
		}
		return word
	}
	var out []byte
	for column := 0; len(out) < size; {
		sentence := fmt.Sprintf(`%s %s %s %s %s %s, "%s don't %s."`, pick("The A Every No"), pick("old small grey quiet bright"), noun(),
			pick("saw took found left kept"), pick("the a some"), noun(), pick("We They You I"), pick("know care mind say"))
		for word := range strings.FieldsSeq(sentence) {
			if column += 1 + len(word); column > width {
				out, column = append(out, '\n'), len(word)
			} else {
				out = append(out, ' ')
			}
			out = append(out, word...)
		}
		if r.IntN(8) == 0 {
			out, column = append(out, '\n', '\n'), 0
		}
	}
	return out
}

// Refusal reports whether err is nil or of a kind that bad input may cause.
func Refusal(err error) bool {
	return err == nil || errors.Is(err, fault.ErrCorrupt) || errors.Is(err, fault.ErrLimit) || errors.Is(err, fault.ErrUnsupported)
}

// TrainingTexts returns a dozen short texts of Prose.
func TrainingTexts() (texts [][]byte) {
	for seed := range uint64(12) {
		texts = append(texts, Prose(100+seed, 6000, 72))
	}
	return texts
}
