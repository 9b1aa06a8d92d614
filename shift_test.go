package tarc_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc"
)

// restored returns the names of the entries that a way of reading gives whole. It
// fails if damage goes unreported, or if anything comes that is not among items.
func restored(t rapid.TB, got []item, err error, items []item) (names []string) {
	t.Helper()
	if err == nil {
		t.Fatalf("the damage was not reported")
	}
	for _, g := range got {
		i := slices.IndexFunc(items, func(it item) bool { return it.Name == g.Name })
		if i < 0 || !bytes.HasPrefix(items[i].content, g.content) {
			t.Fatalf("%s is not of this archive", g.Name)
		} else if g.err == nil && bytes.Equal(items[i].content, g.content) {
			names = append(names, g.Name)
		}
	}
	return names
}

// expectSpared checks that each way of reading gives the spared entries, and
// nothing wrong. A pipe needs its start.
func expectSpared(t *testing.T, sound, archive []byte, items []item, spared []string) {
	t.Helper()
	for way, read := range ways {
		got, err := read(t, bytes.NewReader(archive), tarc.ReadOptions{Threads: 1})
		names := restored(t, got, err, items)
		if way == "pipe" && !bytes.HasPrefix(archive, sound[:5]) {
			continue
		}
		for _, name := range spared {
			if !slices.Contains(names, name) {
				t.Errorf("%s: %s was not restored: %v", way, name, err)
			}
		}
	}
}

func TestBytesInsertedAnywhere(t *testing.T) {
	for name, o := range sampleOptions {
		archive, items := sample(t, o)
		r := open(t, archive, tarc.ReadOptions{})
		for i := range archive {
			for _, junk := range []string{"\xa7", strings.Repeat("BEx\x01\x00", 30) + "\xa7"} {
				if i > 0 && archive[i-1] == junk[len(junk)-1] || archive[i] == junk[0] {
					continue // the same as at another place
				}
				expectSpared(t, archive, slices.Concat(archive[:i], []byte(junk), archive[i:]), items, spared(r, i, i))
				if t.Failed() {
					t.Fatalf("%s: %d bytes at %d of %d", name, len(junk), i, len(archive))
				}
			}
		}
	}
}

func TestBytesRemovedAnywhere(t *testing.T) {
	for name, o := range sampleOptions {
		archive, items := sample(t, o)
		r := open(t, archive, tarc.ReadOptions{})
		for _, n := range []int{1, 9, 170} {
			// What reaches into the index leaves no later block to find.
			for i := range len(archive) - n {
				expectSpared(t, archive, slices.Concat(archive[:i], archive[i+n:]), items, spared(r, i, i+n))
				if t.Failed() {
					t.Fatalf("%s: %d bytes at %d of %d", name, n, i, len(archive))
				}
			}
		}
	}
}

// separate returns an archive that stores each file as it is, in a block of its own.
func separate(t *testing.T, items ...item) []byte {
	o := stored(0)
	o.Separate = true
	return pack(t, o, items...)
}

func files(prefix string, sizes ...int) (items []item) {
	for i, size := range sizes {
		items = append(items, file(fmt.Sprint(prefix, i), noise(prefix[0]+byte(i), size)))
	}
	return items
}

func TestSeveralShiftsInJoinedArchives(t *testing.T) {
	first, second := files("a", 300, 310, 320, 330, 340, 350), files("b", 200, 210, 220, 230)
	a, b := separate(t, first...), separate(t, second...)
	sound := slices.Concat(a, b)
	blocks := open(t, sound, tarc.ReadOptions{}).Blocks
	archive := bytes.Clone(sound)
	archive = slices.Insert(archive, int(blocks[7].Offset)+50, 1, 2, 3)
	archive = slices.Delete(archive, int(blocks[3].Offset)+100, int(blocks[3].Offset)+200)
	archive = slices.Insert(archive, int(blocks[1].Offset)+100, make([]byte, 1000)...)
	expectSpared(t, sound, archive, slices.Concat(first, second), []string{"a0", "a2", "a4", "a5", "b0", "b2", "b3"})

	for i := len(a) - 25; i < len(a); i++ {
		expectSpared(t, sound, slices.Concat(sound[:i], sound[i+1:]), slices.Concat(first, second), []string{"a4", "b0", "b3"})
		expectSpared(t, sound, slices.Concat(sound[:i], []byte("junk"), sound[i:]), slices.Concat(first, second), []string{"a4", "b0", "b3"})
	}

	// Where the prefixes are lost too, it is the index that tells.
	archive = bytes.Clone(sound)
	archive = slices.Delete(archive, int(blocks[4].Offset)-20, int(blocks[4].Offset)+20)
	archive = slices.Delete(archive, int(blocks[1].Offset)-20, int(blocks[1].Offset)+30)
	expectSpared(t, sound, archive, slices.Concat(first, second), []string{"a2", "a5", "b0", "b3"})
}

func TestLargeHeadIsFoundAgain(t *testing.T) {
	items := files("a", 5000)
	items = append(items, files("many", slices.Repeat([]int{2}, 2000)...)...)
	sound := pack(t, stored(5000), items...)
	archive := slices.Delete(bytes.Clone(sound), 100, 200)
	expectSpared(t, sound, archive, items, []string{"many0", "many1999"})
}

// Whatever is done to the block that holds it, and wherever the outer archive is
// then cut, a stored archive's entries do not come out.
func TestStoredArchiveNeverPasses(t *testing.T) {
	before := files("a", 60, 70)
	inners := [][]byte{
		separate(t, files("inner", 20, 300, 40, 200, 30)...),
		separate(t, slices.Concat(before, files("inner", 90, 50))...), // an earlier version
	}
	rapid.Check(t, func(rt *rapid.T) {
		inner := rapid.SampledFrom(inners).Draw(rt, "inner")
		items := slices.Concat(before[:rapid.IntRange(0, 2).Draw(rt, "before")],
			[]item{file("holder", bytes.Repeat(inner, rapid.IntRange(1, 2).Draw(rt, "copies"))), file("after", noise(9, 50))})
		sound := separate(t, items...)
		start := bytes.Index(sound, inner)
		end := bytes.LastIndex(sound, inner) + len(inner)
		from := rapid.IntRange(5, end).Draw(rt, "from")
		to := rapid.IntRange(from, end).Draw(rt, "to")
		junk := bytes.Repeat([]byte{0xa7}, rapid.SampledFrom([]int{0, 1, to - from, 500}).Draw(rt, "junk"))
		cut, spared := len(sound), []string{"after"}
		// Cut at its end, and without its signature, it would be all that is left.
		if (to <= start || from > start+5) && rapid.Bool().Draw(rt, "cut") {
			cut, spared = rapid.SampledFrom([]int{end, end + 2, max(to, end-30), len(sound) - 1}).Draw(rt, "at"), nil
		}
		archive := slices.Concat(sound[:from], junk, sound[to:cut])
		if moved := max(to-from-len(junk), len(junk)-to+from); bytes.Equal(archive, sound) || moved == start || moved == end-len(inner) {
			rt.Skip() // the two archives would have the very same base
		}
		for way, read := range ways {
			got, err := read(t, bytes.NewReader(archive), tarc.ReadOptions{Threads: 1})
			if names := restored(rt, got, err, items); spared != nil && !slices.Contains(names, "after") {
				rt.Fatalf("%s: only %v were restored: %v", way, names, err)
			}
		}
	})
}
