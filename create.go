package tarc

import (
	"fmt"
	"io"
	"io/fs"
	"strings"
)

// Create starts a file that has the mode 0644 and no time, and returns where to
// write its content, until the next entry starts. A name that ends in a slash
// makes a folder, with the mode 0755. [Writer.WriteHeader] gives more control.
func (w *Writer) Create(name string) (io.Writer, error) {
	h := &Header{Name: name, Mode: 0o644}
	if strings.HasSuffix(name, "/") {
		h.Mode = 0o755
	}
	if err := w.WriteHeader(h); err != nil {
		return nil, err
	}
	return &entryWriter{w, name, w.started}, nil
}

// An entryWriter writes to one entry, and never to a later one.
type entryWriter struct {
	archive *Writer
	name    string
	number  int64
}

func (e *entryWriter) Write(p []byte) (int, error) {
	if e.number != e.archive.started {
		return 0, e.archive.fail(fmt.Errorf("%.*q: a later entry has started: %w", shownName, e.name, fs.ErrClosed))
	}
	return e.archive.Write(p)
}
