package tarc_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing/fstest"

	"github.com/tarc-project/tarc"
)

func ExampleCompress() {
	ctx := context.Background()
	packed, err := tarc.Compress(ctx, []byte("Rain all day.\n"), tarc.Options{})
	check(err)
	text, err := tarc.Decompress(ctx, packed, tarc.ReadOptions{})
	check(err)
	fmt.Printf("%s", text)
	// Output: Rain all day.
}

func ExampleNewCompressor() {
	ctx := context.Background()
	var packed bytes.Buffer
	w, err := tarc.NewCompressor(ctx, &packed, tarc.Options{})
	check(err)
	_, err = fmt.Fprintln(w, "Rain all day.")
	check(err)
	check(w.Close())

	r, err := tarc.NewDecompressor(ctx, &packed, tarc.ReadOptions{})
	check(err)
	_, err = io.Copy(os.Stdout, r)
	check(err)
	check(r.Close())
	// Output: Rain all day.
}

func ExampleOpenReader() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	name := filepath.Join(dir, "notes.tarc")

	file, err := os.Create(name)
	check(err)
	w, err := tarc.NewWriter(ctx, file, tarc.Options{})
	check(err)
	monday, err := w.Create("monday.txt")
	check(err)
	_, err = fmt.Fprintln(monday, "Rain all day.")
	check(err)
	check(w.Close())
	check(file.Close())

	r, err := tarc.OpenReader(ctx, name, tarc.ReadOptions{})
	check(err)
	text, err := fs.ReadFile(r, "monday.txt")
	check(err)
	fmt.Printf("%s", text)
	check(r.Close())
	check(os.RemoveAll(dir))
	// Output: Rain all day.
}

func ExampleFileInfoHeader() {
	files := fstest.MapFS{"bin/run.sh": {Data: []byte("echo hello\n"), Mode: 0o755}}
	info, err := fs.Stat(files, "bin/run.sh")
	check(err)
	h, err := tarc.FileInfoHeader(info, "")
	check(err)
	h.Name = "bin/" + h.Name
	fmt.Println(h.Kind, h.Mode, h.Name, h.Size)
	// Output: file -rwxr-xr-x bin/run.sh 11
}
