package frame

import (
	"bytes"
	"io"
	"iter"
)

// An Input is a file or a pipe, read by position. It is not safe for concurrent use.
type Input interface {
	// Peek returns n bytes or more from position on, and fewer only at the end of
	// the input, after an error, or before Oldest. They last until the next call.
	Peek(position int64, n int) []byte
	// Forget says that nothing before position will be asked for again.
	Forget(position int64)
	// Oldest returns the first position that can still be read.
	Oldest() int64
	// Size returns the number of bytes in a file, or read from a pipe so far.
	Size() int64
	// Holds reports whether looking ahead takes memory, as in a pipe.
	Holds() bool
	// Err returns the error, other than io.EOF, that has cut a Peek short.
	Err() error
}

const (
	// page is as much as a pipe holds.
	page = 64 << 10
	// minRead is small, so that reading heads takes in little of the payloads.
	minRead = 256
	// sparePages are kept for reuse: enough for the blocks of a text.
	sparePages = 128
	// maxEmptyReads is as in package bufio.
	maxEmptyReads = 100
)

// Pieces yields the bytes from one position up to another, or to the end of in.
func Pieces(in Input, from, to int64) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for from < to {
			b := Some(in, from, to-from)
			if len(b) == 0 || !yield(b) {
				return
			}
			from += int64(len(b))
		}
	}
}

// Some returns up to n bytes from position on, and waits for only one of them.
func Some(in Input, position, n int64) []byte {
	want := 1
	if !in.Holds() {
		want = int(min(n, page))
	}
	b := in.Peek(position, want)
	return b[:min(int64(len(b)), n)]
}

// AppendRange appends what Pieces would yield.
func AppendRange(dst []byte, in Input, from, to int64) []byte {
	for piece := range Pieces(in, from, to) {
		dst = append(dst, piece...)
	}
	return dst
}

// SkipZeros returns the position, up to limit, of the first byte that is not zero.
func SkipZeros(in Input, position, limit int64) int64 {
	for position < limit {
		b := in.Peek(position, 1)
		if len(b) > 0 && b[0] == 0 {
			b = Some(in, position, limit-position)
		}
		zeros := len(b) - len(bytes.TrimLeft(b, "\x00"))
		if zeros == 0 {
			break
		}
		position += int64(zeros)
	}
	return position
}

// EndsAt reports whether the input has no byte at position.
func EndsAt(in Input, position int64) bool { return len(in.Peek(position, 1)) == 0 }

type file struct {
	r      io.ReaderAt
	size   int64
	start  int64 // of buffer
	buffer []byte
	err    error
}

// NewFile returns an Input of the size bytes in r.
func NewFile(r io.ReaderAt, size int64) Input { return &file{r: r, size: max(size, 0)} }

func (f *file) Peek(position int64, n int) []byte {
	if position < 0 || position >= f.size {
		return nil
	}
	n = int(min(int64(n), f.size-position))
	if position >= f.start && position+int64(n) <= f.start+int64(len(f.buffer)) {
		return f.buffer[position-f.start:]
	} else if f.err != nil {
		return nil
	}
	size := int(min(int64(max(n, minRead)), f.size-position))
	if size > cap(f.buffer) {
		f.buffer = make([]byte, size)
	}
	got, err := f.r.ReadAt(f.buffer[:size], position)
	if got < n && err != io.EOF { // one that wraps it is the input's own
		f.err = err
	}
	f.start, f.buffer = position, f.buffer[:got]
	return f.buffer
}

func (f *file) Forget(int64)  {}
func (f *file) Oldest() int64 { return 0 }
func (f *file) Size() int64   { return f.size }
func (f *file) Holds() bool   { return false }
func (f *file) Err() error    { return f.err }

type pipe struct {
	r      io.Reader
	pages  [][]byte // all but the last are full
	start  int64    // of the first
	size   int64
	oldest int64
	spare  [][]byte
	joined []byte // what a Peek needs of several pages
	ended  error  // why r has no more
	err    error  // the same, once a Peek has come that far
}

// NewPipe returns an Input that holds what it reads from r, until told to forget.
func NewPipe(r io.Reader) Input { return &pipe{r: r} }

func (p *pipe) Peek(position int64, n int) []byte {
	if position < p.oldest {
		return nil
	}
	for empty := 0; p.size < position+int64(n); {
		if p.ended != nil {
			if p.ended != io.EOF { //nolint:errorlint // one that wraps it is the input's own
				p.err = p.ended
			}
			break
		}
		if empty++; p.fill() > 0 {
			empty = 0
		} else if empty == maxEmptyReads && p.ended == nil {
			p.ended = io.ErrNoProgress
		}
	}
	if position >= p.size {
		return nil
	}
	i := int((position - p.start) / page)
	b := p.pages[i][(position-p.start)%page:]
	if len(b) >= n {
		return b
	}
	p.joined = append(p.joined[:0], b...)
	for _, next := range p.pages[i+1:] {
		if p.joined = append(p.joined, next[:min(len(next), n-len(p.joined))]...); len(p.joined) == n {
			break
		}
	}
	return p.joined
}

// fill reads once, and returns how much it got.
func (p *pipe) fill() (n int) {
	p.Forget(p.oldest)
	if p.size == p.start+int64(len(p.pages))*page {
		if last := len(p.spare) - 1; last >= 0 {
			p.pages, p.spare = append(p.pages, p.spare[last][:0]), p.spare[:last]
		} else {
			p.pages = append(p.pages, make([]byte, 0, page))
		}
	}
	last := &p.pages[len(p.pages)-1]
	n, p.ended = p.r.Read((*last)[len(*last):page])
	*last, p.size = (*last)[:len(*last)+n], p.size+int64(n)
	return n
}

func (p *pipe) Forget(position int64) {
	p.oldest = max(p.oldest, position)
	for p.start+page <= min(p.oldest, p.size) {
		if len(p.spare) < sparePages {
			p.spare = append(p.spare, p.pages[0])
		}
		p.pages[0], p.pages, p.start = nil, p.pages[1:], p.start+page
	}
}

func (p *pipe) Oldest() int64 { return p.oldest }
func (p *pipe) Size() int64   { return p.size }
func (p *pipe) Holds() bool   { return true }
func (p *pipe) Err() error    { return p.err }
