package unwrap

import (
	"bytes"
	"cmp"
	"strconv"

	"github.com/tarc-project/tarc/internal/ustar"
)

// maxTarHeader bounds a header with the map of a sparse file, or with pax records.
const maxTarHeader = 1 << 20

// readTar enters the next member that is a file.
func (s *source) readTar(rest []byte) bool {
	if len(rest) < ustar.Record {
		return false
	}
	h, ok := ustar.Parse(rest[:min(len(rest), maxTarHeader)])
	if !ok { // padding or damage, which another header may follow
		return s.skip(ustar.Record)
	}
	top, needed := s.top(), int64(h.Length)
	if h.Type == 'x' {
		needed += h.Size
	}
	if int64(len(rest)) < needed && needed <= maxTarHeader {
		return false
	}
	size := h.Size
	if h.IsFile() {
		size = cmp.Or(top.paxSize, size)
	}
	if top.paxSize = 0; h.Type == 'x' && needed <= maxTarHeader {
		top.paxSize = paxSize(rest[h.Length:needed])
	}
	s.skip(h.Length)
	if stored := (size + ustar.Record - 1) / ustar.Record * ustar.Record; h.IsFile() {
		s.enter(size, stored)
	} else {
		s.pos += stored
	}
	return true
}

// paxSize returns the size in the records of an extended header, or 0. A member
// of 8 GiB or more has its size only there.
func paxSize(records []byte) int64 {
	_, value, _ := bytes.Cut(records, []byte(" size="))
	value, _, _ = bytes.Cut(value, []byte("\n"))
	n, err := strconv.ParseUint(string(value), 10, 56)
	if err != nil {
		return 0
	}
	return int64(n)
}
