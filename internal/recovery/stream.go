package recovery

import (
	"cmp"
	"context"
	"io"

	"github.com/tarc-project/tarc/internal/frame"
)

// A stream reads the parts of a walker, one after another.
type stream struct{ walker }

// NewReader returns a reader of the archives in r, mended where their recovery data
// allows, and otherwise as they are. It hands on each sound frame at once, and holds
// a group. Its Read calls report, for damage to archives that have recovery data.
func NewReader(r io.Reader, report func(*Damage)) io.Reader {
	return newStream(frame.NewPipe(r), reading, report)
}

func newStream(in frame.Input, c care, report func(*Damage)) *stream {
	s := &stream{walker{care: c, report: report, unreadable: func(int64, int64) bool { return false }}}
	s.In = in
	return s
}

func (s *stream) Read(p []byte) (n int, err error) {
	for n == 0 && len(p) > 0 {
		if len(s.parts) == 0 {
			if s.state == finished {
				return 0, cmp.Or(s.In.Err(), io.EOF)
			}
			s.In.Forget(s.start)
			s.step()
			continue
		}
		part := &s.parts[0]
		if part.site != nil {
			n = copy(p, part.mended)
			part.mended = part.mended[n:]
		} else if part.from < part.to {
			s.In.Forget(min(part.from, s.start))
			n = copy(p, frame.Some(s.In, part.from, min(part.to-part.from, int64(len(p)))))
			part.from += int64(n)
		}
		if n == 0 {
			part.mended, s.parts = nil, s.parts[1:]
		}
	}
	return n, nil
}

// An Outcome says what a repair has met.
type Outcome struct {
	Damage   []*Damage // mendable or not
	Guarded  bool      // some of the input has recovery data
	ReadFail error     // the first read of a file that failed
}

// Damaged reports whether the input is not good as it is.
func (o *Outcome) Damaged() bool { return len(o.Damage) > 0 || o.ReadFail != nil }

// Repair writes the archives in f to w, as they were written. Every byte is checked
// first, and what is mended is proven by its hash. After damage that cannot be mended
// it writes no more, but goes on to find the rest, and returns the first.
func (f *File) Repair(ctx context.Context, w io.Writer) (Outcome, error) {
	// It is read once, as a pipe is: a failing disk may not give the same bytes twice.
	s := newStream(frame.NewPipe(io.NewSectionReader(cancellable{ctx, f.filled}, 0, f.stored)), proving, nil)
	s.unreadable = f.filled.failed
	o, err := s.repair(ctx, w)
	o.ReadFail = f.ReadFail()
	return o, err
}

// RepairStream is [File.Repair] for a pipe.
func RepairStream(ctx context.Context, w io.Writer, r io.Reader) (Outcome, error) {
	return newStream(frame.NewPipe(r), proving, nil).repair(ctx, w)
}

func (s *stream) repair(ctx context.Context, w io.Writer) (o Outcome, err error) {
	var failure error
	s.report = func(d *Damage) {
		if o.Damage = append(o.Damage, d); d.Err != nil && failure == nil {
			failure = d
		}
	}
	buffer := make([]byte, rollStep)
	for err == nil && (failure == nil || s.state != finished) {
		var n int
		n, err = s.Read(buffer)
		if n > 0 && failure == nil {
			_, err = w.Write(buffer[:n])
		}
		o.Guarded = o.Guarded || s.state == guarded || s.previous != nil
		err = cmp.Or(ctx.Err(), err)
	}
	if err == io.EOF { //nolint:errorlint // one that wraps it is the input's own
		err = nil
	}
	return o, cmp.Or(err, s.In.Err(), failure)
}

// A cancellable is a file whose reads fail once a context has ended.
type cancellable struct {
	ctx context.Context
	r   io.ReaderAt
}

func (c cancellable) ReadAt(p []byte, position int64) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.ReadAt(p, position)
}
