package tarc_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/static/builtin"
)

// unpackTo writes the files and folders of an archive into dir, which must exist.
// It is safe for an archive from a stranger: it writes nothing outside dir,
// replaces no file, and stops when the content is more than limit bytes.
func unpackTo(ctx context.Context, dir string, archive io.Reader, limit int64) (err error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, root.Close()) }()
	s, err := tarc.NewStream(ctx, archive, tarc.ReadOptions{Dictionaries: builtin.All()})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	for {
		h, err := s.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch name := filepath.FromSlash(h.Name); h.Kind {
		case tarc.Folder:
			err = root.MkdirAll(name, 0o777)
		case tarc.File, tarc.HardLink: // a hard link reads as its file, and becomes a copy
			err = unpackFile(root, name, h, s, &limit)
		case tarc.Symlink:
			// Left out: it could lead the next program that reads dir anywhere.
		}
		if err != nil {
			return fmt.Errorf("%q: %w", h.Name, err)
		}
	}
}

// unpackFile writes a new file, and takes its size from limit.
func unpackFile(root *os.Root, name string, h *tarc.Header, content io.Reader, limit *int64) error {
	if err := root.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	f, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, h.Mode.Perm()) // never setuid
	if err != nil {
		return err
	}
	n, err := io.CopyN(f, content, *limit)
	if *limit -= n; err == nil { // the limit is reached, so the file must end here
		if _, err = io.CopyN(io.Discard, content, 1); err == nil {
			err = errors.New("the archive holds too much")
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	if err := errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, root.Remove(name)) // leave no half of a file
	}
	return root.Chtimes(name, h.ModTime, h.ModTime)
}

// This unpacks an archive into a folder, through an os.Root.
func Example_unpack() {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	check(unpackTo(context.Background(), dir, notes(), 1<<30))
	text, err := os.ReadFile(filepath.Join(dir, "notes", "monday.txt"))
	check(err)
	fmt.Printf("%s", text)
	check(os.RemoveAll(dir))
	// Output: Rain all day.
}
