package recovery

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/frame"
	"github.com/tarc-project/tarc/internal/seeded"
)

func init() { seeded.Checks(150) }

// A hit replaces n bytes of the original from at on.
type hit struct {
	at, n int
	with  []byte
}

func (h hit) GoString() string {
	return fmt.Sprintf("%d bytes at %d become %d (%.6x)", h.n, h.at, len(h.with), h.with)
}

// drawHits returns hits that do not overlap, the last first.
func drawHits(t *rapid.T, archive []byte, borders []int) []hit {
	hits := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) hit {
		h := hit{at: rapid.IntRange(0, len(archive)).Draw(t, "at")}
		if rapid.Bool().Draw(t, "near a border") {
			h.at = min(max(rapid.SampledFrom(borders).Draw(t, "border")+rapid.IntRange(-40, 40).Draw(t, "off"), 0), len(archive))
		}
		size := rapid.IntRange(1, rapid.SampledFrom([]int{4, 100, 1500, 9000}).Draw(t, "scale")).Draw(t, "size")
		h.n = min(size, len(archive)-h.at)
		switch rapid.SampledFrom([]string{"noise", "zeros", "copy", "insert", "repeat", "remove", "cut"}).Draw(t, "kind") {
		case "noise":
			h.with = noise(byte(size), h.n)
		case "zeros":
			h.with = make([]byte, h.n)
		case "copy":
			h.with = archive[rapid.IntRange(0, len(archive)-h.n).Draw(t, "of"):][:h.n]
		case "insert":
			h.n, h.with = 0, noise(byte(size), size)
		case "repeat":
			h.n, h.with = 0, archive[max(h.at-size, 0):h.at]
		case "cut":
			h.n = min(size, len(archive))
			h.at = len(archive) - h.n
		}
		return h
	}), 1, 5).Draw(t, "hits")
	slices.SortStableFunc(hits, func(a, b hit) int { return cmp.Compare(b.at, a.at) })
	end := len(archive) + 1
	return slices.DeleteFunc(hits, func(h hit) bool {
		overlaps := h.at+h.n >= end
		if !overlaps {
			end = h.at
		}
		return overlaps
	})
}

// within reports whether the hits leave each group a description, and take no more
// shards than it has parity for, with two more for each hit that moves the rest.
func within(hits []hit, groups []*site) bool {
	touched := func(from, to int64) bool {
		return slices.ContainsFunc(hits, func(h hit) bool { return int64(h.at) <= to && from <= int64(h.at+h.n) })
	}
	for _, s := range groups {
		base, lost := s.anchor.Base(), 0
		for _, e := range s.extents() {
			if touched(base+e.offset, base+e.offset+int64(e.size)) {
				lost++
			}
		}
		for _, h := range hits {
			if h.n != len(h.with) {
				lost += 2
			}
		}
		if lost > s.parity || !slices.ContainsFunc(s.frames(), func(f frame.Frame) bool { return !touched(base+f.Offset, base+f.PayloadAt()) }) {
			return false
		}
	}
	return true
}

// isAmbiguous reports whether the hits could be taken for the remains of another
// archive: they copy frames, or they add bytes and leave one of the ends in doubt.
func isAmbiguous(hits []hit, size int) bool {
	const end = 13
	atAnEnd := hits[0].at+hits[0].n > size-end || hits[len(hits)-1].at < len(frame.Signature)
	return slices.ContainsFunc(hits, func(h hit) bool {
		in := frame.NewFile(bytes.NewReader(h.with), int64(len(h.with)))
		return bytes.Contains(h.with, []byte(frame.Signature)) || (&frame.Finder{In: in}).Find(0, in.Size(), -1).Exists() ||
			len(h.with) > h.n && atAnEnd && len(hits) > 1
	})
}

