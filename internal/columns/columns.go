// Package columns compresses a table that is laid out column by column, as one
// raw DEFLATE stream.
package columns

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/flate"
)

// minOwnCodes is the size of column that pays for Huffman codes of its own.
const minOwnCodes = 200

var deflaters = sync.Pool{New: func() any {
	w, _ := flate.NewWriter(nil, flate.BestCompression) // fails only for a bad level
	return w
}}

// Deflate returns the columns, one after another, as one stream.
func Deflate(columns ...[]byte) []byte {
	var out bytes.Buffer
	w := deflaters.Get().(*flate.Writer)
	defer deflaters.Put(w)
	w.Reset(&out)
	// Writes to a bytes.Buffer cannot fail.
	for i, column := range columns {
		_, _ = w.Write(column)
		if i+1 < len(columns) && len(column) >= minOwnCodes {
			_ = w.Flush()
		}
	}
	_ = w.Close()
	return out.Bytes()
}

// The errors of Inflate.
var (
	ErrLarge  = errors.New("the columns are too large")
	errStream = errors.New("the columns are not one DEFLATE stream")
)

// Inflate undoes Deflate, if that gives at most limit bytes.
func Inflate(deflated []byte, limit int) ([]byte, error) {
	in := bytes.NewReader(deflated)
	plain, err := io.ReadAll(io.LimitReader(flate.NewReader(in), int64(limit)+1))
	if len(plain) > limit {
		return nil, ErrLarge
	}
	if err != nil || in.Len() > 0 {
		return nil, errStream
	}
	return plain, nil
}
