package tarc_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/static/builtin"
	"github.com/tarc-project/tarc/wordrep"
)

func allBut(names ...string) func(*tarc.Entry) bool {
	return func(e *tarc.Entry) bool { return !slices.Contains(names, e.Name) }
}

// remove returns a copy of r without the named entries.
func remove(t *testing.T, r *tarc.Reader, names ...string) []byte {
	t.Helper()
	return build(t, stored(0), func(w *tarc.Writer) error { return w.Copy(r, allBut(names...)) })
}

func TestCopyKeepsWhatIsChosen(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		items := drawItems(r)
		archive := drawArchive(t, r, items)
		reader := open(t, archive, tarc.ReadOptions{})
		if !bytes.Equal(remove(t, reader), archive) {
			r.Fatal("a whole copy differs")
		}
		var gone []string
		want := map[string]item{}
		for _, it := range items {
			if rapid.Bool().Draw(r, "goes") {
				gone = append(gone, it.Name)
			} else {
				want[it.Name] = it
			}
		}
		got, err := ways["pipe"](t, bytes.NewReader(remove(t, reader, gone...)), tarc.ReadOptions{})
		if err != nil || len(got) != len(want) {
			r.Fatalf("got %v, want %v: %v", got, want, err)
		}
		for _, g := range got {
			if w, ok := want[g.Name]; !ok || !bytes.Equal(g.content, w.content) || !g.ModTime.Equal(w.ModTime) {
				r.Fatalf("got %v, want %v", g, w)
			}
		}
	})
}

func TestHardLinkInheritsContent(t *testing.T) {
	a := linked("a", prose(1, 300))
	archive := pack(t, stored(100), a, hardLink("b", a), hardLink("c", a), hardLink("d", a))
	replaced := linked("a", []byte("new"))
	updated := build(t, stored(0), func(w *tarc.Writer) error {
		return errors.Join(w.Copy(open(t, archive, tarc.ReadOptions{}), allBut("a", "b")), addItems(w, []item{replaced}))
	})
	c := linked("c", a.content)
	expect(t, updated, c, hardLink("d", c), replaced)
}

func TestRepackKeepsSettingsAndDictionary(t *testing.T) {
	english, err := builtin.Dictionary("en")
	must(t, err)
	with := tarc.ReadOptions{Dictionaries: []*static.Dictionary{english}}
	o := tarc.Options{Level: 2, Codec: codecs.XZ, Layout: wordrep.Classic, MinCount: 3, Dictionaries: with.Dictionaries}
	a, b := file("a", prose(1, 5000)), file("b", prose(2, 5000))
	archive := pack(t, o, folder("d"), a, b)
	if !bytes.Equal(remove(t, open(t, archive, with), "d", "a"), pack(t, o, b)) {
		t.Error("the block is not what its own settings make")
	}

	// A block that loses no content is not decoded, and so needs no dictionary.
	without := open(t, archive, tarc.ReadOptions{})
	must(t, holds(t, remove(t, without, "d"), with, []item{a, b}))
	expect(t, remove(t, without, "a", "b"), folder("d"))
	w, _ := tarc.NewWriter(t.Context(), io.Discard, tarc.Options{})
	if err := w.Copy(without, allBut("a")); !errors.Is(err, tarc.ErrDictionary) {
		t.Errorf("repacking without the dictionary: %v", err)
	}
}

func TestCopyRefusesDamage(t *testing.T) {
	a, b := file("a", noise(1, 100)), file("b", noise(2, 100))
	archive := pack(t, stored(100), a, b)
	archive[bytes.Index(archive, b.content)]++
	expect(t, remove(t, open(t, archive, tarc.ReadOptions{}), "b"), a)
	for size, message := range map[int]string{len(archive): `"b": corrupt`, len(archive) - 1: "truncated"} {
		r, _ := tarc.NewReader(t.Context(), bytes.NewReader(archive), int64(size), tarc.ReadOptions{})
		w, _ := tarc.NewWriter(t.Context(), io.Discard, tarc.Options{})
		if err := w.Copy(r, nil); !isDamage(err) || !strings.Contains(err.Error(), message) || w.Close() == nil {
			t.Errorf("got %v, want %q", err, message)
		}
	}
}
