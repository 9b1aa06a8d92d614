package tarc

import (
	"cmp"
	"context"
	"errors"
	"io"
)

var (
	errListOnly = errors.New("a stream that only lists has no content")
	errNoEntry  = errors.New("the stream has no entry yet: call Next first")
)

// A Stream reads entries in order, in the manner of archive/tar's Reader, and
// decodes the blocks ahead of them in parallel. It comes from [NewStream] or
// [Reader.Stream], and must be closed. It is not safe for concurrent use.
type Stream struct {
	source   source
	ctx      context.Context
	cancel   context.CancelFunc
	listOnly bool
	final    error // what ends the stream

	// The current entry.
	rest []byte // of its current piece
	size int64  // of its pieces so far
	err  error  // what follows rest
}

// A source is where a Stream gets entries from.
type source interface {
	// next is Stream.Next.
	next() (*Header, error)
	// piece returns more of the current entry's content, and io.EOF after all
	// of it. Content may come with an error. When only listing it gives sizes.
	piece() (content []byte, size int64, err error)
	close() error
}

// Next moves to the next entry, and returns io.EOF after the last. After a
// [*DamageError] it can be called again, and goes on beyond the damage. Any
// other error is final. Until Next succeeds, reading returns its error.
func (s *Stream) Next() (*Header, error) {
	s.final = cmp.Or(s.final, s.ctx.Err())
	if s.rest, s.size, s.err = nil, 0, s.final; s.final != nil {
		return nil, s.final
	}
	h, err := s.source.next()
	if _, ok := err.(*DamageError); !ok { //nolint:errorlint // one that the input's error wraps is another archive's
		s.final = err
	}
	s.err = err
	return h, err
}

// fill waits for content or an error.
func (s *Stream) fill() {
	for len(s.rest) == 0 && s.err == nil {
		if s.err = s.ctx.Err(); s.err == nil {
			var size int64
			s.rest, size, s.err = s.source.piece()
			s.size += size
		}
	}
}

// Read reads the content of the current entry, which for a hard link is that
// of its file. It hands out only bytes that have been checked. An error in the
// content costs this entry alone: Next goes on to the one after it.
func (s *Stream) Read(p []byte) (int, error) {
	if s.listOnly {
		return 0, errListOnly
	}
	if s.fill(); len(s.rest) == 0 {
		return 0, s.err
	}
	n := copy(p, s.rest)
	s.rest = s.rest[n:]
	return n, nil
}

// WriteTo writes the rest of the current entry's content to w, each piece as
// soon as it is checked.
func (s *Stream) WriteTo(w io.Writer) (written int64, err error) {
	if s.listOnly {
		return 0, errListOnly
	}
	for s.fill(); len(s.rest) > 0; s.fill() {
		n, err := w.Write(s.rest)
		s.rest, written = s.rest[n:], written+int64(n)
		if err == nil && len(s.rest) > 0 {
			err = io.ErrShortWrite
		}
		if err != nil {
			return written, err
		}
	}
	return written, s.failure()
}

// Skip passes over the rest of the current entry. It returns the entry's whole
// size, and the error that reading it would have met.
func (s *Stream) Skip() (int64, error) {
	for s.rest = nil; s.err == nil; s.rest = nil {
		s.fill()
	}
	return s.size, s.failure()
}

func (s *Stream) failure() error {
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// Close stops the decoding and removes any temporary file. It does not close
// the input, nor wait for a read from it that is under way.
func (s *Stream) Close() error {
	s.cancel()
	s.rest, s.err, s.final = nil, errClosed, errClosed
	return s.source.close()
}

// Stream returns a Stream of the entries that keep chooses, or of all if keep
// is nil. It reads only the blocks that hold them. Its Next does not report
// again the damage that NewReader did.
func (r *Reader) Stream(keep func(*Entry) bool) *Stream {
	ctx, cancel := context.WithCancel(r.ctx)
	s := &entrySource{
		ctx: ctx, options: &r.options, entries: r.choose(keep),
		queue: newQueue[decoded](ctx, r.options.Threads, r.options.MaxMemory),
	}
	for _, e := range s.entries {
		if e.Kind == HardLink && !r.options.BareLinks {
			s.links.expect(e.File())
		}
		for _, p := range e.places {
			if n := len(s.wanted); n == 0 || s.wanted[n-1] != p.block {
				s.wanted = append(s.wanted, p.block)
			}
		}
	}
	return &Stream{source: s, ctx: ctx, cancel: cancel, listOnly: r.options.ListOnly, err: errNoEntry}
}

// An entrySource serves entries of a Reader.
type entrySource struct {
	ctx     context.Context
	options *ReadOptions
	entries []*Entry // still to come
	wanted  []*Block // still to be queued
	queue   *queue[decoded]
	last    decoded
	links   linkedPieces

	entry  *Entry
	places []place // of entry, still to come
}

// decoded is what a block's Decode returned.
type decoded struct {
	block   *Block
	content []byte
	err     error
}

func (s *entrySource) next() (*Header, error) {
	if len(s.entries) == 0 {
		return nil, io.EOF
	}
	s.entry, s.entries = s.entries[0], s.entries[1:]
	s.places = s.entry.File().places
	return new(s.entry.Header), nil
}

func (s *entrySource) piece() ([]byte, int64, error) {
	isLink := s.entry.Kind == HardLink
	if len(s.places) == 0 {
		return nil, 0, cmp.Or(s.entry.File().err, io.EOF)
	}
	p := s.places[0]
	s.places = s.places[1:]
	var content []byte
	var err error
	switch {
	case s.options.ListOnly || isLink && s.options.BareLinks:
	case isLink && p.block != s.last.block:
		// Most programs make a link without reading it, so it is not queued.
		content, err = s.links.load(p)
	default:
		if err = s.reach(p.block); err == nil {
			content, err = p.cut(s.last.content, s.last.err)
		}
	}
	return content, int64(p.piece().Size), err
}

// reach takes blocks from the queue until b is the last, and keeps it full.
func (s *entrySource) reach(b *Block) (err error) {
	for len(s.wanted) > 0 && s.wanted[0].Offset < b.Offset {
		s.wanted = s.wanted[1:] // their entries were passed over
	}
	for s.last.block != b && err == nil {
		s.last = decoded{}
		for len(s.wanted) > 0 && s.queue.HasRoom(s.wanted[0].Memory()) && err == nil {
			next := s.wanted[0]
			s.wanted = s.wanted[1:]
			err = s.queue.Add(next.Memory(), func() (decoded, error) {
				content, err := next.Decode(s.ctx)
				return decoded{next, content, err}, nil
			})
		}
		s.last, err = s.queue.Take()
	}
	return err
}

func (s *entrySource) close() error { return s.links.shelf.close() }
