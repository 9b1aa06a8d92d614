package tarc_test

import (
	"io/fs"
	"maps"
	"path"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc"
)

func TestFSHoldsWhatUnpackingWouldLeave(t *testing.T) {
	names := rapid.SampledFrom([]string{"a", "a.txt", "a/b", "a/b.txt", "a/b/c", "a/b/c/d", "a/e", "ab", "ab/c"})
	rapid.Check(t, func(rt *rapid.T) {
		const isFolder = "folder"
		var items []item
		want := map[string]string{".": isFolder}
		for i, name := range rapid.SliceOfN(names, 1, 12).Draw(rt, "names") {
			for above := path.Dir(name); above != "."; above = path.Dir(above) {
				want[above] = isFolder
			}
			if rapid.Bool().Draw(rt, "folder") {
				items, want[name] = append(items, folder(name)), isFolder
				continue
			}
			maps.DeleteFunc(want, func(other, _ string) bool { return strings.HasPrefix(other, name+"/") })
			want[name] = strings.Repeat("x", i)
			items = append(items, file(name, []byte(want[name])))
		}
		r, got := open(t, pack(t, stored(0), items...), tarc.ReadOptions{}), map[string]string{}
		err := fs.WalkDir(r, ".", func(name string, d fs.DirEntry, err error) error {
			if got[name] = isFolder; err != nil || d.IsDir() {
				return err
			}
			content, err := fs.ReadFile(r, name)
			got[name] = string(content)
			return err
		})
		if err != nil || !maps.Equal(got, want) {
			rt.Fatalf("got %v, %v, want %v", got, err, want)
		}
	})
}
