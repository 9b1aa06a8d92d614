package stage

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/seeded"
	"github.com/tarc-project/tarc/internal/text"
)

func init() { seeded.Checks(1000) }

// scraps make texts that meet the corners of every stage.
var scraps = strings.Split("the|The|THE|cat|cats|thing|a|A|I| | | |  |\n|\n|\n\n|\n  |\r|\t|.|. |!|,|\"|'|(|-|#|~|7|42|"+
	"é|É|ß|Я|яд|’|語|\u0301|\x81|\xe0|\xff|\x00|\x01|\x03|\x04|\x1f|\x7f|"+strings.Repeat("X", 63)+"|"+strings.Repeat("x", 63), "|")

func drawBytes(t *rapid.T) []byte {
	return []byte(strings.Join(rapid.SliceOfN(rapid.SampledFrom(scraps), 0, 80).Draw(t, "scraps"), ""))
}

// drawText returns what the stages after CutBinary can be given.
func drawText(t *rapid.T) ([]byte, text.Encoding) {
	e := text.Encoding(rapid.IntRange(0, int(text.DoubleByte)).Draw(t, "encoding"))
	src, _ := CutBinary(nil, drawBytes(t), e != text.UTF8)
	return src, e
}

// testWords has a word at the start of each length of codeword.
var testWords = func() []string {
	words := make([]string, 40000)
	for position, word := range map[int]string{0: "the", 1: "a", 2: "’", 200: "cat", 201: "語", 202: "42", 5000: "яд", 39999: "thing"} {
		words[position] = word
	}
	return words
}()

var testPositions = func() map[string]int {
	positions := map[string]int{}
	for position, word := range testWords {
		positions[word] = position
	}
	return positions
}()

func findTestWord(word []byte) (int, bool) {
	position, ok := testPositions[string(word)]
	return position, ok
}

func attached(src []byte, legacy bool) []byte {
	cut, runs := CutBinary(nil, src, legacy)
	return AttachRuns(nil, cut, runs)
}

func replace(c *Code, src []byte, e text.Encoding) []byte {
	tokens, v := text.Tokenise(src, e)
	return c.ReplaceWords(nil, tokens, v, findTestWord)
}

func number(src []byte, e text.Encoding) []byte {
	tokens, v := text.Tokenise(src, e)
	return NumberWords(nil, tokens, v, findTestWord)
}

func lower(src []byte, e text.Encoding, spaced bool) []byte {
	lowered, _ := LowerCapitals(nil, src, e, spaced)
	return lowered
}

func TestWhatStagesWrite(t *testing.T) {
	context := func(b []byte) []byte { return replace(ContextCode, b, text.UTF8) }
	stages := map[string]func([]byte) []byte{
		"binary":    func(b []byte) []byte { return attached(b, false) },
		"lines":     func(b []byte) []byte { joined, _ := JoinLines(nil, b, false); return joined },
		"sentences": func(b []byte) []byte { FlipSentenceStarts(b); return b },
		"capitals":  func(b []byte) []byte { return lower(b, text.UTF8, true) },
		"words":     context,
		"surround":  func(b []byte) []byte { return ContextCode.Surround(nil, context(b)) },
		"spaceless": func(b []byte) []byte { return ShortCode.DropSpaces(nil, replace(ShortCode, b, text.UTF8)) },
		"q-grams":   func(b []byte) []byte { return ReplaceQGrams(nil, b) },
		"radix":     func(b []byte) []byte { return number(b, text.UTF8) },
	}
	for _, c := range []struct{ stage, src, want string }{
		{"binary", "ab\x01cd\xff and now sixteen letters", "ab\x00\x04\x01cd\xff and now sixteen letters"},
		{"lines", strings.Repeat("a b\n", 8) + "c\n\nd", strings.Repeat("a b ", 8) + "c\n\nd"},
		{"lines", "too\nfew", "too\nfew"},
		{"sentences", `Go. "Now! then? USA.Com`, `Go. "now! Then? USA.Com`},
		{"capitals", "The ÉTÉ ABCdef", "\x01 the \x02 été \x02 ab\x01 cdef"},
		{"capitals", "BBC’s", "\x02 bbc\x05’s"},
		{"words", "the cat, a thing", "\x80 \xe5\xe3, \x81 \xfa\xf4\xed\x83"},
		{"words", "cats things ax", "\xe5\xe3s \xfa\xf4\xed\x83s ax"},
		{"words", "café’ é", "caf\x03é\x03\x82 \x03é"},
		{"surround", "(the) cats", "(\x04 \x80 \x06) \xe5\xe3s"},
		{"spaceless", "the cat, (the) dog:a", "\x80\x06\xa1, (\x80) dog:\x04\x81"},
		{"q-grams", "nothing X", "noYA \x07X"},
		{"radix", "the cat, a’s dog2", "0 A1, 1\x042\x7fs\x7f \x7fdog2\x7f"},
	} {
		if got := stages[c.stage]([]byte(c.src)); string(got) != c.want {
			t.Errorf("%s of %q = %q, want %q", c.stage, c.src, got, c.want)
		}
	}
}

