package disk

import (
	"io"
	"sync/atomic"
)

// copyBuffer holds most files whole, and still fits a processor's cache.
const copyBuffer = 256 << 10

// fill reads until buffer is full or r has ended. Unlike io.ReadFull it does
// not confuse that end with an io.ErrUnexpectedEOF from r.
func fill(r io.Reader, buffer []byte) (n int, err error) {
	for n < len(buffer) && err == nil {
		var more int
		more, err = r.Read(buffer[n:])
		n += more
	}
	if err == io.EOF {
		err = nil
	}
	return n, err
}

// copyThrough is io.CopyBuffer, but always uses buffer: the shortcuts of
// os.File allocate one for each file.
func copyThrough(w io.Writer, r io.Reader, buffer []byte) (int64, error) {
	return io.CopyBuffer(struct{ io.Writer }{w}, struct{ io.Reader }{r}, buffer)
}

// A countingReader counts what is read, for any goroutine to see.
type countingReader struct {
	io.Reader
	read atomic.Int64
}

func (r *countingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.read.Add(int64(n))
	return n, err
}

// A countingWriter counts what is written, and puts a name to errors.
type countingWriter struct {
	io.Writer
	name    string
	written int64
}

func (w *countingWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	w.written += int64(n)
	return n, blame(w.name, err)
}

// A namedReader puts a name to the errors of a reader.
type namedReader struct {
	io.Reader
	name string
}

func (r namedReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != io.EOF { //nolint:errorlint // a Reader ends with io.EOF itself
		err = Named(r.name, err)
	}
	return n, err
}
