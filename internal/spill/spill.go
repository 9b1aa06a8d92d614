// Package spill keeps what outgrows memory in a temporary file.
//
// That may be the content of an encrypted archive, and a removed file stays on
// the disk. So every such file is enciphered, with a key that ends with it.
package spill

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"os"
)

const (
	keySize = 32
	// pieceSize is large beside a system call, and fits a processor's cache.
	pieceSize = 64 << 10
)

// A File is written at its end, and read anywhere. Calls of ReadAt may overlap.
type File struct {
	file  *os.File
	key   cipher.Block
	size  int64
	piece []byte
	err   error // sticks, so that no place is enciphered twice
}

// Create makes a file whose name starts with prefix.
func Create(prefix string) (*File, error) {
	secret := make([]byte, keySize)
	_, _ = rand.Read(secret) // it never fails
	key, err := aes.NewCipher(secret)
	if err != nil {
		return nil, err
	}
	file, err := os.CreateTemp("", prefix)
	if err != nil {
		return nil, err
	}
	// Where an open file can be removed, even a kill leaves nothing behind.
	_ = os.Remove(file.Name())
	return &File{file: file, key: key, piece: make([]byte, pieceSize)}, nil
}

// Name returns the name that the file had, for messages.
func (f *File) Name() string { return f.file.Name() }

// streamAt returns AES in counter mode, from offset on.
func (f *File) streamAt(offset int64) cipher.Stream {
	var block [aes.BlockSize]byte
	binary.BigEndian.PutUint64(block[8:], uint64(offset/aes.BlockSize))
	stream := cipher.NewCTR(f.key, block[:])
	passed := block[:offset%aes.BlockSize]
	stream.XORKeyStream(passed, passed)
	return stream
}

// Write appends p. After a failure, what came before can still be read.
func (f *File) Write(p []byte) (n int, err error) {
	stream := f.streamAt(f.size)
	for n < len(p) && f.err == nil {
		piece := f.piece[:min(len(p)-n, pieceSize)]
		stream.XORKeyStream(piece, p[n:n+len(piece)])
		var written int
		written, f.err = f.file.WriteAt(piece, f.size)
		n, f.size = n+written, f.size+int64(written)
	}
	return n, f.err
}

// ReadAt reads what was written.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	if n > 0 {
		f.streamAt(offset).XORKeyStream(p[:n], p[:n])
	}
	return n, err
}

// Close removes the file.
func (f *File) Close() error {
	err := f.file.Close()
	_ = os.Remove(f.file.Name()) // it is gone already, but on Windows
	return err
}
