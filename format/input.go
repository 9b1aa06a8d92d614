package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

const (
	// pipeBuffer is as much as a pipe holds.
	pipeBuffer = 64 << 10
	// fileBuffer is small, so that reading heads takes in little of the payloads.
	fileBuffer = 256
)

// An input is a buffered reader that knows its position, and jumps if it can.
type input struct {
	buffer   *bufio.Reader
	file     *io.SectionReader // nil for a pipe
	position int64
}

func (in *input) Read(p []byte) (int, error) {
	n, err := in.buffer.Read(p)
	in.position += int64(n)
	return n, err
}

// peek returns the next n bytes, or fewer at the end of the input.
func (in *input) peek(n int) ([]byte, error) {
	b, err := in.buffer.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return b, err
}

// advance moves forward to target, or returns errTruncated.
func (in *input) advance(target int64) error {
	distance := target - in.position
	if in.file != nil && distance > int64(in.buffer.Buffered()) {
		in.position = min(target, in.file.Size())
		in.buffer.Reset(io.NewSectionReader(in.file, in.position, in.file.Size()-in.position))
	} else {
		// No frame is so long that the distance overflows.
		n, err := in.buffer.Discard(int(distance))
		in.position += int64(n)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
	if in.position < target {
		return errTruncated
	}
	return nil
}

// skipZeros moves past the zero bytes ahead, and returns their number.
func (in *input) skipZeros() (int64, error) {
	for start := in.position; ; {
		b, err := in.peek(max(in.buffer.Buffered(), 1))
		n := len(b) - len(bytes.TrimLeft(b, "\x00"))
		if n > 0 {
			err = in.advance(in.position + int64(n))
		}
		if n == 0 || err != nil {
			return in.position - start, err
		}
	}
}

// prefix parses the frame prefix that lies skip bytes ahead, in the archive
// that starts at base. It waits for no byte beyond the prefix.
func (in *input) prefix(skip int, base int64) (prefix, error) {
	for want := max(skip+1, min(in.buffer.Buffered(), skip+maxPrefix)); ; want++ {
		b, err := in.peek(want)
		if err != nil {
			return prefix{}, err
		}
		p, err := parsePrefix(b[min(skip, len(b)):], in.position+int64(skip)-base)
		if !errors.Is(err, errTruncated) || len(b) < want {
			return p, err
		}
	}
}

// seekFrame moves to the next valid prefix, or to the end of the input. It
// reports whether it found one.
func (in *input) seekFrame(base int64) (bool, error) {
	for {
		b, err := in.peek(max(in.buffer.Buffered(), 1))
		if len(b) == 0 {
			return false, err
		}
		n := 0
		for n < len(b) && !knownTag(b[n]) {
			n++
		}
		if n == 0 {
			if _, err := in.prefix(0, base); !errors.Is(err, errPrefix) && !errors.Is(err, errTruncated) {
				return err == nil, err
			}
			n = 1
		}
		if err := in.advance(in.position + int64(n)); err != nil {
			return false, err
		}
	}
}
