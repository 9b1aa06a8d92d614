package envelope

import (
	"cmp"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/binary"
	"io"

	"golang.org/x/crypto/chacha20poly1305"

	"github.com/tarc-project/tarc/internal/fault"
)

// Package age gives no access at all to a file whose last chunk is damaged or
// missing. For such a file alone, the chunks are opened here, as the section
// "Payload" of age's specification says. Each is still authenticated.

const (
	nonceSize       = 16
	storedChunkSize = ChunkSize + chacha20poly1305.Overhead
)

// payloadKey returns the nonce that follows the header, and the key of the chunks.
func (f *File) payloadKey() (nonce []byte, _ cipher.AEAD, _ error) {
	nonce = make([]byte, nonceSize)
	if n, err := f.stored.ReadAt(nonce, int64(len(f.header))); n < nonceSize {
		return nil, nil, damaged("its age header", err)
	}
	key, err := hkdf.Key(sha256.New, f.access.fileKey, nonce, "payload", chacha20poly1305.KeySize)
	if err != nil {
		return nil, nil, err
	}
	aead, err := chacha20poly1305.New(key)
	return nonce, aead, err
}

func chunkNonce(number int64, isLast bool) []byte {
	nonce := binary.BigEndian.AppendUint64(make([]byte, 3, chacha20poly1305.NonceSize), uint64(number))
	if isLast {
		return append(nonce, 1)
	}
	return append(nonce, 0)
}

// salvage makes what is left of f readable.
func (f *File) salvage() error {
	_, key, err := f.payloadKey()
	if err != nil {
		return cmp.Or(f.Damage, err)
	}
	f.Damage = cmp.Or(f.Damage, fault.Corrupt("the end of the encrypted file is damaged or missing"))
	start := int64(len(f.header) + nonceSize)
	whole, rest := (f.stored.Size()-start)/storedChunkSize, (f.stored.Size()-start)%storedChunkSize
	f.size = whole*ChunkSize + max(rest-chacha20poly1305.Overhead, 0)
	f.decrypt = func(p []byte, offset int64) error {
		number, stored := offset/ChunkSize, make([]byte, len(p)+chacha20poly1305.Overhead)
		_, err := io.ReadFull(io.NewSectionReader(f.stored, start+number*storedChunkSize, storedChunkSize), stored)
		if err != nil {
			return err
		}
		if _, err = key.Open(p[:0], chunkNonce(number, false), stored, nil); err != nil {
			_, err = key.Open(p[:0], chunkNonce(number, true), stored, nil)
		}
		return err
	}
	return nil
}
