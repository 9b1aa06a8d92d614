// Package frame reads and writes the frames that an archive is made of, and
// finds them again after damage. Package format gives them their meaning.
//
// A frame is a prefix (a tag and two lengths), a head and a payload, each
// followed by a check. The checks are one running CRC that starts from the
// frame's offset in its archive, so a frame says where it was written.
//
// An offset counts from an archive's signature, and a position from the start
// of the input. Their difference is the base.
package frame

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
)

// What starts an archive.
const (
	Version   = 1
	Magic     = "\x89TRC"
	Signature = Magic + string(rune(Version))
	// FirstOffset is that of an archive's first frame.
	FirstOffset = int64(len(Signature))
)

// The tags.
const (
	Whole    = 'B'
	Live     = 'L'
	Next     = 'C'
	End      = 'E'
	Optional = 'x'
	Required = 'X'
)

// The limits of the format, in bytes.
const (
	MaxContent   = 256 << 20
	MaxHead      = 16 << 20
	MaxPayload   = 4*MaxContent + PayloadSlack
	PayloadSlack = 64 << 10 // what a payload may have beyond four times its content
)

// CheckSize is the size of each of a frame's checks.
const CheckSize = 4

const (
	minPrefix = 3 + CheckSize
	maxPrefix = 1 + 2*binary.MaxVarintLen64 + CheckSize
)

// Why there is no frame at a position.
var (
	ErrTruncated = fmt.Errorf("%w: the archive ends early", fault.ErrTruncated)
	ErrPrefix    = fault.Corrupt("the start of a frame is damaged")
	ErrLarge     = fmt.Errorf("%w: a frame is larger than the format allows", fault.ErrLimit)
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Extend returns a running CRC, extended by data. A new one is 0.
func Extend(sum uint32, data []byte) uint32 { return crc32.Update(sum, castagnoli, data) }

// seed returns the CRC with which a frame at offset starts.
func seed(offset int64) uint32 {
	return Extend(0, binary.LittleEndian.AppendUint64([]byte{Version}, uint64(offset)))
}

// AppendHead appends a frame's prefix and head, and returns the running CRC.
func AppendHead(dst []byte, offset int64, tag byte, head []byte, payloadSize int) ([]byte, uint32) {
	start := len(dst)
	dst = append(dst, tag)
	dst = binary.AppendUvarint(dst, uint64(len(head)))
	dst = binary.AppendUvarint(dst, uint64(payloadSize))
	sum := Extend(seed(offset), dst[start:])
	dst = binary.LittleEndian.AppendUint32(dst, sum)
	sum = Extend(sum, head)
	return binary.LittleEndian.AppendUint32(append(dst, head...), sum), sum
}

// Append appends a whole frame.
func Append(dst []byte, offset int64, tag byte, head, payload []byte) []byte {
	dst, sum := AppendHead(dst, offset, tag, head, len(payload))
	if len(payload) == 0 {
		return dst
	}
	return binary.LittleEndian.AppendUint32(append(dst, payload...), Extend(sum, payload))
}

// A Frame is a frame whose prefix has been checked. The zero value is none.
type Frame struct {
	Tag           byte
	Position      int64
	Offset        int64
	Head, Payload int    // their sizes
	Sum           uint32 // the prefix check
	prefix        int    // its size, with the check
}

// Planned returns the Frame that Append would write, without its Sum, in an
// archive that starts at position 0.
func Planned(offset int64, tag byte, head, payload int) Frame {
	sizes := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(head)), uint64(payload))
	return Frame{Tag: tag, Position: offset, Offset: offset, Head: head, Payload: payload, prefix: 1 + len(sizes) + CheckSize}
}

// Exists tells a frame from the zero value.
func (f Frame) Exists() bool { return f.prefix > 0 }

// IsChunk reports whether the frame holds pieces of entries.
func (f Frame) IsChunk() bool { return f.StartsBlock() || f.Tag == Next }

// StartsBlock reports whether the frame is one that an index lists.
func (f Frame) StartsBlock() bool { return f.Tag == Whole || f.Tag == Live }

// Base returns where the frame's archive starts, if nothing before it has moved.
func (f Frame) Base() int64 { return f.Position - f.Offset }

// HeadAt returns the position of the head.
func (f Frame) HeadAt() int64 { return f.Position + int64(f.prefix) }

