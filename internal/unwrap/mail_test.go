package unwrap

import (
	"bytes"
	"strings"
	"testing"

	"pgregory.net/rapid"

	wt "github.com/tarc-project/tarc/internal/unwrap/wraptest"
)

// quotedComesBack returns the recipe for as much of src as one step takes.
func quotedComesBack(t failer, src []byte, lineEnd string) []byte {
	s := decodeQuoted(nil, src, lineEnd, true)
	src = src[:s.bits/8]
	recipe, again := describeQuoted(src, s.content, lineEnd), make([]byte, len(src))
	if err := wrapQuoted(again, s.content, recipe); err != nil || !bytes.Equal(again, src) {
		t.Fatalf("%q came back as %q: %v", src, again, err)
	}
	return recipe
}

func base64ComesBack(t failer, src []byte, last bool) step {
	s := decodeBase64(nil, src, last)
	src = src[:s.bits/8]
	again := make([]byte, len(src))
	if err := wrapBase64(again, s.content, describeBase64(src)); err != nil || !bytes.Equal(again, src) {
		t.Fatalf("%q came back as %q: %v", src, again, err)
	}
	return s
}

func TestOddMailComesBack(t *testing.T) {
	bits := rapid.SampledFrom([]string{"=", "=\n", "=\r\n", "\n", "\r", "\r\n", " ", "\t", "=3D", "=3d", "=0A", "=20", "=4", "A", "QQ", "word", "\xE9", "--", "/+9"})
	rapid.Check(t, func(t *rapid.T) {
		for _, odd := range rapid.SliceOfN(rapid.SliceOf(bits), 20, 20).Draw(t, "texts") {
			src := []byte(strings.Join(odd, ""))
			for _, end := range lineEnds {
				quotedComesBack(t, src, end)
			}
			base64ComesBack(t, src, true)
			base64ComesBack(t, src, false)
		}
	})
}

func FuzzMail(f *testing.F) {
	f.Add([]byte("caf=C3=A9 =\r\nau lait=20\r\n=3d=\r\n"), uint8(1))
	f.Add([]byte("SGVsbG8h\r\nSGk=\r\n"), uint8(0))
	f.Fuzz(func(t *testing.T, src []byte, n uint8) {
		quotedComesBack(t, src, lineEnds[int(n)%len(lineEnds)])
		base64ComesBack(t, src, n%2 == 0)
	})
}

func TestUsualMailersCostLittle(t *testing.T) {
	text := prose(1, 30_000)
	body := func(part []byte) []byte { _, b, _ := bytes.Cut(part, []byte("\r\n\r\n")); return b }
	var atWords []byte
	for column := 0; len(atWords) < 30_000; {
		word := vocabulary[len(atWords)*len(atWords)%11] + " "
		if column+len(word) > 72 {
			atWords, column = append(atWords, "=\r\n"...), 0
		}
		atWords, column = append(atWords, word...), column+len(word)
	}
	for name, src := range map[string][]byte{"text": body(wt.Quoted(text, false)), "binary": body(wt.Quoted(text, true)), "at words": atWords} {
		if recipe := quotedComesBack(t, src, "\r\n"); len(recipe) > 30 {
			t.Errorf("%s: the recipe has %d bytes", name, len(recipe))
		}
	}
	if o := oneBlock(t, wt.Mail(wt.Base64(noise(1, 500_000), 70, "\r\n"))); o.table > 30 {
		t.Errorf("base64 takes a table of %d bytes", o.table)
	}
}

func TestWhereBase64Ends(t *testing.T) {
	for src, want := range map[string]string{
		"SGVsbG8=\n":          "Hello",
		"SGVs\nbG8h\n--next":  "Hello!",
		"SGVs\n\nFrom a":      "Hel",
		"SGVs\r\n\r\nFrom a":  "Hel",
		"SGVsbG9=":            "Hel", // the last digit has bits to spare
		"SGVsb":               "Hel",
		"SGVs \r\n bG8h\r\n.": "Hello!",
	} {
		if s := base64ComesBack(t, []byte(src), true); string(s.content) != want || !s.final {
			t.Errorf("%q holds %q, want %q", src, s.content, want)
		}
	}
}
