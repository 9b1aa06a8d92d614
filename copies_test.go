package tarc_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc"
)

// packCopies is like pack, but a file with the content of the file before it is
// written as a copy.
func packCopies(t *testing.T, o tarc.Options, items ...item) []byte {
	t.Helper()
	copies, originals, last := map[int]bool{}, map[int]bool{}, -1
	for i, it := range items {
		if it.Kind != tarc.File {
			continue
		}
		if last >= 0 && bytes.Equal(it.content, items[last].content) {
			copies[i], originals[last] = true, true
		} else {
			last = i
		}
	}
	return build(t, o, func(w *tarc.Writer) (err error) {
		for i, it := range items {
			switch {
			case copies[i]:
				must(t, w.WriteCopy(&it.Header))
			case originals[i]:
				must(t, w.WriteOriginal(&it.Header))
				_, err = w.Write(it.content)
			default:
				err = addItems(w, items[i:i+1])
			}
		}
		return err
	})
}

// drawCopies returns files of few different contents, with links and folders.
func drawCopies(r *rapid.T) (items []item) {
	var targets []item
	for i := range rapid.IntRange(1, 12).Draw(r, "entries") {
		name := fmt.Sprint("entry", i)
		it := file(name, prose(1, rapid.SampledFrom([]int{0, 30, 700}).Draw(r, "size")))
		switch kind := rapid.IntRange(0, 5).Draw(r, "kind"); {
		case kind == 0:
			it = folder(name)
		case kind == 1 && len(targets) > 0:
			it = hardLink(name, rapid.SampledFrom(targets).Draw(r, "target"))
		case kind == 2:
			it.Linked, targets = true, append(targets, it)
		}
		it.ModTime, it.Mode = time.Unix(int64(i+1), 0), it.Mode-fs.FileMode(i%4)
		items = append(items, it)
	}
	return items
}

func TestCopiesAreFilesOfTheirOwn(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		items := drawCopies(r)
		archive := packCopies(t, stored(rapid.SampledFrom([]int{20, 300, 0}).Draw(r, "block size")), items...)
		if err := holds(t, archive, tarc.ReadOptions{}, items); err != nil {
			r.Fatal(err)
		}
		reader := open(t, archive, tarc.ReadOptions{})
		if !bytes.Equal(remove(t, reader), archive) {
			r.Fatal("a whole copy differs")
		}
		var gone []string
		var chosen []item
		contents, matches := map[string]string{}, map[string]int64{}
		for _, it := range items {
			if rapid.Bool().Draw(r, "goes") {
				gone = append(gone, it.Name)
			} else if chosen = append(chosen, it); it.Kind != tarc.Folder {
				contents[fmt.Sprint(it.Name, it.Mode, it.ModTime.Unix())] = string(it.content)
				matches[it.Name] = int64(len(slices.Collect(bytes.Lines(it.content))))
				if got, err := fs.ReadFile(reader, it.Name); err != nil || !bytes.Equal(got, it.content) {
					r.Fatalf("%s differs in the file system: %v", it.Name, err)
				}
			}
		}
		got, err := drain(reader.Stream(allBut(gone...)))
		if err = errors.Join(err, sameItems(got, chosen)); err != nil {
			r.Fatal("selected: ", err)
		}
		found := map[string]int64{}
		count := func(h *tarc.Header, n int64, err error) error { found[h.Name] = n; return err }
		if err := reader.Search(tarc.Query{Pattern: "^", Done: count}, allBut(gone...)); err != nil || !maps.Equal(found, matches) {
			r.Fatalf("found %v, %v; want %v", found, err, matches)
		}
		for way, read := range ways {
			left, err := read(t, bytes.NewReader(remove(t, reader, gone...)), tarc.ReadOptions{})
			got := map[string]string{}
			for _, it := range left {
				if it.Kind != tarc.Folder {
					got[fmt.Sprint(it.Name, it.Mode, it.ModTime.Unix())] = string(it.content)
				}
			}
			if err != nil || !maps.Equal(got, contents) {
				r.Fatalf("%s: %v are left without %v: %v", way, left, gone, err)
			}
		}
	})
}

func TestACopyStoresNothing(t *testing.T) {
	a, b := file("a", noise(1, 5000)), file("b", noise(1, 5000))
	one, two := pack(t, stored(1000), a), packCopies(t, stored(1000), a, b)
	if len(two) > len(one)+40 {
		t.Errorf("one file takes %d bytes, and two take %d", len(one), len(two))
	}
	if left := remove(t, open(t, two, tarc.ReadOptions{}), "b"); !bytes.Equal(left, one) {
		t.Error("without its copy, the original is not a plain file")
	}
	for _, o := range []tarc.ReadOptions{{BareLinks: true}, {Threads: 1}} {
		must(t, holds(t, two, o, []item{a, b}))
	}
	s, err := tarc.NewStream(t.Context(), bytes.NewReader(two), tarc.ReadOptions{ListOnly: true})
	must(t, err)
	for range 2 {
		_, err := s.Next()
		if size, skipErr := s.Skip(); err != nil || skipErr != nil || size != 5000 {
			t.Errorf("listed %d bytes: %v, %v", size, err, skipErr)
		}
	}
	must(t, s.Close())
}

