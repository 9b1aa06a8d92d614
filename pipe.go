package tarc

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/pages"
)

// NewStream returns a Stream that reads r front to back, without seeking or
// needing the index. It reads archives that were joined end to end as one, and
// hands out what a Writer flushed as soon as it arrives. A missing dictionary,
// an unknown codec or a block over the memory limit is a final error of Next.
//
// NewStream reads the first bytes of r, and fails if they are not those of an
// archive. From then on another goroutine reads ahead, up to the end of r.
func NewStream(ctx context.Context, r io.Reader, o ReadOptions) (*Stream, error) {
	if err := cmp.Or(o.complete(), ctx.Err()); err != nil {
		return nil, err
	}
	scanner, err := format.NewScanner(r)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	arrivals := newQueue[arrival](ctx, o.Threads, o.MaxMemory)
	go (&feeder{ctx: ctx, options: &o, scanner: scanner, queue: arrivals}).feed()
	s := &pipeSource{queue: arrivals, links: links{bare: o.BareLinks || o.ListOnly, maxMemory: o.MaxMemory}}
	s.originals.store.bare = o.ListOnly
	return &Stream{source: s, ctx: ctx, cancel: cancel, listOnly: o.ListOnly, err: errNoEntry}, nil
}

// An arrival is a chunk from a pipe, or the damage found in place of one.
type arrival struct {
	damage  *format.DamageError
	archive int
	records []format.Record
	content []byte // nil if err is set, or when only listing
	err     error  // why the content is lost
}

// A feeder reads chunks from a pipe and queues their decoding.
type feeder struct {
	ctx     context.Context
	options *ReadOptions
	scanner *format.Scanner
	queue   *queue[arrival]

	// The current block.
	unpacker *unpacker // nil once its model is lost
	size     int
}

func (f *feeder) feed() {
	defer f.queue.End()
	var err error
	for err == nil {
		err = f.step()
	}
	// If this fails, the taker sees the context's error for itself.
	_ = f.queue.Add(0, func() (arrival, error) { return arrival{}, err })
}

func (f *feeder) send(weight int64, a arrival) error {
	return f.queue.Add(weight, func() (arrival, error) { return a, nil })
}

func isDamage(err error) bool { return errors.Is(err, ErrCorrupt) || errors.Is(err, ErrTruncated) }

// step queues one arrival, or returns the error that ends the stream.
func (f *feeder) step() error {
	c, err := f.scanner.Next()
	if d, ok := errors.AsType[*format.DamageError](err); ok {
		f.unpacker = nil
		return f.send(0, arrival{damage: d})
	} else if err != nil {
		return err
	}
	a, size := arrival{archive: c.Archive, records: c.Records}, c.Size()
	var weight int64
	for i := range c.Records {
		weight += costOf(&c.Records[i])
	}
	if size == 0 || f.options.ListOnly {
		return f.send(weight, a)
	}
	need, payload, err := f.prepare(c)
	u := f.unpacker
	decode := func() (arrival, error) {
		content := pages.Make[byte](size)
		if a.err = u.unpack(f.ctx, content, c, payload); a.err == nil {
			a.content = content
		}
		return a, nil
	}
	switch {
	case isDamage(err):
		a.err = err
	case err != nil:
		return err
	case c.Role == format.Whole:
		return f.queue.Add(weight+need, decode)
	default:
		// Each chunk of a live block needs the model that the one before left.
		a, _ = decode()
	}
	if a.err != nil {
		f.unpacker = nil
	}
	return f.send(weight+int64(size), a)
}

// prepare sets up the unpacker for a chunk that has content, and returns the
// memory that its block needs so far, and its payload.
func (f *feeder) prepare(c *format.Chunk) (need int64, payload []byte, err error) {
	if c.Role != format.Next {
		f.unpacker, f.size = new(unpacker), 0
		if f.unpacker.method, err = methodOf(c); err != nil {
			return 0, nil, err
		}
	} else if f.unpacker == nil {
		return 0, nil, errLostModel
	}
	f.size += c.Size()
	need = blockMemory(f.unpacker.method, f.size, int64(c.Payload.Size))
	if f.unpacker.dictionary, err = f.options.admit(f.unpacker.method, need); err != nil {
		return 0, nil, err
	}
	payload, err = f.scanner.Payload()
	return need, payload, err
}

// A pipeSource serves the entries that a feeder finds.
type pipeSource struct {
	queue     *queue[arrival]
	current   arrival // less the pieces that were served
	final     error
	links     links
	originals originals
	name      string // of the last entry

	open     bool      // the current entry has pieces to come
	keeping  *keptFile // where they are kept, if it is Linked
	original *keptFile // and if it is an original
	replay   *replay   // its content, if it is a hard link or a copy
}

// advance waits until the current arrival has a record or is damage.
func (s *pipeSource) advance() error {
	if s.final == nil && len(s.current.records) == 0 && s.current.damage == nil {
		archive := s.current.archive
		s.current = arrival{}
		if s.current, s.final = s.queue.Take(); s.current.damage != nil {
			s.current.archive, s.originals.file = archive, nil
		} else if s.current.archive != archive {
			s.links.forget()
			s.originals.file = nil
		}
	}
	return s.final
}

func (s *pipeSource) next() (*Header, error) {
	for s.replay = nil; ; {
		for s.open {
			_, _, _ = s.piece() // what is passed over costs nobody
		}
		if err := s.advance(); err != nil {
			return nil, err
		}
		if d := s.current.damage; d != nil {
			s.current.damage = nil
			return nil, &DamageError{Offset: d.Offset, After: s.name, Err: d.Err}
		}
		s.open, s.keeping, s.original = true, nil, nil
		if r := &s.current.records[0]; !r.Continued {
			return s.begin(r)
		}
	}
}

func (s *pipeSource) begin(r *format.Record) (_ *Header, err error) {
	h := headerOf(r)
	s.name = h.Name
	if r.More {
		h.Size = -1
	}
	if h.Linked {
		if s.keeping, err = s.links.start(h.Name); err != nil {
			return nil, err
		}
	} else if h.Kind == HardLink {
		s.replay = s.links.replay(h.Link)
	}
	switch r.Kind {
	case File:
		s.original = s.originals.start(r)
	case format.Copy:
		if s.replay = s.originals.replay(); h.Linked {
			s.links.addAll(s.keeping, s.originals.replay())
		}
	}
	if s.replay != nil {
		h.Size = s.replay.file.size
	}
	return &h, nil
}

func (s *pipeSource) piece() ([]byte, int64, error) {
	if s.replay != nil {
		return s.replay.piece()
	}
	if !s.open {
		return nil, 0, io.EOF
	}
	content, size, err := s.take()
	if s.keeping != nil {
		s.links.add(s.keeping, content, size, err)
	}
	if s.original != nil {
		s.originals.store.add(s.original, content, size, err)
	}
	return content, size, err
}

// take takes the next piece of the open entry off the current arrival.
func (s *pipeSource) take() (content []byte, size int64, err error) {
	s.open = false
	if err := s.advance(); err != nil {
		return nil, 0, err
	}
	a := &s.current
	if a.damage != nil {
		return nil, 0, lostRest(a.damage.Err)
	}
	r := &a.records[0]
	a.records, s.open = a.records[1:], r.More
	if a.content != nil {
		content, a.content = a.content[:r.Size:r.Size], a.content[r.Size:]
	}
	if r.Size > 0 {
		err = a.err
	}
	return content, int64(r.Size), err
}

func (s *pipeSource) close() error {
	s.links.forget()
	return errors.Join(s.links.shelf.close(), s.originals.store.shelf.close())
}
