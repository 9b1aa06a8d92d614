package text

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/tarc-project/tarc/internal/seeded"
)

// awkward draws text full of the bytes that encodings and line ends turn on.
func awkward(t *rapid.T) []byte {
	pieces := []string{"\r", "\n", "\r\n", " ", "a", "Word", "letters", "é", "Я", "語", "7", "--", "\x00", "\xd8", "\xdc", "\xff", "\x81", "😀"}
	return []byte(strings.Join(rapid.SliceOf(rapid.SampledFrom(pieces)).Draw(t, "pieces"), ""))
}

func TestNext(t *testing.T) {
	var got []string
	for src := []byte("Été 2026--ok?\n\n語語 e\u0301\xff"); len(src) > 0; {
		n, _ := UTF8.Next(src)
		got, src = append(got, string(src[:n])), src[n:]
	}
	if want := []string{"Été", " ", "2026", "--", "ok", "?", "\n\n", "語", "語", " ", "e\u0301", "\xff"}; !slices.Equal(got, want) {
		t.Errorf("tokens %q, want %q", got, want)
	}
}

func TestTokensGiveTheTextBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		src, e := awkward(t), Encoding(rapid.IntRange(0, int(DoubleByte)).Draw(t, "encoding"))
		tokens, v := Tokenise(src, e)
		var got []byte
		for _, token := range tokens {
			if token.Spaced() {
				got = append(got, ' ')
			}
			word := v.Word(token.ID())
			if n, kind := e.Next(src[len(got):]); n != len(word) || kind != v.Kinds[token.ID()] {
				t.Fatalf("token %q disagrees with Next", word)
			}
			if id, ok := v.Lookup(word); !ok || id != token.ID() {
				t.Fatalf("token %q is not found again", word)
			}
			got = append(got, word...)
		}
		if !bytes.Equal(got, src) {
			t.Fatalf("got %q", got)
		}
	})
}

func TestRestoreUndoesNormalise(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		src := awkward(t)
		normal, _, form := Normalise(src, rapid.SampledFrom([]Encoding{UTF8, UTF16LE, UTF16BE}).Draw(t, "encoding"))
		got := make([]byte, len(src))
		if err := form.Restore(got, normal); err != nil || !bytes.Equal(got, src) || len(normal) > MaxNormal(len(src)) {
			t.Fatalf("got %q, %v from %q", got, err, normal)
		}
	})
}
