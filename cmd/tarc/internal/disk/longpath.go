package disk

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// The functions of this file are those of package os, but they also take a path
// that is longer than the system allows in one call.

// reach calls whole with path. If that is too long, it opens the deepest folder
// on the way that it can, and calls rest with what remains. A link in that part
// is followed only if it stays below that folder.
func reach[T any](path string, whole func(string) (T, error), rest func(*os.Root, string) (T, error)) (T, error) {
	result, err := whole(path)
	if !errors.Is(err, syscall.ENAMETOOLONG) {
		return result, err
	}
	const longest = 4095 // on Linux; other systems allow less
	for dir := range folders(path[:min(len(path), longest)]) {
		root, err := os.OpenRoot(dir)
		if errors.Is(err, syscall.ENAMETOOLONG) {
			continue
		} else if err != nil {
			return result, err
		}
		defer closeInput(root)
		return rest(root, "."+path[len(dir):])
	}
	return result, err
}

func lstat(path string) (fs.FileInfo, error) { return reach(path, os.Lstat, (*os.Root).Lstat) }

func stat(path string) (fs.FileInfo, error) { return reach(path, os.Stat, (*os.Root).Stat) }

// openFile opens a file that exists.
func openFile(path string, flags int) (*os.File, error) {
	return reach(path,
		func(path string) (*os.File, error) { return os.OpenFile(path, flags, 0) },
		func(root *os.Root, path string) (*os.File, error) { return root.OpenFile(path, flags, 0) })
}

// readNames returns the names in a folder, in any order.
func readNames(path string) ([]string, error) {
	dir, err := openFile(path, os.O_RDONLY|noWait)
	if err != nil {
		return nil, err
	}
	defer closeInput(dir)
	return dir.Readdirnames(-1)
}

func readLink(path string) (string, error) { return reach(path, os.Readlink, (*os.Root).Readlink) }
