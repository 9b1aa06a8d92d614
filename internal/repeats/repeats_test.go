package repeats

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func noise(r *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(r.Uint32())
	}
	return b
}

// find scans data as it grows by step bytes, checks what is found, and returns
// that with its total size.
func find(t *testing.T, data []byte, step int) (found []Repeat, total int) {
	t.Helper()
	var f Finder
	for at := 0; at < len(data); at += step {
		end := min(at+step, len(data))
		f.Scan(data[:end:end], at, end)
	}
	done := 0
	for _, r := range f.Found {
		if r.Start < done || r.Size() < MinSize || r.Size() > r.Distance || r.Distance > r.Start ||
			!bytes.Equal(data[r.Start:r.End], data[r.Start-r.Distance:r.End-r.Distance]) {
			t.Fatalf("%+v is not a repeat after %d", r, done)
		}
		done, total = r.End, total+r.Size()
	}
	return f.Found, total
}

func TestARepeatIsFoundAtAnyDistance(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for gap := range 4 * indexStep {
		text := noise(r, 2*MinSize)
		data := slices.Concat(noise(r, r.IntN(5000)), text, noise(r, gap), text, noise(r, r.IntN(200)))
		if _, total := find(t, data, len(data)); total < len(text) {
			t.Errorf("after a gap of %d, %d of %d bytes were found", gap, total, len(text))
		}
	}
}

func TestAPeriodTakesFewRepeats(t *testing.T) {
	for _, period := range []int{1, 7, 1000, 5000} {
		data := bytes.Repeat(noise(rand.New(rand.NewPCG(1, 2)), period), 4<<20/period)
		if found, total := find(t, data, len(data)); len(found) > 12 || total < len(data)*99/100 {
			t.Errorf("with a period of %d, %d repeats cover %d bytes", period, len(found), total)
		}
	}
}

func TestVersionsAreFoundAsTheDataGrows(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	version := noise(r, 200_000)
	data := slices.Clone(version)
	for range 9 {
		for range 5 {
			version = slices.Insert(version, r.IntN(len(version)), noise(r, r.IntN(50))...)
		}
		data = append(data, version...)
	}
	for _, step := range []int{len(data), 300_000, 70_001} {
		if _, total := find(t, data, step); total < 9*200_000*97/100 {
			t.Errorf("in steps of %d, only %d bytes were found", step, total)
		}
	}
}

// FuzzScan builds data of earlier data, as the input says.
func FuzzScan(f *testing.F) {
	f.Add([]byte("\x00\x90\x01\xff\x80\x40\x03\x20"), uint16(5000))
	f.Fuzz(func(t *testing.T, recipe []byte, step uint16) {
		data := noise(rand.New(rand.NewPCG(1, 4)), 300)
		for pair := range slices.Chunk(recipe[:min(len(recipe)&^1, 100)], 2) {
			from := (len(data) - 1) * int(pair[0]) / 255
			for i := range int(pair[1]) * 40 {
				data = append(data, data[from+i])
			}
			data = append(data, pair...)
		}
		find(t, data, int(step)+1)
	})
}
