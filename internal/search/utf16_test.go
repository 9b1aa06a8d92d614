package search

import (
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"testing"
	"unicode/utf16"
)

// FuzzUTF16 holds a file that is written in pieces against its text as package
// utf16 reads it, or against its bytes if it has no mark.
func FuzzUTF16(f *testing.F) {
	for _, file := range []string{
		"\xff\xfea\x00\n\x00\x34\xd8\x1e\xdd", "\xfe\xff\xd8\x34\xdd\x1e\x00\n\x00a", "\xff\xfe\x34\xd8a\x00\x34\xd8", "\xff\xfea\x00b",
		"\xff\xfe\xff\xfea\x00", "\xff\xfea\x00\x00\x00b\x00", "\xff\xfe", "\xff", "\xffa\n", "a\xff\xfe\n", "\xff\xfe\x1e\xdd\x1e\xdd", "\xff\xfe\x34\xd8\x34\xd8\x1e\xdd",
	} {
		for _, step := range []uint8{0, 2, 255} {
			f.Add([]byte(file), step)
		}
	}
	strays := regexp.MustCompile("\ufffd+") // how many a row of lone surrogates gives is left open
	f.Fuzz(func(t *testing.T, file []byte, step uint8) {
		text := string(file)
		if order := map[string]binary.ByteOrder{"\xff\xfe": binary.LittleEndian, "\xfe\xff": binary.BigEndian}[text[:min(len(text), markSize)]]; order != nil {
			var units []uint16
			for i := markSize; i+1 < len(file); i += 2 {
				units = append(units, order.Uint16(file[i:]))
			}
			text = string(utf16.Decode(units)) + []string{"", "\ufffd"}[len(file)%2]
		}
		s, got := newSearch(t, "", Syntax{}), ""
		s.Text = true
		lines := s.NewFile(func(l Line) error {
			got += fmt.Sprintf("%d:%s\n", l.Number, l.Text)
			return nil
		})
		for piece := range slices.Chunk(file, 1+int(step)) {
			if err := lines.Write(piece); err != nil {
				t.Fatal(err)
			}
		}
		err := lines.Close()
		if want, _ := run(t, s, text); err != nil || strays.ReplaceAllString(got, "?") != strays.ReplaceAllString(want, "?") {
			t.Errorf("%q gives %q, %v; want %q", file, got, err, want)
		}
	})
}

func TestFoldedTextWithAMarkHasNoKeys(t *testing.T) {
	l, _ := tokensOf("hay\n\xff\xfe<\x04", true)
	if _, ok := newSearch(t, "м", Syntax{}).Keys(l); ok {
		t.Error("the block would be skipped")
	}
}