func TestACopyNeedsItsOriginal(t *testing.T) {
	h := &tarc.Header{Name: "a"}
	for name, write := range map[string]func(*tarc.Writer) error{
		"first":              func(w *tarc.Writer) error { return w.WriteCopy(h) },
		"after a plain file": func(w *tarc.Writer) error { return errors.Join(w.WriteOriginal(h), w.WriteHeader(h), w.WriteCopy(h)) },
		"a folder": func(w *tarc.Writer) error {
			return errors.Join(w.WriteOriginal(h), w.WriteCopy(&tarc.Header{Name: "d/"}))
		},
		"by its kind": func(w *tarc.Writer) error {
			return errors.Join(w.WriteOriginal(h), w.WriteHeader(&tarc.Header{Name: "b", Kind: 4}))
		},
		"with content": func(w *tarc.Writer) error {
			must(t, errors.Join(w.WriteOriginal(h), w.WriteCopy(h)))
			_, err := w.Write([]byte("more"))
			return err
		},
	} {
		w, err := tarc.NewWriter(t.Context(), new(bytes.Buffer), tarc.Options{})
		must(t, err)
		if write(w) == nil || w.Close() == nil {
			t.Errorf("%s: it was written", name)
		}
	}
}

// Whatever is lost, a copy never gets the content of some earlier original.
func TestDamageNeverGivesACopyOtherContent(t *testing.T) {
	items := []item{file("a", noise(1, 90)), file("a2", noise(1, 90)), file("b", noise(2, 90)), file("b2", noise(2, 90))}
	archive := packCopies(t, stored(60), items...)
	for at := range archive {
		damaged := bytes.Clone(archive)
		damaged[at] ^= 1
		for way, read := range ways {
			got, err := read(t, bytes.NewReader(damaged), tarc.ReadOptions{})
			if err == nil {
				t.Errorf("%s: the change at %d was not noticed", way, at)
			}
			for _, it := range got {
				if want := noise(it.Name[0]-'a'+1, 90); !bytes.HasPrefix(want, it.content) || it.err == nil && len(it.content) < len(want) {
					t.Errorf("%s: after a change at %d, %s has other content", way, at, it.Name)
				}
			}
		}
	}
}

func TestSmallCopiesDoNotEachDecodeTheirBlocks(t *testing.T) {
	const copies = 200
	archive := build(t, stored(10_000), func(w *tarc.Writer) error {
		must(t, addItems(w, []item{file("filler", noise(1, 9990))}))
		must(t, w.WriteOriginal(&tarc.Header{Name: "original"}))
		_, err := w.Write(noise(2, 20))
		for i := range copies {
			must(t, w.WriteCopy(&tarc.Header{Name: fmt.Sprint(i)}))
		}
		return err
	})
	r, input := openWithin(t, archive, 0)
	got, err := drain(r.Stream(nil))
	if must(t, err); len(got) != copies+2 || !bytes.Equal(got[copies].content, noise(2, 20)) || input.read.Load() > 3*int64(len(archive)) {
		t.Errorf("%d entries took %d bytes of reading", len(got), input.read.Load())
	}
}

func TestVersionsOfATreeHaveCheapTables(t *testing.T) {
	const files, versions = 300, 5
	var items []item
	for v := range versions {
		for i := range files {
			items = append(items, file(fmt.Sprintf("v%d/%d", v, i), fmt.Append(nil, i, strings.Repeat("!", i%7), i%50*v/196)))
		}
	}
	one, all := pack(t, stored(0), items[:files]...), pack(t, stored(0), items...)
	expect(t, all, items...)
	table := func(archive []byte) int64 {
		b := open(t, archive, tarc.ReadOptions{}).Blocks[0]
		return b.Stored - b.Payload
	}
	if table(all) > table(one)*5/4 {
		t.Errorf("the table of one version has %d bytes, and that of %d has %d", table(one), versions, table(all))
	}
}

// An update must not turn such a copy into an empty file that passes for sound.
func TestACopyWithoutItsOriginalIsNotCopied(t *testing.T) {
	archive, err := os.ReadFile("testdata/golden/invalid/copy.tarc")
	must(t, err)
	r := open(t, archive, tarc.ReadOptions{})
	w, err := tarc.NewWriter(t.Context(), new(bytes.Buffer), tarc.Options{})
	must(t, err)
	if err := w.Copy(r, nil); !errors.Is(err, tarc.ErrCorrupt) || !strings.Contains(err.Error(), `"b"`) {
		t.Errorf("got %v", err)
	}
	if left := open(t, remove(t, r, "b"), tarc.ReadOptions{}); len(left.Entries) != 1 {
		t.Errorf("%d entries are left without it", len(left.Entries))
	}
}
