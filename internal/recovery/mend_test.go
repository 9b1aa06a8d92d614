package recovery

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/frame"
)

func TestFivePercentOfTwoMegabytes(t *testing.T) {
	const size = 2_000_000
	archive := build(t, 500, noise(1, size))
	if len(archive) > size*106/100 || len(archive) < size*105/100 {
		t.Errorf("it has grown to %d bytes", len(archive))
	}
	n := len(archive)
	cases := map[string][]byte{
		"the first 4 KiB":  overwrite(archive, 0, make([]byte, 4096)),
		"the last 4 KiB":   overwrite(archive, n-4096, make([]byte, 4096)),
		"20,000 bytes cut": archive[:n-20000],
	}
	for _, at := range []int{0, size / 2, size - 40000, size + 10, n - n/25} {
		cases[fmt.Sprint("a burst at ", at)] = overwrite(archive, at, noise(2, n/25))
		cases[fmt.Sprint("removed at ", at)] = splice(archive, at, 1000, nil)
	}
	for _, width := range []int{1, 4096} {
		hit := archive
		for i := range 15 {
			hit = overwrite(hit, i*n/15+7, noise(3, width))
		}
		cases[fmt.Sprint("15 hits of ", width)] = hit
	}
	for what, damaged := range cases {
		expectMended(t, what, damaged, archive)
	}
}

func TestSoundInputPassesAsItIs(t *testing.T) {
	guarded, plain := build(t, 500, noise(1, 3000), nil, noise(2, 500)), build(t, 0, noise(3, 900))
	for _, input := range [][]byte{
		guarded, plain, build(t, 500, guarded), build(t, 0, guarded),
		slices.Concat(guarded, make([]byte, 700), plain, guarded, guarded, make([]byte, 9)),
	} {
		for name, read := range ways {
			if got, damage, _ := read(t, bytes.NewReader(input), int64(len(input))); !bytes.Equal(got, input) || damage != nil {
				t.Errorf("%s: %d bytes for %d, %v", name, len(got), len(input), damage)
			}
		}
	}
}

// Two groups and a joined archive have every kind of border.
func TestEveryPlace(t *testing.T) {
	archive := slices.Concat(build(t, 5000, noise(1, 100), noise(2, 60), nil, noise(3, 90)), build(t, 1, noise(4, 30)))
	step := 1
	if testing.Short() {
		step = 7
	}
	for i := 0; i < len(archive) && !t.Failed(); i += step {
		switch i % 3 {
		case 0:
			expectMended(t, fmt.Sprint("changed at ", i), overwrite(archive, i, []byte{^archive[i]}), archive)
		case 1:
			expectMended(t, fmt.Sprint("inserted at ", i), splice(archive, i, 0, []byte("some junk in the way, \xa7")), archive)
		case 2:
			expectMended(t, fmt.Sprint("removed at ", i), splice(archive, i, 1, nil), archive)
		}
	}
}

// A changed size leaves a frame that passes its head check, at a random offset.
func TestChangedSizesAfterOtherDamage(t *testing.T) {
	archive := build(t, 2000, noise(1, 3000), noise(2, 3000))
	for at := 5; at < 45; at++ {
		expectMended(t, fmt.Sprint("changed at ", at), overwrite(overwrite(archive, 1, []byte{0}), at, []byte{archive[at] ^ 0x55}), archive)
		expectMended(t, fmt.Sprint("and moved, at ", at), overwrite(archive, at, []byte{archive[at] ^ 0x55})[1:], archive)
	}
}

