package cm

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/fault"
	_ "github.com/tarc-project/tarc/internal/seeded"
)

type failer interface{ Fatalf(string, ...any) }

func roundTrip(t failer, src []byte, o Options) []byte {
	var payload bytes.Buffer
	if err := Encode(context.Background(), &payload, src, o); err != nil {
		t.Fatalf("Encode: %v", err)
	}
	dst := bytes.Repeat([]byte{0xA5}, len(src)) // the model must not look at what is not decoded yet
	memory, err := Memory(payload.Bytes())
	if err == nil {
		err = Decode(context.Background(), dst, bytes.NewReader(payload.Bytes()), memory)
	}
	if err != nil || !bytes.Equal(dst, src) {
		t.Fatalf("%+v: the data does not come back: %v", o, err)
	}
	return payload.Bytes()
}

// logLines has about 5.5 bits of news in a line.
func logLines(n int) (b []byte) {
	r, clock := rand.New(rand.NewPCG(1, 2)), 0
	for i := range n {
		clock += r.IntN(4)
		b = fmt.Appendf(b, "07:%02d:%02d <ferry id=\"%d\">%s</ferry> (fare %d)\n", clock/60%60, clock%60, 1000+i,
			[]string{"left the north bank", "left the south bank", "waits"}[r.IntN(3)], 120+r.IntN(4)*10)
	}
	return b
}

// records has 13-byte records with two bits of news in each.
func records(n int) (b []byte) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range n {
		b = binary.LittleEndian.AppendUint32(append(b, 0x7E, 2, 9, 0), uint32(i))
		b = append(b, byte(r.IntN(4)), 0, 0x21, 0x40, 0xFF)
	}
	return b
}

func TestLevels(t *testing.T) {
	for _, r := range []struct {
		src     []byte
		profile Profile
		most    int // at level 9
	}{
		{logLines(600), Text, 1000},
		{records(2000), Binary, 1000},
		{make([]byte, 30000), Codewords, 60},
	} {
		fast := len(roundTrip(t, r.src, Options{r.profile, 1}))
		roundTrip(t, r.src, Options{r.profile, 5})
		if best := len(roundTrip(t, r.src, Options{r.profile, 9})); best > r.most || best > fast {
			t.Errorf("profile %d: %d bytes at level 9 and %d at level 1; want at most %d", r.profile, best, fast, r.most)
		}
	}
}

func TestAnyBytesComeBack(t *testing.T) {
	pieces := rapid.OneOf(rapid.SliceOf(rapid.Byte()), rapid.SliceOf(rapid.SampledFrom([]byte("a1 \n<>/\",("))))
	rapid.Check(t, func(t *rapid.T) {
		src := bytes.Repeat(pieces.Draw(t, "piece"), rapid.IntRange(1, 9).Draw(t, "times"))
		roundTrip(t, src, Options{Profile(rapid.IntRange(0, 2).Draw(t, "profile")), rapid.IntRange(1, 9).Draw(t, "level")})
	})
}

func TestAgreement(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := rapid.SliceOfN(rapid.SampledFrom([]byte{0, 1, 0x7F, 0x80, 0xFF}), 1, 90).Draw(t, "bytes")
		a := b[:rapid.IntRange(0, len(b)-1).Draw(t, "end")]
		var want uint32
		for i := range min(len(a), longestRun) {
			if a[len(a)-1-i] == b[len(b)-1-i] {
				want |= 1 << i
			}
		}
		if got := agreement(a, b); got != want {
			t.Fatalf("got %b, want %b", got, want)
		}
	})
}

func TestFindStride(t *testing.T) {
	if got := findStride(records(500)); got != 13 {
		t.Errorf("got %d, want 13", got)
	}
}

func TestBadPayloads(t *testing.T) {
	src := logLines(50)
	good := roundTrip(t, src, Options{Text, 5})
	with := func(at int, b byte) []byte {
		p := bytes.Clone(good)
		p[at] = b
		return p
	}
	for _, r := range []struct {
		name    string
		payload []byte
		want    error
	}{
		{"no header", good[:headerSize-1], fault.ErrCorrupt},
		{"no code", good[:headerSize], fault.ErrCorrupt},
		{"bytes left over", append(bytes.Clone(good), make([]byte, 20)...), fault.ErrCorrupt},
		{"unknown recipe", with(7, 0x80), fault.ErrUnsupported},
		{"no table", with(10, 0), fault.ErrCorrupt},
		{"huge table", with(10, 24), fault.ErrLimit},
		{"huge match table", with(11, 24), fault.ErrLimit},
	} {
		err := Decode(context.Background(), make([]byte, len(src)), bytes.NewReader(r.payload), 64<<20)
		if !errors.Is(err, r.want) {
			t.Errorf("%s: got %v, want %v", r.name, err, r.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(roundTrip(f, logLines(5), Options{Text, 9}), uint16(len(logLines(5))))
	f.Add(roundTrip(f, records(20), Options{Binary, 9}), uint16(20*13))
	f.Fuzz(func(t *testing.T, payload []byte, size uint16) {
		err := Decode(context.Background(), make([]byte, size), bytes.NewReader(payload), 8<<20)
		if err != nil && !errors.Is(err, fault.ErrCorrupt) && !errors.Is(err, fault.ErrLimit) && !errors.Is(err, fault.ErrUnsupported) {
			t.Fatalf("an error of no known kind: %v", err)
		}
	})
}

func BenchmarkEncode(b *testing.B) {
	src := logLines(5000)
	for _, level := range []int{1, 5, 9} {
		b.Run(fmt.Sprint("level", level), func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			for b.Loop() {
				if err := Encode(context.Background(), new(bytes.Buffer), src, Options{Text, level}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
