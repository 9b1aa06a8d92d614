package pages

import (
	"os"
	"syscall"
	"unsafe"
)

// populateWrite is MADV_POPULATE_WRITE, which maps many pages in one call.
const populateWrite = 23

// prepare only hints, so it ignores the errors of kernels that lack either call.
func prepare(b []byte) {
	b = b[-uintptr(unsafe.Pointer(&b[0]))%uintptr(os.Getpagesize()):]
	_ = syscall.Madvise(b, syscall.MADV_HUGEPAGE)
	_ = syscall.Madvise(b, populateWrite)
}
