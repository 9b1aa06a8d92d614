package text

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// stretched draws awkward text with runs around the length of the longest token.
func stretched(t *rapid.T) (src []byte) {
	for range rapid.IntRange(0, 6).Draw(t, "parts") {
		run := rapid.SampledFrom([]string{" ", "\n", "a", "7", "-", "\x00", "Я", "ह", "語", "—", "\x81@", "\x81"}).Draw(t, "run")
		src = append(append(src, awkward(t)...), strings.Repeat(run, rapid.SampledFrom([]int{0, 1, 21, 32, 63, 64, 65, 66, 129, 200}).Draw(t, "length"))...)
	}
	return src
}

func spell(tokens []Token, v *Vocabulary) (words []string) {
	for _, token := range tokens {
		words = append(words, strings.Repeat(" ", int(token&1))+string(v.Word(token.ID())))
	}
	return words
}

func TestTokeniseAgreesWithNext(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		src := stretched(t)
		for e := range DoubleByte + 1 {
			var want []string
			for rest := src; len(rest) > 0; {
				n, _ := e.Next(rest)
				if n == 1 && rest[0] == ' ' && len(rest) > 1 {
					n, _ = e.Next(rest[1:])
					n++
				}
				want, rest = append(want, string(rest[:n])), rest[n:]
			}
			if got := spell(Tokenise(src, e)); !slices.Equal(got, want) {
				t.Fatalf("%v: tokens %q, want %q", e, got, want)
			}
		}
	})
}

func TestRuns(t *testing.T) {
	tokens, v, _ := Runs([]byte("Été 2026b, “ok”\r\n語語 x "), UTF8, 100)
	want := []string{"Été", " 2026b", ", “", "ok", "”\r\n", "語", "語", " ", "x", " "}
	if got := spell(tokens, v); !slices.Equal(got, want) {
		t.Errorf("runs %q, want %q", got, want)
	}
}

func TestRunsAreSpacedBetweenWordsOnly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		src, maxWords := stretched(t), rapid.IntRange(0, 50).Draw(t, "words")
		for e := range DoubleByte + 1 {
			tokens, v, rest := Runs(src, e, maxWords)
			if got := append([]byte(strings.Join(spell(tokens, v), "")), rest...); !bytes.Equal(got, src) || v.Len() > maxWords {
				t.Fatalf("%v: got %q in %d words", e, got, v.Len())
			}
			for i, token := range tokens {
				if between := i > 0 && v.Kinds[token.ID()] <= Number && v.Kinds[tokens[i-1].ID()] <= Number; token.Spaced() != between {
					t.Fatalf("%v: token %d of %q", e, i, spell(tokens, v))
				}
			}
		}
	})
}

func TestClassifyMatchesPlainGo(t *testing.T) {
	for first := range 256 {
		for _, divisor := range []int{1, 2} { // rising bytes, then each of them twice
			var b [65]byte
			for i := range b {
				b[i] = byte(first + i/divisor)
			}
			var got, want classes
			classifyASCII(&got, &b)
			classifyPlain(&want, &b)
			if got != want {
				t.Fatalf("%q: got %x, want %x", b, got, want)
			}
		}
	}
}

func BenchmarkTokenise(b *testing.B) {
	for _, name := range []string{"large/dickens", "languages/ru.txt", "languages/zh.txt"} {
		src, err := os.ReadFile(filepath.Join(os.Getenv("TARC_CORPUS"), name))
		if err != nil {
			b.Skip("TARC_CORPUS does not name the corpus")
		}
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			for b.Loop() {
				Tokenise(src, UTF8)
			}
		})
	}
}
