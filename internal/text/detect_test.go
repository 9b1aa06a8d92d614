package text_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/tarc-project/tarc/internal/text"
)

var sampleLanguages = strings.Fields("en de fr pl tr ru el ar he hi th ko ja zh")

func sampleText(t *testing.T, name string) []byte {
	t.Helper()
	b, err := os.ReadFile(filepath.Join("../../testdata/texts", name))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func randomBytes(n int) []byte {
	b := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(b)
	return b
}

func TestDetectEncodings(t *testing.T) {
	type row struct {
		language string
		as       encoding.Encoding
		want     text.Encoding
	}
	rows := []row{
		{"de", charmap.Windows1252, text.Western},
		{"fr", charmap.Windows1252, text.Western},
		{"pl", charmap.Windows1250, text.SingleByte},
		{"pl", charmap.ISO8859_2, text.SingleByte},
		{"ru", charmap.Windows1251, text.Cyrillic},
		{"ru", charmap.KOI8R, text.KOI8},
		{"ru", charmap.CodePage866, text.SingleByte},
		{"el", charmap.Windows1253, text.SingleByte},
		{"ar", charmap.Windows1256, text.SingleByte},
		{"th", charmap.Windows874, text.SingleByte},
		{"ja", japanese.ShiftJIS, text.ShiftJIS},
		{"ja", japanese.EUCJP, text.DoubleByte},
		{"zh", simplifiedchinese.GBK, text.DoubleByte},
		{"ko", korean.EUCKR, text.DoubleByte},
	}
	for _, l := range sampleLanguages {
		rows = append(rows, row{l, unicode.UTF8, text.UTF8}, row{l, unicode.UTF8BOM, text.UTF8})
		for _, mark := range []unicode.BOMPolicy{unicode.IgnoreBOM, unicode.UseBOM} {
			rows = append(rows,
				row{l, unicode.UTF16(unicode.LittleEndian, mark), text.UTF16LE},
				row{l, unicode.UTF16(unicode.BigEndian, mark), text.UTF16BE})
		}
	}
	for _, r := range rows {
		src, err := r.as.NewEncoder().Bytes(sampleText(t, r.language+".txt"))
		if err != nil {
			t.Fatalf("%s in %v: %v", r.language, r.as, err)
		}
		for _, copies := range []int{1, 300} { // whole, and sampled
			if got, isText := text.Detect(bytes.Repeat(src, copies)); !isText || got != r.want {
				t.Errorf("%d of %s in %v: got %v, %v; want %v", copies, r.language, r.as, got, isText, r.want)
			}
		}
	}
}

func TestDetectIgnoresStrays(t *testing.T) {
	for _, l := range sampleLanguages {
		src := bytes.Repeat(sampleText(t, l+".txt"), 30)
		for i, stray := range []byte{0, 0xFF, 0x80, 1, 0xC3, 0, 0xFE, 0x1A, 0xE2, 0} {
			src[(i+1)*len(src)/11] = stray
		}
		if got, isText := text.Detect(src); !isText || got != text.UTF8 {
			t.Errorf("%s with stray bytes: got %v, %v", l, got, isText)
		}
	}
}

func TestKindsOfData(t *testing.T) {
	var counters, numbers []byte
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 5000 {
		counters = binary.LittleEndian.AppendUint16(counters, uint16(i%40))
		numbers = append(numbers, "0123456789 ,\n"[random.IntN(13)])
	}
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write(numbers); err != nil || w.Close() != nil {
		t.Fatal("cannot compress the sample")
	}
	var ramp []byte
	for i := range 4096 {
		ramp = append(ramp, byte(i))
	}
	for _, r := range []struct {
		name                       string
		src                        []byte
		isText, packed, structured bool
	}{
		{"prose", sampleText(t, "en.txt"), true, false, false},
		{"JSON", sampleText(t, "ferry.json"), true, false, true},
		{"HTML", sampleText(t, "ferry.html"), true, false, true},
		{"numbers", numbers, true, false, true},
		{"names ended by NUL", bytes.Repeat([]byte("north bank\x00a mill\x00the old ferry\x00"), 99), true, false, false},
		{"nothing", nil, true, false, false},
		{"zeros", make([]byte, 5000), false, false, false},
		{"16-bit counters", counters, false, false, false},
		{"every byte in turn", ramp, false, false, false},
		{"random", randomBytes(5000), false, true, false},
		{"gzip", zipped.Bytes(), false, true, false},
	} {
		_, isText := text.Detect(r.src)
		packed, structured := text.Packed(r.src), isText && text.Structured(r.src)
		if isText != r.isText || packed != r.packed || structured != r.structured {
			t.Errorf("%s: text %v, packed %v, structured %v", r.name, isText, packed, structured)
		}
	}
}
