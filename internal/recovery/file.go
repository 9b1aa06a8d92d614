package recovery

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/frame"
)

// cached is how many mended groups a File holds: the readers of blocks that are
// decoded side by side may be on both sides of a border.
const cached = 2

// A File reads the archives in a file, in any order. Until Survey it gives them as
// they are, and from then on mended. Its ReadAt is safe for concurrent use.
type File struct {
	filled *filler
	stored int64 // the size of the file
	size   int64 // and once it is mended
	strict bool
	spans  []*span
	report func(*Damage)

	mu    sync.Mutex // for mending, and the cache
	cache []mendedSpan
}

// A span is a part, with its place among the mended bytes.
type span struct {
	at, size int64
	from     int64 // where the file has it, if it is not mended
	site     *site // nil if there is nothing to check it by
	state    atomic.Int32
}

// The states of a span that has a site.
const (
	unchecked = iota // each read is checked
	broken           // reads are of the mended group
	beyondMending
)

type mendedSpan struct {
	*span
	bytes []byte
}

// NewFile returns a File of the size bytes in r. Where a read of r fails, it gives
// other bytes, so that a scan for frames goes on after them.
func NewFile(r io.ReaderAt, size int64) *File {
	return &File{filled: &filler{r: r, size: size}, stored: size, size: size, spans: []*span{{size: size}}}
}

// Size returns the number of bytes that ReadAt gives.
func (f *File) Size() int64 { return f.size }

// EndIsMended reports whether the last bytes come from recovery data.
func (f *File) EndIsMended() bool {
	for _, s := range slices.Backward(f.spans) {
		if s.size > 0 {
			return s.state.Load() == broken
		}
	}
	return false
}

// Strict makes a read of what is neither readable nor mended fail, as corrupt.
func (f *File) Strict() { f.strict = true }

// ReadFail returns the first failure to read the file, if there has been one.
func (f *File) ReadFail() error {
	f.filled.mu.Lock()
	defer f.filled.mu.Unlock()
	return f.filled.first
}

// Survey finds the groups, and the damage that has moved or hidden any frame. Damage
// to a payload is found when that is read, so ReadAt calls report too. If the file
// is listed, all its heads and extensions are known to be sound.
func (f *File) Survey(ctx context.Context, listed bool, report func(*Damage)) error {
	w := walker{care: sampling, report: report, unreadable: f.filled.failed}
	if w.In = frame.NewFile(cancellable{ctx, f.filled}, f.stored); listed {
		w.care = skimming
	}
	f.spans, f.size, f.report = nil, 0, report
	for w.state != finished && w.In.Err() == nil {
		w.step()
		for _, p := range w.parts {
			f.add(p)
		}
		w.parts = nil
	}
	return w.In.Err()
}

func (f *File) add(p part) {
	s := &span{at: f.size, from: p.from, size: max(min(p.to, f.stored)-p.from, 0), site: p.site}
	if p.mended != nil {
		s.size = int64(len(p.mended))
		s.state.Store(broken)
		f.remember(s, p.mended)
	}
	f.size += s.size
	if n := len(f.spans) - 1; n >= 0 && s.site == nil && f.spans[n].site == nil && f.spans[n].from+f.spans[n].size == s.from {
		f.spans[n].size += s.size
	} else {
		f.spans = append(f.spans, s)
	}
}

func (f *File) remember(s *span, b []byte) {
	f.cache = slices.Insert(f.cache[:min(len(f.cache), cached-1)], 0, mendedSpan{s, b})
}

// ReadAt implements io.ReaderAt.
func (f *File) ReadAt(p []byte, at int64) (n int, err error) {
	if at < 0 {
		return 0, fs.ErrInvalid
	}
	i := sort.Search(len(f.spans), func(i int) bool { return f.spans[i].at+f.spans[i].size > at })
	for ; n < len(p) && err == nil; i++ {
		if i == len(f.spans) {
			return n, io.EOF
		}
		s := f.spans[i]
		skip := at + int64(n) - s.at
		var more int
		more, err = f.read(s, p[n:][:min(int64(len(p)-n), s.size-skip)], skip)
		n += more
	}
	return n, err
}

// read fills p with the bytes of s after the first skip.
func (f *File) read(s *span, p []byte, skip int64) (int, error) {
	if s.state.Load() != broken {
		n, failure, err := f.filled.read(p, s.from+skip)
		if s.site == nil || s.state.Load() == beyondMending || err != nil || failure == nil && f.isSound(s, p, skip) {
			if failure != nil && f.strict {
				return 0, unreadable(failure)
			}
			return n, err
		}
	}
	mended, err := f.mend(s)
	if err != nil {
		return 0, err
	} else if mended == nil {
		return f.read(s, p, skip)
	}
	return copy(p, mended[skip:]), nil
}

func unreadable(failure error) error {
	if errors.Is(failure, fault.ErrCorrupt) {
		return failure
	} else if e, ok := errors.AsType[*fs.PathError](failure); ok {
		failure = e.Err
	}
	return fmt.Errorf("%w: a read failed: %w", fault.ErrCorrupt, failure)
}

// isSound checks the shards of the stretch that p, which is at skip, has a part of.
func (f *File) isSound(s *span, p []byte, skip int64) bool {
	size := int64(s.site.shard)
	for from := skip - skip%size; from < min(skip+int64(len(p)), s.site.size); from += size {
		var shard []byte
		if to := min(from+size, s.site.size); from >= skip && to <= skip+int64(len(p)) {
			shard = p[from-skip : to-skip]
		} else {
			shard = make([]byte, to-from)
			_, _ = f.filled.ReadAt(shard, s.from+from) // the sum tells
		}
		if frame.Extend(0, shard) != s.site.sums[from/size] {
			return false
		}
	}
	return true
}

// mend returns the bytes of s, or nil if it is beyond mending.
func (f *File) mend(s *span) ([]byte, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if i := slices.IndexFunc(f.cache, func(c mendedSpan) bool { return c.span == s }); i >= 0 {
		return f.cache[i].bytes, nil
	}
	state := s.state.Load()
	if state == beyondMending {
		return nil, nil
	}
	f.cache = slices.Delete(f.cache, min(len(f.cache), cached-1), len(f.cache))
	in := frame.NewFile(f.filled, f.stored)
	r := s.site.mend(in)
	switch {
	case r.Err != nil && state == broken: // the file has got worse since
		return nil, &r.Damage
	case r.Err != nil:
		s.state.Store(beyondMending)
	default:
		r.Position = s.from + int64(agreeing(in, s.from, r.bytes))
		s.state.Store(broken)
		f.remember(s, r.bytes)
	}
	if state == unchecked {
		f.report(&r.Damage)
	}
	return r.bytes, nil
}
