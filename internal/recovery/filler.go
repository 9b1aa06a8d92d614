package recovery

import (
	"io"
	"sync"
)

const (
	// sector is as little as a failed read costs: a page of the system's cache.
	sector = 4 << 10
	// fill starts no frame, and is no padding.
	fill = 0xff
)

// A filler turns a file's failed reads into wrong bytes, which are damage like any
// other. It does not try a sector again, since a failing disk takes long over each.
type filler struct {
	r    io.ReaderAt
	size int64

	mu    sync.Mutex
	bad   map[int64]error // by the sector's number
	first error
}

func (f *filler) ReadAt(p []byte, position int64) (int, error) {
	n, _, err := f.read(p, position)
	return n, err
}

// read is ReadAt, and also returns the first failure that it has filled in for.
func (f *filler) read(p []byte, position int64) (n int, failure, end error) {
	if position >= f.size {
		return 0, nil, io.EOF
	} else if int64(len(p)) > f.size-position {
		p, end = p[:f.size-position], io.EOF
	}
	if f.failure(position, position+int64(len(p))) == nil {
		got, err := f.r.ReadAt(p, position)
		if got == len(p) {
			return got, nil, end
		} else if err == io.EOF { // one that wraps it is a failure
			return got, nil, err
		}
		n = got
	}
	for n < len(p) {
		at := position + int64(n)
		piece := p[n:min(len(p), n+int(sector-at%sector))]
		err := f.failure(at, at+1)
		if err == nil {
			var got int
			if got, err = f.r.ReadAt(piece, at); got == len(piece) {
				err = nil
			} else if err == io.EOF { //nolint:errorlint // as above
				return n + got, failure, err
			}
		}
		if n += len(piece); err != nil {
			f.note(at, err)
			for i := range piece {
				piece[i] = fill
			}
			if failure == nil {
				failure = err
			}
		}
	}
	return n, failure, end
}

func (f *filler) note(position int64, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.first == nil {
		f.first, f.bad = err, map[int64]error{}
	}
	f.bad[position/sector] = err
}

// failure returns that of the first sector known to be bad between two positions.
func (f *filler) failure(from, to int64) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	for i := from / sector; f.first != nil && i*sector < to; i++ {
		if err := f.bad[i]; err != nil {
			return err
		}
	}
	return nil
}

func (f *filler) failed(from, to int64) bool { return f.failure(from, to) != nil }