// PayloadAt returns the position of the payload.
func (f Frame) PayloadAt() int64 { return f.HeadAt() + int64(f.Head) + CheckSize }

// End returns the position after the frame.
func (f Frame) End() int64 {
	if !f.Exists() {
		return 0
	} else if f.Payload == 0 {
		return f.PayloadAt()
	}
	return f.PayloadAt() + int64(f.Payload) + CheckSize
}

// Due returns the offset of the frame that follows.
func (f Frame) Due() int64 { return f.End() - f.Base() }

func knownTag(tag byte) bool {
	switch tag {
	case Whole, Live, Next, End, Optional, Required:
		return true
	}
	return false
}

// A prefix is what the start of a frame says, unchecked.
type prefix struct {
	size          int // without the check
	head, payload uint64
	sum           uint32
}

// parsePrefix returns ErrTruncated if more bytes could still make a prefix of
// b, and ErrPrefix if none could.
func parsePrefix(b []byte) (prefix, error) {
	if len(b) == 0 {
		return prefix{}, ErrTruncated
	} else if !knownTag(b[0]) {
		return prefix{}, ErrPrefix
	}
	var lengths [2]uint64
	size := 1
	for i := range lengths {
		v, n := binary.Uvarint(b[size:])
		if n == 0 && len(b)-size < binary.MaxVarintLen64 {
			return prefix{}, ErrTruncated
		} else if n <= 0 {
			return prefix{}, ErrPrefix
		}
		lengths[i], size = v, size+n
	}
	if len(b) < size+CheckSize {
		return prefix{}, ErrTruncated
	}
	return prefix{size, lengths[0], lengths[1], binary.LittleEndian.Uint32(b[size:])}, nil
}

// readPrefix returns the prefix at position, and its bytes without the check.
// It waits for no byte beyond it.
func readPrefix(in Input, position int64) (prefix, []byte, error) {
	for want := 1; ; want = max(want+1, minPrefix) {
		b := in.Peek(position, want)
		p, err := parsePrefix(b[:min(len(b), maxPrefix)])
		if err != ErrTruncated || len(b) < want { //nolint:errorlint // it is not wrapped
			return p, b[:p.size], err
		}
	}
}

func (p prefix) fits() bool { return p.head <= MaxHead && p.payload <= MaxPayload }

func (p prefix) frame(tag byte, position, offset int64) Frame {
	return Frame{tag, position, offset, int(p.head), int(p.payload), p.sum, p.size + CheckSize}
}

// At returns the frame at position in the archive that starts at base. Its error
// is ErrTruncated, ErrPrefix or ErrLarge: a caller must ask in for its own.
func At(in Input, position, base int64) (Frame, error) {
	p, b, err := readPrefix(in, position)
	switch {
	case err != nil:
		return Frame{}, err
	case Extend(seed(position-base), b) != p.sum:
		return Frame{}, ErrPrefix
	case !p.fits():
		return Frame{}, ErrLarge
	}
	return p.frame(b[0], position, position-base), nil
}

// checked reports whether the check after size bytes at position is sum extended
// by them, and returns that.
func checked(in Input, position int64, size int, sum uint32) (uint32, bool) {
	end := position + int64(size)
	for piece := range Pieces(in, position, end) {
		sum = Extend(sum, piece)
	}
	b := in.Peek(end, CheckSize)
	return sum, len(b) >= CheckSize && binary.LittleEndian.Uint32(b) == sum
}

// HeadSound reports whether the head passes its check.
func (f Frame) HeadSound(in Input) bool {
	_, ok := checked(in, f.HeadAt(), f.Head, f.Sum)
	return ok
}

// Sound reports whether the head and the payload pass their checks.
func (f Frame) Sound(in Input) bool {
	sum, ok := checked(in, f.HeadAt(), f.Head, f.Sum)
	if ok && f.Payload > 0 {
		_, ok = checked(in, f.PayloadAt(), f.Payload, sum)
	}
	return ok
}

// ReadHead returns a copy of the head, or nil if that fails its check.
func (f Frame) ReadHead(in Input) []byte {
	if !f.HeadSound(in) {
		return nil
	}
	return slices.Clip(AppendRange(nil, in, f.HeadAt(), f.HeadAt()+int64(f.Head)))
}

// Signed reports whether a signature stands at position.
func Signed(in Input, position int64) bool {
	b := in.Peek(position, len(Signature))
	return len(b) >= len(Signature) && string(b[:len(Signature)]) == Signature
}
