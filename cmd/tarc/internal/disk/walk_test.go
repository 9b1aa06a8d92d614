package disk

import (
	"os"
	"runtime"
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
