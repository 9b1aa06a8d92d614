package split

import (
	"bytes"
	"errors"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
)

func TestLocateNeedsWholeLines(t *testing.T) {
	plain := func(part, size int) span { return span{size: size, stored: size, part: part} }
	for name, c := range map[string]struct {
		m          Map
		cuts       []int
		ok, shared bool
	}{
		"parts that meet at a cut":   {Map{plain(0, 9), plain(1, 9)}, []int{9}, true, false},
		"parts that meet in a file":  {Map{plain(0, 9), plain(1, 9)}, nil, false, false},
		"a copy of a file":           {Map{plain(0, 9), {size: 9, distance: 9}}, []int{9}, true, false},
		"a copy of any bytes":        {Map{plain(0, 9), {size: 5, distance: 7}}, nil, false, false},
		"a copy of lines":            {Map{plain(0, 9), {size: 5, distance: 7, lines: true}, plain(0, 3)}, nil, true, true},
		"lines that join two parts":  {Map{plain(0, 9), plain(1, 9), {size: 9, distance: 12, lines: true}}, []int{9}, false, false},
		"lines within a second part": {Map{plain(0, 9), plain(1, 9), {size: 9, distance: 9, lines: true}}, []int{9}, true, true},
	} {
		if _, parts, ok := c.m.Locate(c.cuts); ok != c.ok || ok && parts[0].Shared != c.shared {
			t.Errorf("%s: %+v, %v", name, parts, ok)
		}
	}
}

func TestCopyOfLinesIsChecked(t *testing.T) {
	for distance, want := range map[int]error{3: nil, 4: fault.ErrCorrupt} {
		m := Map{{size: 6, stored: 6}, {size: 3, distance: distance, lines: true}}
		parsed, _, err := ParseMap(m.Append(nil), 9)
		if err == nil {
			err = parsed.Join(make([]byte, 9), [][]byte{bytes.Repeat([]byte("ab\n"), 2)})
		}
		if !errors.Is(err, want) {
			t.Errorf("distance %d: got %v, want %v", distance, err, want)
		}
	}
}
