//go:build unix

package disk

import (
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestLongPathsAreReached(t *testing.T) {
	t.Chdir(t.TempDir())
	root, err := os.OpenRoot(".")
	check(t, err)
	defer closeInput(root)
	dir := strings.Repeat(strings.Repeat("d", 200)+"/", 50)
	check(t, root.MkdirAll(dir, 0o777), root.WriteFile(dir+"b", []byte("deep"), 0o666), root.Symlink("b", dir+"a"))

	children, err := readNames(dir)
	if check(t, err); len(children) != 2 || !slices.Contains(children, "a") {
		t.Errorf("the folder holds %v", children)
	}
	link, err := lstat(dir + "a")
	check(t, err)
	file, err := stat(dir + "a")
	check(t, err)
	target, err := readLink(dir + "a")
	if check(t, err); link.Mode().Type() != fs.ModeSymlink || file.Size() != 4 || target != "b" {
		t.Errorf("the link is %v, to %q, which has %d bytes", link.Mode(), target, file.Size())
	}
	f, err := openFile(dir+"b", os.O_RDONLY)
	check(t, err)
	defer closeInput(f)
	if content, err := io.ReadAll(f); string(content) != "deep" {
		t.Errorf("read %q, %v", content, err)
	}
}
