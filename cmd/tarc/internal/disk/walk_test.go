package disk

import (
	"fmt"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestPackBelowTheLongestPath(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a link needs privileges")
	}
	t.Chdir(t.TempDir())
	root, err := os.OpenRoot(".")
	check(t, err)
	defer closeInput(root)
	const depth = 25
	dir := "in" + strings.Repeat("/"+strings.Repeat("d", 200), depth)
	check(t, root.MkdirAll(dir, 0o777), root.WriteFile(dir+"/file", []byte("deep"), 0o666), root.Symlink("file", dir+"/link"))
	var l log
	job := Job{Inputs: Inputs{Paths: []string{"in", dir + "/file"}}}
	totals, err := job.Pack(t.Context(), "all.tarc", &l)
	check(t, append(l.skipped, err)...)
	if totals.Entries != depth+3 || totals.Content != int64(len("deep")) {
		t.Errorf("packed %+v", totals)
	}
	if texts, err := job.ReadTexts(t.Context(), nil, &l); err != nil || len(texts) != 2 {
		t.Errorf("read %q, %v", texts, err)
	}
}

func TestWalkDoesNotDependOnThreads(t *testing.T) {
	t.Chdir(t.TempDir())
	var want []string
	create := func(name string, isFolder bool) {
		if want = append(want, name); isFolder {
			check(t, os.Mkdir(name, 0o777))
		} else {
			check(t, os.WriteFile(name, nil, 0o666))
		}
	}
	create("in", true)
	for i := range 20 {
		create(fmt.Sprintf("in/%02d", i), true)
		create(fmt.Sprintf("in/%02d/deep", i), true)
		create(fmt.Sprintf("in/%02d/deep/file", i), false)
		check(t, os.MkdirAll(fmt.Sprintf("in/%02d/cache/more", i), 0o777))
	}
	for i := range statBatch + 1 {
		create(fmt.Sprintf("in/file%05d", i), false)
	}
	exclude, err := Exclude([]string{"cache/"})
	check(t, err)
	for _, threads := range []int{1, 2, maxScouts} {
		w := Inputs{Paths: []string{"in", "in/03", "in"}, Exclude: exclude, Threads: threads}.newWalker(nil, unheard{})
		w.lookAhead()
		check(t, w.run(t.Context()))
		var got []string
		for _, s := range w.sources {
			if got = append(got, s.name); s.info.Name() != path.Base(s.name) {
				t.Fatalf("%s has the info of %s", s.name, s.info.Name())
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%d threads find %d names, want %d in order", threads, len(got), len(want))
		}
	}
}
