package tarc

import (
	"bytes"
	"cmp"
	"context"
	"io"
)

// plainName is the name that the command gives to what it reads from a pipe.
const plainName = "stdin"

// NewCompressor returns a Writer that is ready for content, to use like that of
// compress/gzip: Write, perhaps Flush, and Close. What it writes is an archive
// of one file, as tarc makes of its standard input.
func NewCompressor(ctx context.Context, w io.Writer, o Options) (*Writer, error) {
	archive, err := NewWriter(ctx, w, o)
	if err != nil {
		return nil, err
	}
	if _, err := archive.Create(plainName); err != nil {
		return nil, err
	}
	return archive, nil
}

// NewDecompressor returns a reader of the contents of all entries of the archive
// in r, one after another, as tarc -d writes them. It reads r as [NewStream]
// does, but any damage is final. It must be closed, which does not close r.
func NewDecompressor(ctx context.Context, r io.Reader, o ReadOptions) (io.ReadCloser, error) {
	if o.ListOnly {
		return nil, errListOnly
	}
	s, err := NewStream(ctx, r, o)
	if err != nil {
		return nil, err
	}
	return &decompressor{stream: s}, nil
}

type decompressor struct {
	stream  *Stream
	inEntry bool
	err     error
}

func (d *decompressor) Read(p []byte) (n int, _ error) {
	for n == 0 && len(p) > 0 && d.err == nil {
		if !d.inEntry {
			_, d.err = d.stream.Next()
			d.inEntry = true
		} else if n, d.err = d.stream.Read(p); d.err == io.EOF { //nolint:errorlint // a Reader ends with io.EOF itself
			d.inEntry, d.err = false, nil
		}
	}
	return n, d.err
}

func (d *decompressor) Close() error {
	d.err = errClosed
	return d.stream.Close()
}

// Compress returns an archive of one file that holds content, as
// [NewCompressor] writes it.
func Compress(ctx context.Context, content []byte, o Options) ([]byte, error) {
	var archive bytes.Buffer
	w, err := NewCompressor(ctx, &archive, o)
	if err != nil {
		return nil, err
	}
	_, err = w.Write(content)
	if err := cmp.Or(err, w.Close()); err != nil {
		return nil, err
	}
	return archive.Bytes(), nil
}

// Decompress returns all that [NewDecompressor] reads from archive, or nil and
// an error. A small archive can hold very much, so a result of more than
// o.MaxMemory bytes is refused with a [*MemoryError].
func Decompress(ctx context.Context, archive []byte, o ReadOptions) ([]byte, error) {
	if err := o.complete(); err != nil {
		return nil, err
	}
	r, err := NewDecompressor(ctx, bytes.NewReader(archive), o)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(r, o.MaxMemory))
	if err == nil {
		var more int
		if more, err = r.Read(make([]byte, 1)); more > 0 {
			err = &MemoryError{Need: o.MaxMemory + 1, Limit: o.MaxMemory}
		} else if err == io.EOF { //nolint:errorlint // as above
			err = nil
		}
	}
	if err := cmp.Or(err, r.Close()); err != nil {
		return nil, err
	}
	return content, nil
}