// TestStagesAreUndone gives each stage a text, and expects what its inverse
// makes of the result to be the stage's input.
func TestStagesAreUndone(t *testing.T) {
	codes := rapid.SampledFrom([]*Code{ContextCode, ShortCode})
	for name, trip := range map[string]func(*rapid.T) (src, got []byte, err error){
		"binary": func(t *rapid.T) ([]byte, []byte, error) {
			src := drawBytes(t)
			cut, runs, err := DetachRuns(nil, attached(src, rapid.Bool().Draw(t, "legacy")), len(src))
			return src, RestoreBinary(nil, cut, runs), err
		},
		"lines": func(t *rapid.T) ([]byte, []byte, error) {
			src := bytes.Repeat(drawBytes(t), rapid.IntRange(1, 10).Draw(t, "copies"))
			joined, side := JoinLines(nil, src, rapid.Bool().Draw(t, "paragraphs"))
			got, err := SplitLines(nil, joined, side, len(src))
			return src, got, err
		},
		"sentences": func(t *rapid.T) ([]byte, []byte, error) {
			src := drawBytes(t)
			got := bytes.Clone(src)
			FlipSentenceStarts(got)
			FlipSentenceStarts(got)
			return src, got, nil
		},
		"capitals": func(t *rapid.T) ([]byte, []byte, error) {
			src, e := drawText(t)
			spaced := rapid.Bool().Draw(t, "spaced")
			lowered, pairs := LowerCapitals(nil, src, e, spaced)
			got, err := RestoreCapitals(nil, lowered, e, spaced, pairs)
			return src, got, err
		},
		"words": func(t *rapid.T) ([]byte, []byte, error) {
			src, e := drawText(t)
			c, src := codes.Draw(t, "code"), lower(src, e, false)
			got, err := c.RestoreWords(nil, replace(c, src, e), testWords, len(src))
			return src, got, err
		},
		"surround": func(t *rapid.T) ([]byte, []byte, error) {
			src, e := drawText(t)
			src = replace(ContextCode, lower(src, e, true), e)
			got, err := Unsurround(ContextCode.Surround(nil, src))
			return src, got, err
		},
		"spaceless": func(t *rapid.T) ([]byte, []byte, error) {
			src, e := drawText(t)
			src = replace(ShortCode, lower(src, e, false), e)
			return src, ShortCode.RestoreSpaces(nil, ShortCode.DropSpaces(nil, src)), nil
		},
		"q-grams": func(t *rapid.T) ([]byte, []byte, error) {
			src, _ := drawText(t)
			got, err := RestoreQGrams(nil, ReplaceQGrams(nil, src))
			return src, got, err
		},
		"radix": func(t *rapid.T) ([]byte, []byte, error) {
			src, e := drawText(t)
			got, err := RestoreNumbered(nil, number(src, e), testWords, len(src))
			return src, got, err
		},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			if src, got, err := trip(t); err != nil || !bytes.Equal(got, src) {
				t.Fatalf("%q came back as %q, %v", src, got, err)
			}
		}))
	}
}

