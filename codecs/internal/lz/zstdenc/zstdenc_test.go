package zstdenc

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"os/exec"
	"testing"

	"github.com/klauspost/compress/zstd"
	"pgregory.net/rapid"

	_ "github.com/tarc-project/tarc/internal/seeded"
)

// synthetic returns random bytes below alphabet, amid copies of up to longest bytes.
func synthetic(seed uint64, size, alphabet, literals, longest int) []byte {
	r, src := rand.New(rand.NewPCG(seed, 0)), []byte{0}
	for len(src) < size {
		for range r.IntN(literals + 1) {
			src = append(src, byte(r.IntN(alphabet)))
		}
		offset := 1 + r.IntN(min(len(src), []int{3, 300, size}[r.IntN(3)]))
		for range r.IntN(longest + 1) {
			src = append(src, src[len(src)-offset])
		}
	}
	return src[:size]
}

type fataler interface {
	Fatalf(format string, args ...any)
}

func check(t fataler, src []byte, effort int) (frame []byte) {
	frame, err := Append(context.Background(), nil, src, effort)
	if err != nil {
		t.Fatalf("effort %d: %v", effort, err)
	}
	r, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	defer r.Close()
	if got, err := r.DecodeAll(frame, nil); err != nil || !bytes.Equal(got, src) {
		t.Fatalf("effort %d: %d bytes came back as %d others: %v", effort, len(src), len(got), err)
	}
	if most := len(src) + 6 + 3*(len(src)/maxBlock+1); len(frame) > most {
		t.Fatalf("effort %d: %d bytes grew to %d", effort, len(src), len(frame))
	}
	return frame
}

func TestFramesDecode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		src := synthetic(rapid.Uint64().Draw(t, "seed"),
			rapid.SampledFrom([]int{0, 1, 16, 17, 100, 1023, 1100, 20_000, maxBlock, maxBlock + 1, 2*maxBlock + 14}).Draw(t, "size"),
			rapid.SampledFrom([]int{1, 2, 30, 200, 256}).Draw(t, "alphabet"),
			rapid.SampledFrom([]int{1, 10, 300, 200_000}).Draw(t, "literals"),
			rapid.SampledFrom([]int{0, 4, 20, 300, 200_000}).Draw(t, "longest"))
		check(t, src, rapid.IntRange(1, 4).Draw(t, "effort"))
	})
}

func TestMatchesBeyondTheWindow(t *testing.T) {
	if testing.Short() {
		t.Skip("the input is longer than the window")
	}
	unique := synthetic(1, 50_000, 256, 50_000, 0)
	for gap := -1; gap <= 1; gap++ {
		src := make([]byte, MaxWindow+gap, MaxWindow+gap+len(unique))
		copy(src, unique)
		if frame := check(t, append(src, unique...), 2); (len(frame) < 2*len(unique)) != (gap < 0) {
			t.Errorf("a repeat at the window's size %+d takes %d bytes", gap, len(frame))
		}
	}
}

func TestTheReferenceDecoderAgrees(t *testing.T) {
	if _, err := exec.LookPath("zstd"); err != nil {
		t.Skip("the zstd command is not installed")
	}
	var frames, want []byte
	for i := range 48 {
		src := synthetic(uint64(i), []int{50, 3000, 150_000}[i%3], []int{2, 200}[i/3%2], []int{1, 2000}[i/6%2], 9)
		frames, want = append(frames, check(t, src, 1+i/12)...), append(want, src...)
	}
	cmd := exec.Command("zstd", "-dc")
	cmd.Stdin = bytes.NewReader(frames)
	if got, err := cmd.Output(); err != nil || !bytes.Equal(got, want) {
		t.Errorf("zstd gave %d bytes for %d: %v", len(got), len(want), err)
	}
}

func TestSequenceCountsOfEachWidth(t *testing.T) {
	for _, n := range []int{1, 0x7F, 0x80, 0x7EFF, 0x7F00, 40_000} {
		e := encoder{sequences: make([]sequence, n)}
		e.coder.recent = [3]uint32{1, 4, 8}
		for i := range e.sequences {
			e.sequences[i] = sequence{0, minMatch, 1}
		}
		e.sequences[0].literals = 1
		want := make([]byte, 1+n*minMatch)
		frame := e.appendBlock([]byte{0x28, 0xB5, 0x2F, 0xFD, 0, 7 << 3}, want, true)
		r, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
		if got, err := r.DecodeAll(frame, nil); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%d sequences: %v", n, err)
		}
		r.Close()
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Append(ctx, nil, []byte("text"), 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzAppend(f *testing.F) {
	f.Add(synthetic(1, 2000, 30, 10, 20), uint8(2))
	f.Fuzz(func(t *testing.T, src []byte, effort uint8) { check(t, src, int(effort%4)+1) })
}
