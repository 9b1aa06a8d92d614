package tarc_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"testing/fstest"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// notes returns an archive of two files in a folder.
func notes() *bytes.Reader {
	var archive bytes.Buffer
	w, err := tarc.NewWriter(context.Background(), &archive, tarc.Options{})
	check(err)
	check(w.AddFS(fstest.MapFS{
		"notes":             {Mode: fs.ModeDir | 0o755},
		"notes/monday.txt":  {Data: []byte("Rain all day.\n"), Mode: 0o644},
		"notes/tuesday.txt": {Data: []byte("Less rain.\n"), Mode: 0o644},
	}))
	check(w.Close())
	return bytes.NewReader(archive.Bytes())
}

func Example() {
	ctx := context.Background()
	var archive bytes.Buffer
	w, err := tarc.NewWriter(ctx, &archive, tarc.Options{Level: 9})
	check(err)
	check(w.WriteHeader(&tarc.Header{Name: "hello.txt", Mode: 0o644}))
	_, err = io.WriteString(w, "Hello, archive.\n")
	check(err)
	check(w.Close())

	r, err := tarc.NewReader(ctx, bytes.NewReader(archive.Bytes()), int64(archive.Len()), tarc.ReadOptions{})
	check(err)
	text, err := fs.ReadFile(r, "hello.txt")
	check(err)
	fmt.Printf("%s", text)
	// Output: Hello, archive.
}

func ExampleReader() {
	archive := notes()
	r, err := tarc.NewReader(context.Background(), archive, archive.Size(), tarc.ReadOptions{})
	check(err)
	for _, e := range r.Entries {
		fmt.Println(e.Kind, e.Mode, e.Name, e.Size)
	}
	// Output:
	// folder -rwxr-xr-x notes 0
	// file -rw-r--r-- notes/monday.txt 14
	// file -rw-r--r-- notes/tuesday.txt 11
}

func ExampleNewStream() {
	s, err := tarc.NewStream(context.Background(), notes(), tarc.ReadOptions{})
	check(err)
	for {
		h, err := s.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		check(err)
		if h.Kind == tarc.File {
			fmt.Printf("%s: ", h.Name)
			_, err = io.Copy(os.Stdout, s)
			check(err)
		}
	}
	check(s.Close())
	// Output:
	// notes/monday.txt: Rain all day.
	// notes/tuesday.txt: Less rain.
}

func ExampleWriter_Copy() {
	ctx, old := context.Background(), notes()
	r, err := tarc.NewReader(ctx, old, old.Size(), tarc.ReadOptions{})
	check(err)

	var updated bytes.Buffer
	w, err := tarc.NewWriter(ctx, &updated, tarc.Options{})
	check(err)
	check(w.Copy(r, func(e *tarc.Entry) bool { return e.Name != "notes/monday.txt" }))
	check(w.WriteHeader(&tarc.Header{Name: "notes/wednesday.txt", Mode: 0o644}))
	check(w.Close())

	r, err = tarc.NewReader(ctx, bytes.NewReader(updated.Bytes()), int64(updated.Len()), tarc.ReadOptions{})
	check(err)
	fmt.Println(fs.Glob(r, "notes/*"))
	// Output: [notes/tuesday.txt notes/wednesday.txt] <nil>
}

func ExampleWriter_Flush() {
	ctx := context.Background()
	var sent bytes.Buffer
	w, err := tarc.NewWriter(ctx, &sent, tarc.Options{Codec: codecs.ETDC})
	check(err)
	check(w.WriteHeader(&tarc.Header{Name: "app.log", Mode: 0o644}))
	_, err = io.WriteString(w, "server started\n")
	check(err)
	check(w.Flush())

	// The line can be read although the archive was never closed.
	s, err := tarc.NewStream(ctx, &sent, tarc.ReadOptions{})
	check(err)
	h, err := s.Next()
	check(err)
	fmt.Println(h.Mode, h.Name)
	_, err = io.Copy(os.Stdout, s)
	fmt.Println(err)
	check(s.Close())
	// Output:
	// -rw-r--r-- app.log
	// server started
	// truncated data: the archive ends early
}