func TestOriginalOrAnError(t *testing.T) {
	first := noise(1, 12000)
	inner := build(t, 2000, first)
	type sample struct {
		archive []byte
		simple  bool // nothing in it can be mistaken, so what is within bounds is mended
	}
	samples := []sample{
		{build(t, 2000, noise(2, 30000)), true},
		{build(t, 2000, noise(3, 9000), noise(4, 20), noise(5, 9000), nil, noise(6, 18000), nil, make([]byte, 18000)), true},
		{build(t, 1000, first, inner, noise(7, 20000)), false},
		{build(t, 2000, slices.Concat(inner, noise(8, 25000))), false},
		{slices.Concat(build(t, 2000, noise(9, 50000)), build(t, 2000, noise(10, 50000))), false},
		{slices.Concat(build(t, 2000, noise(9, 50000)), build(t, 0, noise(11, 50000), inner, noise(12, 50000))), false},
	}
	mended := 0
	rapid.Check(t, func(rt *rapid.T) {
		s := samples[rapid.IntRange(0, len(samples)-1).Draw(rt, "sample")]
		groups, borders := sites(t, s.archive), []int{len(s.archive)}
		for _, g := range groups {
			borders = append(borders, int(g.from))
			for _, f := range g.frames() {
				borders = append(borders, int(g.anchor.Base()+f.Offset))
			}
		}
		hits, damaged := drawHits(rt, s.archive, borders), s.archive
		sure := s.simple && within(hits, groups) && !isAmbiguous(hits, len(s.archive))
		for _, h := range hits {
			damaged = splice(damaged, h.at, h.n, h.with)
		}
		// If exactly what precedes the stored archive is removed, that is the archive.
		if bytes.Equal(bytes.TrimRight(damaged, "\x00"), s.archive) || len(damaged) > 200 && bytes.Equal(damaged[100:200], inner[100:200]) && !bytes.Equal(s.archive[100:200], inner[100:200]) {
			rt.Skip()
		}
		for _, name := range slices.Sorted(maps.Keys(ways)) {
			got, damage, ok := ways[name](t, bytes.NewReader(damaged), int64(len(damaged)))
			switch isOriginal := bytes.Equal(got, s.archive); {
			case ok && !isOriginal && name != "pipe" && name != "file", ok && !isOriginal && s.simple:
				rt.Fatalf("%s: other bytes, %d for %d: %v", name, len(got), len(s.archive), damage)
			case sure && (!ok || !isOriginal):
				rt.Fatalf("%s: not mended: %v", name, damage)
			case ok:
				mended++
			}
		}
	})
	if mended == 0 {
		t.Error("nothing was mended")
	}
}

// FuzzMend checks that every way of reading ends, and that a repair is sound.
func FuzzMend(f *testing.F) {
	archive := build(f, 5000, noise(1, 100), nil, noise(2, 60))
	f.Add(archive)
	f.Add(splice(archive, 3, 40, nil))
	f.Add(slices.Concat(archive[:len(archive)-9], build(f, 0, archive)))
	f.Fuzz(func(t *testing.T, input []byte) {
		for name, read := range ways {
			got, _, ok := read(t, bytes.NewReader(input), int64(len(input)))
			if !ok || name != "repair" {
				continue
			}
			if o, err := RepairStream(t.Context(), io.Discard, bytes.NewReader(got)); err != nil || o.Damaged() {
				t.Fatalf("the result is damaged: %v, %v", o.Damage, err)
			}
		}
	})
}

// FuzzDescription gets past the checks of a description's frame.
func FuzzDescription(f *testing.F) {
	archive := build(f, 5000, noise(1, 300))
	own := sites(f, archive)[0]
	f.Add(own.head(), uint16(100))
	f.Fuzz(func(t *testing.T, head []byte, at uint16) {
		g := parseGroup(head)
		if g == nil {
			return
		}
		first := g.frames()[0]
		input, _ := frame.AppendHead(bytes.Clone(archive[:own.size]), first.Offset, first.Tag, head, first.Payload)
		input = append(input, archive[own.anchor.PayloadAt():]...)
		input[int(at)%len(input)]++
		for name, read := range ways {
			if got, _, ok := read(t, bytes.NewReader(input), int64(len(input))); ok && name == "repair" && !bytes.Equal(got, archive) {
				t.Fatalf("%d other bytes", len(got))
			}
		}
	})
}
