// Package nocopy changes the type of text that will not be written to again.
// The word model looks up and compares millions of words, some from a block's
// bytes and some from a dictionary's strings, and cannot afford to copy them.
package nocopy

import "unsafe"

// String returns a string that shares b's memory.
func String(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// Bytes returns a slice that shares s's memory, and must not be written to.
func Bytes(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }
