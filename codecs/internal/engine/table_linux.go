package engine

import (
	"syscall"
	"unsafe"
)

const hugePage = 2 << 20

// NewTable maps large tables in huge pages, since nearly every look-up would
// otherwise miss the TLB too, and outside the Go heap, so that one block's
// table is gone before the next is made.
func NewTable(bits int) Table {
	if size := 64 << bits; size >= hugePage {
		mapping, err := syscall.Mmap(-1, 0, size+hugePage,
			syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
		if err == nil {
			aligned := mapping[-uintptr(unsafe.Pointer(&mapping[0]))%hugePage:][:size]
			_ = syscall.Madvise(aligned, syscall.MADV_HUGEPAGE) // only a hint
			unmap := func() { _ = syscall.Munmap(mapping) }     // fails only for a range that is not mapped
			return Table{unsafe.Slice((*Bucket)(unsafe.Pointer(&aligned[0])), 1<<bits), unmap}
		}
	}
	return Table{buckets: make([]Bucket, 1<<bits)}
}
