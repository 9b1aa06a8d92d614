package split

import (
	"encoding/binary"
	"errors"
	"slices"
	"testing"

	"github.com/tarc-project/tarc/internal/columns"
	"github.com/tarc-project/tarc/internal/fault"
)

// tarLike returns a map of headers and members of the given size, which are
// copies but for the first few.
func tarLike(members, size int) (m Map, total int) {
	for i := range members {
		member := span{size: size + i%9, distance: (size+20)*4 + i/100, lines: i%3 == 0}
		if i < 10 {
			member = span{size: size + i, stored: size, part: 1, form: 1}
		}
		m, total = append(m, span{size: 20, stored: 20}, member), total+20+member.size
	}
	return m, total
}

func TestLongMapsArePacked(t *testing.T) {
	for _, c := range []struct {
		members, size int
		packed        bool
	}{{5000, 1000, true}, {500, 1000, false}, {5000, 200, false}} {
		m, size := tarLike(c.members, c.size)
		stored := m.Append([]byte("<"))[1:]
		if packed := string(stored[:3]) == packedMark; packed != c.packed || packed && len(stored) > c.members/4 {
			t.Errorf("%+v: the map starts with % x and has %d bytes", c, stored[:3], len(stored))
		}
		if got, rest, err := ParseMap(append(stored, '>'), size); err != nil || !slices.Equal(got, m) || string(rest) != ">" {
			t.Errorf("%+v: the map differs, or is followed by %q: %v", c, rest, err)
		}
	}
}

func packedOf(plain []byte) []byte {
	deflated := columns.Deflate(plain)
	return append(binary.AppendUvarint([]byte(packedMark), uint64(len(deflated))), deflated...)
}

const fiveAndACopy = "\x02\x02\x00\x80\x05\x00\x0a"

func TestBadPackedMaps(t *testing.T) {
	good := packedOf([]byte(fiveAndACopy))
	if m, _, err := ParseMap(good, 10); err != nil || m.Copied() != 5 {
		t.Fatal(m, err)
	}
	for name, stored := range map[string][]byte{
		"cut":                  good[:len(good)-1],
		"too few tags":         packedOf([]byte("\x01\x02\x00\x05\x00")),
		"too few sizes":        packedOf([]byte("\x02\x01\x00\x00\x05")),
		"a tag left over":      packedOf([]byte("\x02\x01\x00\x00\x00")),
		"a byte left over":     packedOf([]byte(fiveAndACopy + "\x00")),
		"a negative distance":  packedOf([]byte("\x02\x02\x00\x80\x05\x00\x09")),
		"a distance too great": packedOf([]byte("\x02\x02\x00\x80\x05\x00\x0c")),
		"a bomb":               packedOf(make([]byte, 1<<20)),
	} {
		if _, _, err := ParseMap(stored, 10); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// FuzzPackedMap changes the columns, which a change of the deflated bytes would
// seldom reach.
func FuzzPackedMap(f *testing.F) {
	f.Add([]byte(fiveAndACopy), uint16(10))
	f.Fuzz(func(t *testing.T, plain []byte, size uint16) {
		m, _, err := ParseMap(packedOf(plain), int(size)+1)
		if err != nil {
			return
		}
		if again, _, err := ParseMap(m.Append(nil), int(size)+1); err != nil || !slices.Equal(again, m) {
			t.Errorf("%v is no valid plain map: %v", m, err)
		}
	})
}
