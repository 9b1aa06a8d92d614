package pages

import (
	"bytes"
	"os"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// fresh returns memory of which no page is mapped yet.
func fresh(t *testing.T, size int) []byte {
	b, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(b) })
	return b
}

// unmapped counts the pages of b that a write would trap on.
func unmapped(t *testing.T, b []byte) int {
	states := make([]byte, len(b)/os.Getpagesize())
	_, _, errno := unix.Syscall(unix.SYS_MINCORE, uintptr(unsafe.Pointer(&b[0])), uintptr(len(b)), uintptr(unsafe.Pointer(&states[0])))
	if errno != 0 {
		t.Skipf("the system does not tell which pages are mapped: %v", errno)
	}
	return bytes.Count(states, []byte{0})
}

func TestPrepareMapsThePages(t *testing.T) {
	probe, page := fresh(t, least), os.Getpagesize()
	if unmapped(t, probe) == 0 || unix.Madvise(probe, unix.MADV_POPULATE_WRITE) != nil || unmapped(t, probe) > 0 {
		t.Skip("the system does not map pages on request")
	}
	for _, start := range []int{0, 1} { // the system refuses a start within a page
		b := fresh(t, least+page)
		if Prepare(b[start:]); unmapped(t, b[page:]) > 0 {
			t.Errorf("from byte %d on, %d pages are not mapped", start, unmapped(t, b[page:]))
		}
	}
}
