package capconv_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/capconv"
	_ "github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/text"
)

func Example() {
	c := capconv.NewConverter(nil)
	for word := []byte("ÜBERGröße"); len(word) > 0; {
		piece, flag, rest := c.Cut(nil, word)
		restored := capconv.NewRestorer(nil, c.Pairs()).Append(nil, piece, flag)
		fmt.Printf("%s %d %s\n", piece, flag, restored)
		word = rest
	}
	// Output:
	// über 2 ÜBER
	// größe 1 Größe
}

func TestCut(t *testing.T) {
	for word, want := range map[string]string{
		"word": "0word", "Word": "1word", "WORD": "2word", "I": "1i", "ABCdef": "2ab1cdef", "ABs": "1a1bs",
		"camelCase": "0camel1case", "STRAßE": "2straße", "İstanbul": "0İstanbul", "KIRMIZı": "2kirmizı",
		"ΟΔΟΣ": "2οδοσ", "Οδός": "1οδός", "ǅungla": "0ǅungla", "\u212Aelvin": "0\u212Aelvin",
	} {
		var got []byte
		for c, rest := capconv.NewConverter(nil), []byte(word); len(rest) > 0; {
			piece, flag, after := c.Cut(nil, rest)
			got, rest = fmt.Appendf(got, "%d%s", flag, piece), after
		}
		if string(got) != want {
			t.Errorf("%s is cut as %s, want %s", word, got, want)
		}
	}
}

func TestRestorerUndoesConverter(t *testing.T) {
	letters := strings.Split("a A b B ß ẞ İ ı i I σ ς Σ ǅ ǆ Ǆ я Я \u0301 語 \xff \xc0 \xe0 \x81 7", " ")
	rapid.Check(t, func(t *rapid.T) {
		word := strings.Join(rapid.SliceOf(rapid.SampledFrom(letters)).Draw(t, "letters"), "")
		charset := text.Encoding(rapid.IntRange(0, int(text.SingleByte)).Draw(t, "encoding"))
		c := capconv.NewConverter(charset)
		var pieces [][]byte
		var flags []capconv.Flag
		for rest := []byte(word); len(rest) > 0; {
			piece, flag, after := c.Cut(nil, rest)
			pieces, flags, rest = append(pieces, piece), append(flags, flag), after
		}
		var got []byte
		r := capconv.NewRestorer(charset, c.Pairs())
		for i, piece := range pieces {
			got = r.Append(got, piece, flags[i])
		}
		if string(got) != word {
			t.Fatalf("got %q", got)
		}
	})
}
