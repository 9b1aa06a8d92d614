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
	s.plan()
	return &Stream{source: s, ctx: ctx, cancel: cancel, listOnly: r.options.ListOnly, err: errNoEntry}
}

// An entrySource serves entries of a Reader.
type entrySource struct {
	ctx     context.Context
	options *ReadOptions
	entries []*Entry // still to come
	turns   []int    // for each of those, the turn of its first block, or notQueued
	wanted  []*Block // the block of each turn
	queued  int      // how many turns have been queued or passed over
	queue   *queue[decoded]
	last    decoded
	links   linkedPieces

	entry  *Entry
	places []place // of entry, still to come
	turn   int     // of the first of those
}

// notQueued is the turn of an entry whose blocks are decoded when it is read.
const notQueued = -1

// plan lists the blocks to decode ahead. Most programs make a hard link without
// reading it, so that has none. A copy has those of its original once more, but
// not if it is small beside them: then they are better kept.
func (s *entrySource) plan() {
	var previous *Entry // the holder of the last file
	for _, e := range s.entries {
		holder, turn, room := e.holder(), notQueued, int64(0)
		if e.Kind == File {
			for _, p := range holder.places {
				room += int64(p.block.Size)
			}
		}
		switch {
		case e.Kind == HardLink && s.options.BareLinks, len(holder.places) == 0:
		case e.Kind == HardLink, holder == previous && len(holder.places) > 1 && holder.Size < room/2:
			s.links.expect(holder)
		default:
			previous, turn = holder, len(s.wanted)
			if turn > 0 && s.wanted[turn-1] == holder.places[0].block {
				turn--
			}
			s.wanted = s.wanted[:turn]
			for _, p := range holder.places {
				s.wanted = append(s.wanted, p.block)
			}
		}
		s.turns = append(s.turns, turn)
	}
}

// decoded is what a block's Decode returned.
type decoded struct {
	block   *Block
	turn    int
	content []byte
	err     error
}

func (s *entrySource) next() (*Header, error) {
	if len(s.entries) == 0 {
		return nil, io.EOF
	}
	s.entry, s.entries = s.entries[0], s.entries[1:]
	s.turn, s.turns = s.turns[0], s.turns[1:]
	s.places = s.entry.holder().places
	return new(s.entry.Header), nil
}

func (s *entrySource) piece() ([]byte, int64, error) {
	if len(s.places) == 0 {
		return nil, 0, cmp.Or(s.entry.holder().err, io.EOF)
	}
	p := s.places[0]
	s.places = s.places[1:]
	var content []byte
	var err error
	switch {
	case s.options.ListOnly || s.entry.Kind == HardLink && s.options.BareLinks:
	case s.turn != notQueued:
		if err = s.reach(s.turn); err == nil {
			content, err = p.cut(s.last.content, s.last.err)
		}
		s.turn++
	case p.block == s.last.block:
		content, err = p.cut(s.last.content, s.last.err)
	default:
		content, err = s.links.load(p)
	}
	return content, int64(p.piece().Size), err
}

// reach takes blocks from the queue until that of turn is the last, and keeps it full.
func (s *entrySource) reach(turn int) (err error) {
	s.queued = max(s.queued, turn) // the entries of any between were passed over
	for (s.last.block == nil || s.last.turn != turn) && err == nil {
		s.last = decoded{}
		for s.queued < len(s.wanted) && s.queue.HasRoom(s.wanted[s.queued].Memory()) && err == nil {
			next, turn := s.wanted[s.queued], s.queued
			s.queued++
			err = s.queue.Add(next.Memory(), func() (decoded, error) {
				content, err := next.Decode(s.ctx)
				return decoded{next, turn, content, err}, nil
			})
		}
		s.last, err = s.queue.Take()
	}
	return err
}

func (s *entrySource) close() error { return s.links.shelf.close() }
