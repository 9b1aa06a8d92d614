package tarc

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"sort"
)

// An Entry is a file, a folder or a link in a [Reader].
type Entry struct {
	Header

	reader   *Reader
	number   int     // its place in the Reader's Entries
	file     *Entry  // of a hard link
	original *Entry  // of a copy
	places   []place // its pieces that have content
	err      error   // why its content does not end with the last of them
}

// A place names one of a block's pieces.
type place struct {
	block *Block
	index int
}

func (p place) piece() *Piece { return &p.block.Pieces[p.index] }

// cut returns the piece's part of what Decode returned, and the error only if
// it reaches into the piece.
func (p place) cut(content []byte, err error) ([]byte, error) {
	piece := p.piece()
	if end := piece.Start + piece.Size; end <= len(content) {
		return content[piece.Start:end:end], nil
	}
	return content[min(piece.Start, len(content)):], err
}

// load returns the piece's content, by way of the Reader's cache.
func (p place) load() ([]byte, error) {
	r := p.block.reader
	return p.cut(r.cache.get(p.block, func() ([]byte, error) { return p.block.Decode(r.ctx) }))
}

// File returns for a hard link the entry of its file, and otherwise, or if that
// file is lost, e itself.
func (e *Entry) File() *Entry { return cmp.Or(e.file, e) }

// Open returns the entry's content, whatever its name is. That of a hard link
// is its file's, and folders and symbolic links have none. The Reader keeps
// the blocks it decoded last, so that small files do not each pay for theirs.
func (e *Entry) Open() (io.ReadSeekCloser, error) {
	if err := e.reader.ctx.Err(); err != nil {
		return nil, err
	}
	return &content{file: e.holder()}, nil
}

// A content reads a file. It holds on to the piece it is in.
type content struct {
	file     *Entry
	position int64
	rest     []byte // what the current piece has from position on
	closed   bool
}

// at returns the file's bytes from offset to the end of a piece, or an error.
func (c *content) at(offset int64) ([]byte, error) {
	if c.closed {
		return nil, fs.ErrClosed
	}
	if err := c.file.reader.ctx.Err(); err != nil {
		return nil, err
	}
	if offset >= c.file.Size {
		return nil, cmp.Or(c.file.err, io.EOF)
	}
	places := c.file.places
	p := places[sort.Search(len(places), func(i int) bool { return places[i].piece().Offset > offset })-1]
	b, err := p.load()
	if skip := offset - p.piece().Offset; skip < int64(len(b)) {
		return b[skip:], nil
	}
	return nil, err
}

func (c *content) Read(p []byte) (n int, err error) {
	if len(c.rest) == 0 {
		if c.rest, err = c.at(c.position); err != nil {
			return 0, err
		}
	}
	n = copy(p, c.rest)
	c.rest, c.position = c.rest[n:], c.position+int64(n)
	return n, nil
}

var errOffset = errors.New("the offset is negative")

func (c *content) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < 0 {
		return 0, errOffset
	}
	for n < len(p) && err == nil {
		var b []byte
		b, err = c.at(offset + int64(n))
		n += copy(p[n:], b)
	}
	return n, err
}

func (c *content) Seek(offset int64, whence int) (int64, error) {
	switch {
	case c.closed:
		return 0, fs.ErrClosed
	case whence == io.SeekCurrent:
		offset += c.position
	case whence == io.SeekEnd && c.file.err != nil:
		return 0, c.file.err
	case whence == io.SeekEnd:
		offset += c.file.Size
	case whence != io.SeekStart:
		return 0, fs.ErrInvalid
	}
	if offset < 0 {
		return 0, errOffset
	}
	c.position, c.rest = offset, nil
	return offset, nil
}

func (c *content) Close() error {
	c.closed, c.rest = true, nil
	return nil
}
