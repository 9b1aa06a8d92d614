package compat

import (
	"bytes"
	"crypto/sha256"
	"encoding"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/filter"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/static/builtin"
	"github.com/tarc-project/tarc/wordrep"
)

const goldenDir = "../../../../testdata/golden"

// refusals are the outcomes that are errors. Any other names a list of entries.
var refusals = map[string]error{
	"not-archive": tarc.ErrNotArchive, "corrupt": tarc.ErrCorrupt, "truncated": tarc.ErrTruncated,
	"unsupported": tarc.ErrUnsupported, "limit": tarc.ErrLimit, "dictionary": tarc.ErrDictionary,
}

// A golden is a row of the manifest.
type golden struct{ file, outcome string }

func (g golden) isTransform() bool { return strings.HasPrefix(g.file, "transform/") }

func load(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(goldenDir, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func manifest(t *testing.T) (all []golden) {
	for line := range strings.Lines(string(load(t, "manifest.tsv"))) {
		fields := strings.Split(line, "\t")
		if len(fields) != 3 {
			t.Fatalf("the manifest's line %q does not have three fields", line)
		}
		all = append(all, golden{fields[0], fields[1]})
	}
	return all[1:]
}

func readOptions(t *testing.T) tarc.ReadOptions {
	trained, err := static.Parse(load(t, "trained.dict"))
	if err != nil {
		t.Fatal(err)
	}
	return tarc.ReadOptions{Dictionaries: append(builtin.All(), trained)}
}

// describe reads an entry, and returns its line in a list.
func describe(h *tarc.Header, content io.Reader) (string, error) {
	sum := sha256.New()
	size, err := io.Copy(sum, content)
	kind := map[tarc.Kind]string{tarc.File: "file", tarc.Folder: "folder", tarc.Symlink: "symlink", tarc.HardLink: "hardlink"}[h.Kind]
	mode, when, owner := uint32(h.Mode.Perm()), "-", "-"
	for bit, unix := range map[fs.FileMode]uint32{fs.ModeSetuid: 0o4000, fs.ModeSetgid: 0o2000, fs.ModeSticky: 0o1000} {
		if h.Mode&bit != 0 {
			mode |= unix
		}
	}
	if !h.ModTime.IsZero() {
		when = fmt.Sprintf("%d+%d", h.ModTime.Unix(), h.ModTime.Nanosecond())
	}
	if h.Owner != nil {
		owner = fmt.Sprintf("%d:%d", h.Owner.UID, h.Owner.GID)
	}
	return fmt.Sprintf("%+q\t%s\t%+q\t%04o\t%s\t%s\t%d\t%x\n", h.Name, kind, h.Link, mode, when, owner, size, sum.Sum(nil)), err
}

// A lister decodes a golden file, and returns a line for each entry.
type lister func(*testing.T, []byte, tarc.ReadOptions) ([]string, error)

func listByIndex(t *testing.T, data []byte, o tarc.ReadOptions) (lines []string, err error) {
	r, err := tarc.NewReader(t.Context(), bytes.NewReader(data), int64(len(data)), o)
	if err != nil {
		return nil, err
	}
	for _, e := range r.Entries {
		content, err := e.Open()
		if err != nil {
			return nil, err
		}
		line, err := describe(&e.Header, content)
		if err := errors.Join(err, content.Close()); err != nil {
			return nil, err
		}
		lines = append(lines, line)
	}
	return lines, nil
}

func listAsPipe(t *testing.T, data []byte, o tarc.ReadOptions) (lines []string, err error) {
	s, err := tarc.NewStream(t.Context(), bytes.NewBuffer(data), o)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	for {
		h, err := s.Next()
		if errors.Is(err, io.EOF) {
			return lines, nil
		} else if err != nil {
			return nil, err
		}
		line, err := describe(h, s)
		if err != nil {
			return nil, err
		}
		lines = append(lines, line)
	}
}

func listTransform(t *testing.T, data []byte, o tarc.ReadOptions) ([]string, error) {
	var text bytes.Buffer
	err := filter.Decode(t.Context(), &text, bytes.NewReader(data), func(id static.ID) (*static.Dictionary, error) {
		for _, d := range o.Dictionaries {
			if d.ID() == id {
				return d, nil
			}
		}
		return nil, &tarc.DictionaryError{ID: id}
	})
	return []string{fmt.Sprintf("%d\t%x\n", text.Len(), sha256.Sum256(text.Bytes()))}, err
}

func TestGolden(t *testing.T) {
	for _, g := range manifest(t) {
		listers := map[string]lister{"index": listByIndex, "pipe": listAsPipe}
		if g.isTransform() {
			listers = map[string]lister{"filter": listTransform}
		} else if testing.Short() && refusals[g.outcome] == nil {
			delete(listers, "index")
		}
		for way, list := range listers {
			t.Run(g.file+"/"+way, func(t *testing.T) {
				t.Parallel()
				got, err := list(t, load(t, g.file), readOptions(t))
				if want := refusals[g.outcome]; want != nil {
					if !errors.Is(err, want) {
						t.Errorf("got the error %v, want the kind %q", err, want)
					}
					return
				}
				if err != nil {
					t.Fatal(err)
				}
				slices.Sort(got)
				if got, want := strings.Join(got, ""), string(load(t, "lists/"+g.outcome)); got != want {
					t.Errorf("got\n%swant\n%s", got, want)
				}
			})
		}
	}
}

func TestManifestNamesEveryFile(t *testing.T) {
	all := manifest(t)
	for _, dir := range []string{"valid", "invalid", "transform"} {
		files, err := os.ReadDir(filepath.Join(goldenDir, dir))
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range files {
			if name := dir + "/" + f.Name(); !slices.ContainsFunc(all, func(g golden) bool { return g.file == name }) {
				t.Errorf("%s is not in the manifest", name)
			}
		}
	}
}

// A feature is something that the format can hold, such as {"codec", "xz"}.
type feature struct{ what, name string }

// named returns a feature for each value of T, but the zero one, that has a name.
func named[T interface {
	~uint8
	encoding.TextMarshaler
}](what string) (all []feature) {
	for v := T(1); v != 0; v++ {
		if name, err := v.MarshalText(); err == nil {
			all = append(all, feature{what, string(name)})
		}
	}
	return all
}

// featuresOf returns what an archive really uses, not what was asked of its writer.
func featuresOf(t *testing.T, data []byte) (used []feature) {
	r, err := tarc.NewReader(t.Context(), bytes.NewReader(data), int64(len(data)), readOptions(t))
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range r.Entries {
		used = append(used, feature{"kind", e.Kind.String()})
	}
	for _, b := range r.Blocks {
		info, err := b.Inspect(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		used = append(used, feature{"level", fmt.Sprint(b.Method.Settings().Level)})
		used = append(used, payloadFeatures(t, b)...)
		if info.Unwrapped != nil {
			for _, w := range info.Unwrapped.Wrappers {
				used = append(used, feature{"wrapper", w.Kind})
			}
		}
		for _, p := range info.Parts {
			used = append(used, feature{"codec", p.Codec.String()}, feature{"layout", p.Layout.String()},
				feature{"order", p.Order.String()}, feature{"dictionary", p.Dictionary.String()})
			if b.Chunks > 1 {
				used = append(used, feature{"live", p.Codec.String()})
			}
		}
	}
	return used
}

// TestEveryFeatureHasAnArchive fails when a codec, a layout or a language is
// added without a golden file.
func TestEveryFeatureHasAnArchive(t *testing.T) {
	var used []feature
	for _, g := range manifest(t) {
		if g.isTransform() {
			used = append(used, feature{"file", g.file})
		} else if refusals[g.outcome] == nil {
			used = append(used, featuresOf(t, load(t, g.file))...)
		}
	}
	want := slices.Concat(named[codecs.Codec]("codec"), named[wordrep.Layout]("layout"), named[online.Order]("order"))
	want = append(want, feature{"live", codecs.ETDC.String()}, feature{"live", codecs.Huffman.String()})
	want = append(want, allPayloadFeatures()...)
	for level := 1; level <= 9; level++ {
		want = append(want, feature{"level", fmt.Sprint(level)})
	}
	for _, kind := range []tarc.Kind{tarc.File, tarc.Folder, tarc.Symlink, tarc.HardLink} {
		want = append(want, feature{"kind", kind.String()})
	}
	for _, d := range readOptions(t).Dictionaries {
		want = append(want, feature{"dictionary", d.ID().String()})
	}
	for _, layout := range filter.Layouts() {
		want = append(want, feature{"file", "transform/" + layout + ".words"})
	}
	for _, f := range want {
		if !slices.Contains(used, f) {
			t.Errorf("nothing golden has the %s %s", f.what, f.name)
		}
	}
}