func TestAroundAnArchive(t *testing.T) {
	a, b, plain := build(t, 1000, noise(1, 9000)), build(t, 1000, noise(2, 9000)), build(t, 0, noise(3, 900))
	zeros := make([]byte, 300)
	expectMended(t, "in front", slices.Concat([]byte("HTTP/1.0 200 OK\r\n\r\n"), a), a)
	expectMended(t, "behind", slices.Concat(a, []byte("\r\n")), a)
	expectMended(t, "much in the middle", splice(a, 4000, 0, noise(9, 300000)), a)
	expectMended(t, "another archive in the middle", splice(a, 4000, 0, b), a)
	second := int(sites(t, a)[0].frames()[1].HeadAt())
	expectMended(t, "a repeated prefix", splice(a, second, 0, a[second-450:second]), a)
	expectMended(t, "a wiped start", slices.Concat(a, overwrite(b, 0, zeros)), slices.Concat(a, b))
	expectMended(t, "a wiped start after padding", slices.Concat(a, zeros, overwrite(b, 0, zeros)), slices.Concat(a, zeros, b))
	expectMended(t, "across the joint", overwrite(slices.Concat(a, b), len(a)-150, noise(9, 300)), slices.Concat(a, b))
	expectMended(t, "across the joint of twins", overwrite(slices.Concat(a, a), len(a)-600, noise(9, 700)), slices.Concat(a, a))
	expectMended(t, "a cut one first", slices.Concat(a[:len(a)-300], plain), slices.Concat(a, plain))
	expectMended(t, "twins", splice(slices.Concat(a, a), 20, 40, nil), slices.Concat(a, a))
	for at := 32; at < 44; at++ { // a changed prefix in the second must not cost the first
		expectMended(t, fmt.Sprint("both moved, at ", at), slices.Concat(splice(overwrite(a, 0, []byte{0}), 3000, 4, nil), splice(b, at, 1, []byte{b[at] ^ 1, 0xa7}[:1+at%2])), slices.Concat(a, b))
	}
	groups := build(t, 1000, noise(1, 9000), nil, noise(2, 9000))
	expectMended(t, "moved there and back", splice(splice(groups, 15000, 2, nil), 2, 0, []byte{1, 2}), groups)
	expectMended(t, "after a plain one", slices.Concat(plain, splice(a, 2, 40, nil)), slices.Concat(plain, a))

	expectRefused(t, "a damaged plain one", slices.Concat(a, overwrite(plain, 500, zeros)))
	expectRefused(t, "the start of another", slices.Concat(a, b[:3]))
	expectRefused(t, "half of another", slices.Concat(a, b[:5000]))
	expectRefused(t, "half of its twin first", slices.Concat(a[:5000], a))
	expectRefused(t, "another wiped out with its end", overwrite(slices.Concat(a, plain), len(a)-20, noise(9, 2000)))
	expectRefused(t, "in a tar", slices.Concat(noise(9, 512), a, zeros))
	expectRefused(t, "bytes on both sides", slices.Concat(noise(9, 60), a[10:], noise(9, 3000)))
	expectRefused(t, "much in front", slices.Concat(noise(9, 100000), a))
	expectRefused(t, "much behind", slices.Concat(a, noise(9, 100000)))
}

func TestStoredRecoveryDataIsNotMistaken(t *testing.T) {
	first := noise(1, 5000)
	inner := build(t, 2000, first)
	for _, payloads := range [][][]byte{{inner}, {first, inner}, {slices.Concat(inner, inner), noise(2, 100)}} {
		guarded, plain := build(t, 2000, payloads...), build(t, 0, payloads...)
		for what, harm := range map[string]func(b []byte, start int) []byte{
			"a byte in it":           func(b []byte, start int) []byte { return overwrite(b, start+900, []byte{^b[start+900]}) },
			"bytes removed from it":  func(b []byte, start int) []byte { return splice(b, start+900, 17, nil) },
			"its holder's prefix":    func(b []byte, start int) []byte { return overwrite(b, start-17, noise(3, 12)) },
			"its start":              func(b []byte, start int) []byte { return overwrite(b, max(start-100, 0), noise(3, 300)) },
			"its start removed":      func(b []byte, start int) []byte { return splice(b, max(start-100, 0), 300, nil) },
			"both ends of the whole": func(b []byte, _ int) []byte { return overwrite(b, 0, noise(3, 9))[:len(b)-3] },
		} {
			expectMended(t, what, harm(guarded, bytes.Index(guarded, inner)), guarded)
			expectRefused(t, what, harm(plain, bytes.Index(plain, inner)))
		}
		for _, outer := range [][]byte{guarded, plain} {
			start := bytes.Index(outer, inner)
			cut := outer[:start+len(inner)]
			expectRefused(t, "cut at its end", cut)
			expectRefused(t, "cut at its end, without its holder's prefix", overwrite(cut, start-17, noise(3, 12)))
		}
	}
}

func TestTooMuchSaysHowMuch(t *testing.T) {
	archive := build(t, 500, noise(1, 100000), nil, noise(2, 100000))
	damaged := overwrite(overwrite(archive, 20000, noise(3, 9000)), 150000, noise(4, 100))
	var out bytes.Buffer
	o, err := NewFile(bytes.NewReader(damaged), int64(len(damaged))).Repair(t.Context(), &out)
	if !errors.Is(err, fault.ErrCorrupt) || !strings.Contains(err.Error(), "bytes are missing") || len(o.Damage) != 2 || o.Damage[1].Err != nil {
		t.Fatalf("got %v, %v", o.Damage, err)
	}
	if d := o.Damage[0]; d.Lost < 9000 || d.Lost > 10500 || d.Parity < 5000 || d.Parity > 5700 || d.Position < 19000 || d.Position > 20000 {
		t.Errorf("got %+v", *d)
	}
	// Readers get the group that is beyond mending as it is, and the next one mended.
	for _, name := range []string{"pipe", "file"} {
		if got, _, _ := ways[name](t, bytes.NewReader(damaged), int64(len(damaged))); !bytes.Equal(got, overwrite(archive, 20000, noise(3, 9000))) {
			t.Errorf("%s: the second group was not mended", name)
		}
	}
}

