package disk

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/tarc-project/tarc/cmd/tarc/internal/foreign"
)

var errGzip = errors.New("the gzip file is damaged or cut short")

// A gunzipper reads the text of a file if it is gzip, and otherwise the file.
type gunzipper struct {
	in   bufio.Reader
	text io.Reader // nil until the first read, before which a search is idle
}

// reset starts on a file.
func (g *gunzipper) reset(content io.Reader) io.Reader {
	g.in.Reset(&stickyReader{Reader: content})
	g.text = nil
	return g
}

func (g *gunzipper) Read(p []byte) (n int, err error) {
	if g.text == nil {
		if g.text = &g.in; g.startsGzip() {
			g.text, err = foreign.Gunzip(&g.in)
		}
	}
	if err == nil {
		n, err = g.text.Read(p)
	}
	// The archive's errors have its name. Any other is about the file's own bytes.
	if _, named := errors.AsType[*namedError](err); err != nil && err != io.EOF && !named { //nolint:errorlint // a Reader ends with io.EOF itself
		err = fmt.Errorf("%w: %w", errGzip, err)
	}
	return n, err
}

// startsGzip waits for no more bytes than it must, since the file may be live.
func (g *gunzipper) startsGzip() bool {
	const magic = "\x1f\x8b"
	for n := range len(magic) {
		if b, err := g.in.Peek(n + 1); err != nil || b[n] != magic[n] {
			return false
		}
	}
	return true
}

// A stickyReader repeats its first error, which bufio would tell only to Peek.
type stickyReader struct {
	io.Reader
	err error
}

func (r *stickyReader) Read(p []byte) (n int, _ error) {
	if r.err == nil {
		n, r.err = r.Reader.Read(p)
	}
	return n, r.err
}
