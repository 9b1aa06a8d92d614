package foreign

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// compressions are what a tar may be wrapped in.
var compressions = []struct {
	name   string
	starts func([]byte) bool
	open   func(in *bufio.Reader, maxMemory int64) (io.ReadCloser, error)
}{
	{"gzip", startsWith("\x1f\x8b"), openGzip},
	{"bzip2", startsWith("BZh"), func(in *bufio.Reader, _ int64) (io.ReadCloser, error) {
		return io.NopCloser(bzip2.NewReader(in)), nil
	}},
	{"xz", startsWith("\xfd7zXZ\x00"), openXZ},
	{"zstd", isZstd, func(in *bufio.Reader, maxMemory int64) (io.ReadCloser, error) { return openZstd(in, maxMemory) }},
}

func startsWith(mark string) func([]byte) bool {
	return func(start []byte) bool { return bytes.HasPrefix(start, []byte(mark)) }
}

// isZstd also knows a skippable frame, with which pzstd starts.
func isZstd(start []byte) bool {
	return len(start) >= 4 && (string(start[:4]) == "\x28\xb5\x2f\xfd" || start[0]>>4 == 5 && string(start[1:4]) == "\x2a\x4d\x18")
}

func openZstd(in io.Reader, maxMemory int64) (io.ReadCloser, error) {
	const mostWindow = 1 << 31 // of zstd --long
	window := min(max(maxMemory, zstd.MinWindowSize), mostWindow)
	r, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(uint64(window)))
	if err != nil {
		return nil, err
	}
	return r.IOReadCloser(), nil
}

func openXZ(in *bufio.Reader, _ int64) (io.ReadCloser, error) {
	r, err := xz.NewReader(bufio.NewReader(&xzInput{Reader: in}))
	return io.NopCloser(r), err
}

// An xzInput fails unless it ends as an xz file does, with its mark and any
// padding. Package xz takes one that stops after a block for whole.
type xzInput struct {
	io.Reader
	last [2]byte // that are not zero
}

func (r *xzInput) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	data := bytes.TrimRight(p[:n], "\x00")
	for _, b := range data[max(len(data)-len(r.last), 0):] {
		r.last = [2]byte{r.last[1], b}
	}
	if err == io.EOF && string(r.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// A gzipReader reads one member after another, and passes over the zeros with
// which bsdtar and tapes pad the last.
type gzipReader struct {
	*gzip.Reader
	in *bufio.Reader
}

func openGzip(in *bufio.Reader, _ int64) (io.ReadCloser, error) { return Gunzip(in) }

// Gunzip returns a reader of what all the members of a gzip file hold.
func Gunzip(in *bufio.Reader) (io.ReadCloser, error) {
	r := gzipReader{new(gzip.Reader), in}
	return r, r.nextMember()
}

func (r gzipReader) nextMember() error {
	for {
		b, err := r.in.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			_ = r.in.UnreadByte() // it cannot fail after ReadByte
			err = r.Reset(r.in)
			r.Multistream(false)
			return err
		}
	}
}

func (r gzipReader) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		if n, err = r.Reader.Read(p); err == io.EOF { //nolint:errorlint // a Reader ends with io.EOF itself
			err = r.nextMember()
		}
	}
	return n, err
}
