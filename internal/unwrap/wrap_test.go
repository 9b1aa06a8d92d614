package unwrap

import (
	"errors"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
)

func TestBadTables(t *testing.T) {
	const (
		all      = "\x00\x00"
		base64   = "\x04\x00\x03\x03" + "\x01\x04\x00" // 3 bytes in one line of 4
		quoted   = "\x05\x00\x04\x07"                  // 4 bytes, and a recipe of 7
		noChange = "\x00\x00\x00\x4B\x00\x00\x00"
	)
	wrap := func(table string, plain int, recipe string) error {
		w := Wrapping{Size: 4, Plain: plain, Table: []byte(table), Recipe: []byte(recipe)}
		return w.Wrap(t.Context(), make([]byte, 4), []byte(strings.Repeat("a", plain)))
	}
	if err := errors.Join(wrap(base64+all, 3, ""), wrap(strings.Repeat(quoted+noChange, MaxDepth)+all, 4, "")); err != nil {
		t.Fatal(err)
	}
	if err := wrap("\x06", 4, ""); !errors.Is(err, fault.ErrUnsupported) {
		t.Errorf("an unknown kind: got %v", err)
	}
	for name, err := range map[string]error{
		"no pieces":            wrap("", 0, ""),
		"too long a piece":     wrap("\x00\x05", 5, ""),
		"rows left over":       wrap(all+all, 4, ""),
		"bytes left over":      wrap(all, 5, ""),
		"too few bytes":        wrap(all, 3, ""),
		"none aside":           wrap("\x01\x00", 4, ""),
		"a needless recipe":    wrap(all, 4, "x"),
		"a copy of itself":     wrap("\x00\x01\x02\x00\x01", 1, ""),
		"a copy of nothing":    wrap("\x00\x02\x02\x00\x03", 2, ""),
		"too deep":             wrap(strings.Repeat(quoted+noChange, MaxDepth+1)+all, 4, ""),
		"over the limit":       wrap("\x03\x00\x81\x08\x00"+all, 1025, ""),
		"no content":           wrap("\x03\x00\x00\x00", 0, ""),
		"too long a run":       wrap("\x03\x00\x40\x00"+all, 64, "\x55\xAA\x55"),
		"too many digits":      wrap("\x04\x00\x04\x03\x01\x04\x00"+all, 4, ""),
		"digits left over":     wrap("\x04\x00\x03\x03\x01\x03\x00"+all, 3, ""),
		"no room for an end":   wrap("\x04\x00\x03\x04\x01\x04\x01\n"+all, 3, ""),
		"empty lines":          wrap("\x04\x00\x03\x06\x01\x00\x00\x01\x04\x00"+all, 3, ""),
		"no room for escapes":  wrap("\x05\x00\x04\x08\x01a\x00\x00\x4B\x00\x00\x00"+all, 4, ""),
		"no room for a break":  wrap(quoted+"\x00\x00\x00\x02\x00\x00\x00"+all, 4, ""),
		"no width":             wrap(quoted+"\x00\x00\x00\x00\x00\x00\x00"+all, 4, ""),
		"too short a text":     wrap("\x05\x00\x03\x07"+noChange+all, 3, ""),
		"an escape too late":   wrap("\x05\x00\x04\x08\x00\x05\x00\x00\x4B\x00\x00\x00"+all, 4, ""),
		"a line that is never": wrap("\x05\x00\x04\x09\x00\x00\x00\x4B\x00\x00\x02\x00\x00"+all, 4, ""),
	} {
		if !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzWrap(f *testing.F) {
	for _, file := range seeds() {
		p := Find(file, nil, 1<<20)
		flat, w := p.Flatten(nil)
		recipe, _ := p.Describe(f.Context())
		f.Add(w.Table, recipe, flat.Data, uint16(w.Aside), uint16(w.Size))
	}
	f.Fuzz(func(t *testing.T, table, recipe, flat []byte, setAside, size uint16) {
		w := Wrapping{Size: int(size), Aside: min(int(setAside), len(flat)), Table: table, Recipe: recipe}
		w.Plain = len(flat) - w.Aside
		err := w.Wrap(t.Context(), make([]byte, size), flat)
		if err != nil && !errors.Is(err, fault.ErrCorrupt) && !errors.Is(err, fault.ErrUnsupported) {
			t.Errorf("an error of no kind: %v", err)
		}
	})
}
