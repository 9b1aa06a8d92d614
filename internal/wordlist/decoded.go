package wordlist

import "sync"

// Decoded returns what decode makes of f's model section. It calls decode once
// for each type T, however many goroutines ask, and keeps the result for as long
// as f lives. The codecs define such types, so this package cannot name them.
func Decoded[T any](f *File, decode func() (*T, error)) (*T, error) {
	once, _ := f.decoded.LoadOrStore((*T)(nil), sync.OnceValues(decode))
	return once.(func() (*T, error))()
}
