package codecs

import (
	"archive/tar"
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

func corpus(t *testing.T) string {
	dir := os.Getenv("TARC_CORPUS")
	if dir == "" || testing.Short() {
		t.Skip("needs the corpus in TARC_CORPUS, and no -short")
	}
	t.Parallel()
	return dir
}

func defaultSize(t *testing.T, files ...[]byte) int {
	return len(pack(t, Settings{NoVerify: true}, files...).payload)
}

func TestEncodingsCostLittle(t *testing.T) {
	dir := corpus(t)
	for language, legacy := range map[string][]encoding.Encoding{
		"de": {charmap.Windows1252},
		"ru": {charmap.Windows1251, charmap.KOI8R},
		"ja": {japanese.ShiftJIS},
	} {
		clean := bytes.ToValidUTF8(readFile(t, filepath.Join(dir, "languages", language+".txt"))[:200000], nil)
		size := defaultSize(t, clean)
		check := func(name any, src []byte, percent int) {
			if got := defaultSize(t, src); got*100 > size*(100+percent) {
				t.Errorf("%s, %v: %d bytes, against %d in UTF-8", language, name, got, size)
			}
		}
		convert := func(e encoding.Encoding) []byte {
			b, err := encoding.ReplaceUnsupported(e.NewEncoder()).Bytes(clean)
			if err != nil {
				t.Fatal(err)
			}
			return b
		}
		strays := bytes.Clone(clean)
		for i := range 10 {
			strays = slices.Insert(strays, i*19997, byte(i*0xFF/9))
		}
		check("stray bytes", strays, 1)
		check("CRLF", bytes.ReplaceAll(clean, []byte("\n"), []byte("\r\n")), 1)
		for _, e := range []encoding.Encoding{
			unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		} {
			check(e, convert(e), 1)
		}
		for _, e := range legacy {
			check(e, convert(e), 3)
		}
	}
}

func TestFilesDoNotSpoilEachOther(t *testing.T) {
	dir := corpus(t)
	var files [][]byte
	apart := 0
	for _, name := range []string{"canterbury/alice29.txt", "calgary/geo", "languages/el.txt", "logs/Linux_2k.log"} {
		files = append(files, readFile(t, filepath.Join(dir, name)))
		apart += defaultSize(t, files[len(files)-1])
	}
	files = append(files, files[0])
	var stream bytes.Buffer
	w := tar.NewWriter(&stream)
	for _, f := range files {
		if err := w.WriteHeader(&tar.Header{Name: "file", Size: int64(len(f))}); err != nil {
			t.Fatal(err)
		}
		if _, err := w.Write(f); err != nil {
			t.Fatal(err)
		}
	}
	if together, inTar := defaultSize(t, files...), defaultSize(t, stream.Bytes()); max(together, inTar) > apart+apart/200 {
		t.Errorf("%d bytes together and %d in a tar stream, against %d apart", together, inTar, apart)
	}
}

// Each limit is at most 2% above the size that was measured. Lower it after a gain.
func TestCorpusSizes(t *testing.T) {
	dir := corpus(t)
	for _, r := range []struct {
		name        string
		level, most int
	}{
		{"canterbury/alice29.txt", 5, 35424},
		{"calgary/book1", 5, 195426},
		{"languages/fi.txt", 5, 166064},
		{"languages/ja.txt", 5, 92621},
		{"large/world192.txt", 5, 363265},
		{"canterbury/asyoulik.txt", 9, 32646},
		{"canterbury/plrabn12.txt", 9, 120859},
		{"languages/ar.txt", 9, 76017},
		{"calgary/obj2", 5, 74286},
		{"calgary/geo", 5, 58834},
		{"calgary/pic", 5, 49801},
		{"canterbury/kennedy.xls", 5, 58473},
		{"calgary/obj2", 9, 50659},
		{"calgary/geo", 9, 45806},
		{"calgary/pic", 9, 26252},
		{"logs/Apache_2k.log", 9, 2746},
		{"logs/Linux_2k.log", 9, 5906},
	} {
		p := pack(t, Settings{Level: r.level, NoVerify: true}, readFile(t, filepath.Join(dir, r.name)))
		if len(p.payload) > r.most {
			t.Errorf("%s at level %d: %d bytes, want at most %d", r.name, r.level, len(p.payload), r.most)
		}
	}
}
