package format_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/tarc-project/tarc/format"
)

// A Scanner lists an archive without any codec.
func Example() {
	var archive bytes.Buffer
	w := format.NewWriter(&archive)
	records := []format.Record{
		{Name: "docs", Kind: format.Folder, Mode: 0o755},
		{Name: "latest", Kind: format.Symlink, Link: "docs"},
	}
	if err := w.WriteChunk(&format.Chunk{Role: format.Whole, Records: records}, nil); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	s, err := format.NewScanner(&archive)
	if err != nil {
		log.Fatal(err)
	}
	for c, err := s.Next(); !errors.Is(err, io.EOF); c, err = s.Next() {
		if err != nil {
			log.Fatal(err)
		}
		for _, r := range c.Records {
			fmt.Println(r.Kind, r.Name)
		}
	}
	// Output:
	// folder docs
	// symlink latest
}
