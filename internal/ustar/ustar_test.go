package ustar

import (
	"fmt"
	"slices"
	"testing"
)

// header returns a header with a size field, after change has had its way with it.
func header(kind byte, size string, change func([]byte)) []byte {
	h := make([]byte, Record)
	copy(h[sizeAt:], size)
	copy(h[magicAt:], "ustar  ")
	if h[typeAt] = kind; change != nil {
		change(h)
	}
	copy(h[checksumAt:], fmt.Sprintf("%06o", sum(h)))
	return h
}

func TestParse(t *testing.T) {
	extended := header('S', "17", func(h []byte) { h[extendedAt] = 1 })
	goesOn := make([]byte, Record)
	goesOn[stillExtendedAt] = 1
	for name, c := range map[string]struct {
		data   []byte
		want   Header
		isFile bool
	}{
		"a file":           {header('0', "00000000017", nil), Header{'0', 15, Record}, true},
		"a long name":      {header('L', "17", nil), Header{'L', 15, Record}, false},
		"8 GiB":            {header('0', "\x80\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x00", nil), Header{'0', 8 << 30, Record}, true},
		"sparse":           {header('S', "17", nil), Header{'S', 15, Record}, true},
		"with a long map":  {slices.Concat(extended, goesOn, make([]byte, 2*Record)), Header{'S', 15, 3 * Record}, true},
		"cut in that map":  {slices.Concat(extended, goesOn), Header{'S', 15, 3 * Record}, true},
		"an unsound size":  {header('0', "nine", nil), Header{'0', 0, Record}, true},
		"a negative size":  {header('0', "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF", nil), Header{'0', 0, Record}, true},
		"a contiguous one": {header('7', "1", nil), Header{'7', 1, Record}, true},
	} {
		at, got := Find(slices.Concat([]byte("not ustar"), c.data))
		if at != len("not ustar") || got != c.want || got.IsFile() != c.isFile {
			t.Errorf("%s: got %+v at %d, want %+v", name, got, at, c.want)
		}
	}
	wrong := header('0', "17", nil)
	wrong[0]++
	if at, _ := Find(wrong); at >= 0 {
		t.Error("a wrong checksum passes")
	}
}

func FuzzFind(f *testing.F) {
	f.Add(header('S', "17", func(h []byte) { h[extendedAt] = 1 }))
	f.Fuzz(func(t *testing.T, b []byte) {
		if at, h := Find(b); at >= 0 && (at+Record > len(b) || h.Size < 0 || h.Length < Record) {
			t.Errorf("got %+v at %d", h, at)
		}
	})
}
