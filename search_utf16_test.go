package tarc_test

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/wordrep"
)

func markedUTF16(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

var shortcutOptions = []tarc.Options{
	{Codec: codecs.Mix, Level: 4}, {Codec: codecs.Wide, Level: 4},
	{Codec: codecs.Store, Layout: wordrep.Dense}, {Codec: codecs.Zstd, Level: 1, Layout: wordrep.Dense},
}

// The text in UTF-8 is the oracle. Without ASCII a file has no NUL, and may pass
// for other text: a short one in its neighbours' part, a long one in its later blocks.
func TestSearchReadsUTF16(t *testing.T) {
	const blockSize = 4097 // odd, so that blocks cut characters
	hay := strings.Repeat("the river ran by the mill\n", 400)
	rapid.Check(t, func(t *rapid.T) {
		filler := rapid.SampledFrom([]string{"a line\r\n", "река", "𝄞\n", "桴\u2065楲敶ੲ"}).Draw(t, "filler")
		some := func() string {
			return strings.Repeat(filler, rapid.SampledFrom([]int{0, 1, 300, 1500}).Draw(t, "lines"))
		}
		text := some() + "мир" + some()
		order := rapid.SampledFrom([]binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian}).Draw(t, "order")
		before := hay[:rapid.SampledFrom([]int{0, 2600, blockSize - 1, 2*blockSize - 1}).Draw(t, "before")]
		o := rapid.SampledFrom(shortcutOptions).Draw(t, "options")
		o.BlockSize = rapid.SampledFrom([]int{0, blockSize}).Draw(t, "block size")
		after := hay[:rapid.SampledFrom([]int{0, 2600}).Draw(t, "after")]
		wide := openForSearch(t, packForSearch(t, o, false, before, markedUTF16(text, order), after))
		plain := openForSearch(t, packForSearch(t, tarc.Options{Codec: codecs.Store, Layout: wordrep.None}, false, before, text, after))
		for _, pattern := range []string{"мир", "^мир", "мир$", "𝄞", "line", "river"} {
			q := tarc.Query{Pattern: pattern, Numbers: rapid.Bool().Draw(t, "n"), Text: rapid.Bool().Draw(t, "a")}
			if got, want := searchAll(t, wide, q, nil), searchAll(t, plain, q, nil); !slices.Equal(got, want) {
				t.Fatalf("%+v\n got %.300q\nwant %.300q", q, strings.Join(got, "|"), strings.Join(want, "|"))
			}
		}
	})
}

// A short file at the end of a block has no part of its own, and this one no NUL.
func TestShortcutsSeeAByteOrderMark(t *testing.T) {
	hay := strings.Repeat("the river ran by the mill\n", 100)
	for _, o := range shortcutOptions {
		r := openForSearch(t, packForSearch(t, o, false, hay, markedUTF16("мир", binary.LittleEndian)))
		if got, want := searchAll(t, r, tarc.Query{Pattern: "мир"}, nil), []string{"0:0", "1:0:мир", "1:1"}; !slices.Equal(got, want) {
			t.Errorf("%v: got %q, want %q", o.Codec, got, want)
		}
	}
}