func TestGroupWithoutDescription(t *testing.T) {
	archive := build(t, 500, noise(1, 30000), nil, noise(2, 30000))
	first := sites(t, archive)[0]
	lost := splice(archive, int(first.size), int(first.length()-first.size), nil)
	damaged := overwrite(lost, len(lost)-20000, noise(3, 100))
	expectRefused(t, "no description", damaged)
	for _, name := range []string{"pipe", "file"} {
		if got, _, _ := ways[name](t, bytes.NewReader(damaged), int64(len(damaged))); !bytes.Equal(got, lost) {
			t.Errorf("%s: the second group was not mended", name)
		}
	}
}

// A change that the CRCs cannot see must not get past the hash.
func TestRepairIsProven(t *testing.T) {
	archive := build(t, 500, noise(1, 30000))
	changed := bytes.Clone(archive)
	for i, b := range []byte{0xf1, 0x76, 0xec, 0x05, 0x01} { // the CRC's polynomial
		changed[1000+i] ^= b
	}
	if frame.Extend(0, changed) != frame.Extend(0, archive) {
		t.Fatal("the change shows in a CRC")
	}
	for _, damaged := range [][]byte{changed, overwrite(changed, 9000, noise(2, 10))} {
		if _, err := RepairStream(t.Context(), io.Discard, bytes.NewReader(damaged)); err == nil || !strings.Contains(err.Error(), "hash") {
			t.Errorf("got %v", err)
		}
	}
}

var errSector = errors.New("input/output error")

// A disk fails every read that touches one of its bad sectors of 512 bytes.
type disk struct {
	*bytes.Reader
	bad []int64
}

func (d disk) ReadAt(p []byte, position int64) (int, error) {
	if slices.ContainsFunc(d.bad, func(n int64) bool { return n*512 < position+int64(len(p)) && position < (n+1)*512 }) {
		return 0, errSector
	}
	return d.Reader.ReadAt(p, position)
}

func TestBadSectors(t *testing.T) {
	archive := build(t, 1000, noise(1, 200000), noise(2, 200000))
	size := int64(len(archive))
	for _, bad := range [][]int64{{0}, {100}, {(size - 1) / 512}, {0, 100, 101, 390, 782, (size - 1) / 512}} {
		for _, name := range []string{"repair", "file"} {
			if got, damage, ok := ways[name](t, disk{bytes.NewReader(archive), bad}, size); !ok || !bytes.Equal(got, archive) {
				t.Errorf("%s, sectors %v: %v", name, bad, damage)
			}
		}
	}
	plain := build(t, 0, noise(1, 20000))
	f := NewFile(disk{bytes.NewReader(plain), []int64{9}}, int64(len(plain)))
	f.Strict()
	if _, err := f.ReadAt(make([]byte, 5000), 0); !errors.Is(err, errSector) || !errors.Is(err, fault.ErrCorrupt) {
		t.Errorf("got %v", err)
	}
	if o, err := f.Repair(t.Context(), io.Discard); err == nil || !errors.Is(o.ReadFail, errSector) {
		t.Errorf("got %v, %v", o, err)
	}
}

func TestPipeHandsOnEachFrameAtOnce(t *testing.T) {
	archive := build(t, 500, noise(1, 100), noise(2, 100))
	first := bytes.Index(archive, noise(1, 100)) + 100 + frame.CheckSize
	r, w := io.Pipe()
	go func() { _, _ = w.Write(archive[:first]) }()
	defer time.AfterFunc(time.Minute, func() { _ = w.Close() }).Stop()
	got := make([]byte, first)
	if _, err := io.ReadFull(NewReader(r, func(d *Damage) { t.Error(d) }), got); err != nil || !bytes.Equal(got, archive[:first]) {
		t.Errorf("got %x, %v", got, err)
	}
}

func TestPipeHoldsOneGroup(t *testing.T) {
	const group = 200000
	var payloads [][]byte
	for i := range 12 {
		payloads = append(payloads, noise(byte(i), group), nil)
	}
	for _, archive := range [][]byte{build(t, 500, payloads[:23]...), build(t, 0, noise(1, 12*group))} {
		s := newStream(frame.NewPipe(bytes.NewReader(overwrite(archive, 5*group, noise(99, 100)))), reading, func(*Damage) {})
		for buffer, err := make([]byte, 10000), error(nil); err == nil; _, err = s.Read(buffer) {
			if held := s.In.Size() - s.In.Oldest(); held > 2*group {
				t.Fatalf("%d bytes are held", held)
			}
		}
	}
}
