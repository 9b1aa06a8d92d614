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
		text := noise(r, 6*MinSize)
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

func TestSamplesTellTheShareOfRepeats(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 5))
	first := noise(r, 4<<20)
	var short []byte
	for len(short) < len(first) {
		short = append(short, first[r.IntN(len(first)-1000):][:1000]...)
	}
	data := slices.Concat(first, short, []byte("shift"), first)
	var s Sampler
	var hits [3]int
	for at := Spacing / 2; at < len(data); at += Spacing {
		if s.Repeats(data[:min(at+Spacing, len(data))], at) {
			hits[at/len(first)]++
		}
	}
	if hits[0] > 0 || hits[1] > 0 || hits[2] < len(first)/Spacing*3/4 {
		t.Errorf("new data, short repeats and a long one have %v hits", hits)
	}
}

func TestSkimFindsRepeatsInNoise(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 6))
	text := noise(r, 20_000)
	data := slices.Concat(text, noise(r, 777), text)
	var f Finder
	if f.Skim(data, 0, len(data)); !slices.Equal(f.Found, []Repeat{{20_777, len(data), 20_777}}) {
		t.Errorf("found %v", f.Found)
	}
}
