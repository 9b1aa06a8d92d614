// Package pages makes large buffers cheaper to fill. The first write to each
// page of fresh memory traps to the kernel, and at the fast levels those traps
// take as long as the coding does.
package pages

import "unsafe"

// least is the size below which a system call is not worth making.
const least = 512 << 10

// Make is make for a buffer that is about to be filled.
func Make[T any](n int) []T {
	s := make([]T, n)
	Prepare(s)
	return s
}

// Prepare tells the system that all of s is about to be written. It does not
// change s.
func Prepare[T any](s []T) {
	if len(s) == 0 {
		return
	}
	if size := uintptr(len(s)) * unsafe.Sizeof(s[0]); size >= least {
		prepare(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
}
