package envelope

import (
	"crypto/cipher"
	"io"
	"slices"
)

// Restore returns a writer that turns the mended content of f into the very
// bytes that f once had, in w. So it needs no recipient's key, and loses none.
//
// It must be given nothing but the original content: other content under the
// same key and nonce would give both away.
func (f *File) Restore(w io.Writer) (io.WriteCloser, error) {
	nonce, key, err := f.payloadKey()
	if err != nil {
		return nil, err
	}
	start := func(w io.Writer) (io.WriteCloser, error) {
		_, err := w.Write(slices.Concat(f.header, nonce))
		return &restorer{out: w, key: key, chunk: make([]byte, 0, storedChunkSize)}, err
	}
	if f.form == Armored {
		return withArmor(w, start)
	}
	return start(w)
}

type restorer struct {
	out    io.Writer
	key    cipher.AEAD
	number int64
	chunk  []byte // held until it is known whether it is the last
	err    error
}

func (r *restorer) Write(p []byte) (n int, err error) {
	for n < len(p) && r.err == nil {
		if len(r.chunk) == ChunkSize {
			r.flush(false)
		}
		more := min(len(p)-n, ChunkSize-len(r.chunk))
		r.chunk, n = append(r.chunk, p[n:n+more]...), n+more
	}
	return n, r.err
}

func (r *restorer) flush(isLast bool) {
	_, r.err = r.out.Write(r.key.Seal(r.chunk[:0], chunkNonce(r.number, isLast), r.chunk, nil))
	r.chunk, r.number = r.chunk[:0], r.number+1
}

func (r *restorer) Close() error {
	if r.err == nil {
		r.flush(true)
	}
	return r.err
}
