package codecs

// An appetite is the memory that a codec takes to encode and verify a block. To
// find one, take the peak resident size of tarc -j 2 on one block of 2 MiB and
// on one of 16 MiB, for prose, source code and tables. Draw a line through the
// worst, and add a quarter for garbage.
type appetite struct {
	perByte int64               // for each byte of the block, the block itself included
	tables  [maxLevel + 1]int64 // by level, the MiB that its models take at most
}

// tablesPerByte bounds the tables for a small block, to which they are sized.
const tablesPerByte = 1536

// Memory estimates the peak bytes that [Encode] takes for a block of size
// bytes. Unlike [Method.Memory] it is no promise: it was measured on real
// texts. Of a block that is unwrapped, give the size that it has then.
// It is 0 for settings that do not pass Check.
func (s Settings) Memory(size int) int64 {
	if s.Check() != nil {
		return 0
	}
	s = s.resolved()
	if standIn := table[s.Codec].standIn; standIn != Default && len(s.Dictionaries) > 0 {
		s.Codec = standIn
	}
	a := table[s.Codec].appetite
	tables := min(a.tables[s.Level]<<20, tablesPerByte*int64(size))
	if table[s.Codec].streams && (s.NoVerify || s.Threads < 2) {
		tables /= 2 // no decoder runs beside the encoder
	}
	return a.perByte*int64(size) + tables
}