func TestCodes(t *testing.T) {
	for c, want := range map[*Code][]int{ContextCode: {101, 1010, 9191, 82820}, ShortCode: {167, 3841, 84669}} {
		if groups := c.Groups(); !slices.Equal(c.Ends(), want) || groups[len(groups)-1] != want[len(want)-1] {
			t.Fatalf("ends %v and groups %v, want ends %v", c.Ends(), groups, want)
		}
		for position := range want[len(want)-1] {
			w := c.codeword(position).appendTo(nil)
			if got, size := c.parse(w); got != position || size != len(w) {
				t.Fatalf("position %d is % x, which is read as %d", position, w, got)
			}
		}
	}
}

func TestSortBySuffix(t *testing.T) {
	words := strings.Fields("walking talked king walked zoo as")
	SortBySuffix(words, []int{4, 9})
	if got := strings.Join(words, " "); got != "talked walked king walking zoo as" {
		t.Error(got)
	}
}

func TestWrappedLinesCostLittle(t *testing.T) {
	const lines = 2000
	var src []byte
	for seed, column, n := uint32(1), 0, 0; n < lines; {
		seed = seed*1664525 + 1013904223
		word := strings.Repeat("w", 1+int(seed>>29))
		if column += 1 + len(word); column > 70 {
			src, column, n = append(src, '\n'), len(word), n+1
		} else {
			src = append(src, ' ')
		}
		src = append(src, word...)
	}
	if _, side := JoinLines(nil, src, false); len(side) == 0 || len(side)*8 > lines/2 {
		t.Errorf("%d line ends take %d bytes", lines, len(side))
	}
}

func TestBadInputIsRefused(t *testing.T) {
	second := func(_ []byte, err error) error { return err }
	_, _, cutRun := DetachRuns(nil, []byte("\x00\x05ab"), 9)
	_, _, manyRuns := DetachRuns(nil, []byte("\x00\x00\x00\x00"), 9)
	for name, err := range map[string]error{
		"run cut short":       cutRun,
		"too many runs":       manyRuns,
		"no breaks":           second(SplitLines(nil, []byte("a b"), []byte{0}, 9)),
		"lines too long":      second(SplitLines(nil, []byte("a b"), []byte("\x01\x03\n  \x00"), 3)),
		"flag at the end":     second(RestoreCapitals(nil, []byte("a\x01"), text.UTF8, false, nil)),
		"flag without space":  second(RestoreCapitals(nil, []byte("\x01a"), text.UTF8, true, nil)),
		"codeword cut short":  second(ContextCode.RestoreWords(nil, []byte("\xe5"), testWords, 9)),
		"bytes out of order":  second(ContextCode.RestoreWords(nil, []byte("\xe5\xee\x80"), testWords, 9)),
		"word not in list":    second(ContextCode.RestoreWords(nil, []byte("\x85"), testWords[:5], 9)),
		"words too long":      second(ContextCode.RestoreWords(nil, []byte("\x80\x80"), testWords, 5)),
		"nothing padded":      second(Unsurround([]byte("a\x06"))),
		"nothing joined":      second(Unsurround([]byte("\x04a"))),
		"no capital":          second(RestoreQGrams(nil, []byte("\x07"))),
		"number too large":    second(RestoreNumbered(nil, []byte("zzzzzzzzzzzz"), testWords, 9)),
		"number too long":     second(RestoreNumbered(nil, []byte("0000"), testWords, 9)),
		"bracket left open":   second(RestoreNumbered(nil, []byte("\x7fab"), testWords, 9)),
		"numbered words long": second(RestoreNumbered(nil, []byte("0 0"), testWords, 5)),
	} {
		if !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
