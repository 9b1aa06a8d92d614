// Package layout holds what package wordrep and a search must both read of the
// layouts in spec/layouts.md: the header of the dictionary and the dense code.
// It also searches a dense text by its codewords.
package layout

import (
	"encoding/binary"
	"math"
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/capitals"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/internal/text"
)

// The ways in which codes can disagree with the rest of a text.
var (
	ErrCodeword = fault.Corrupt("a codeword is not in the dictionary")
	ErrSize     = fault.Corrupt("the words do not add up to the declared size")
)

var errHeader = fault.Corrupt("the header of the word dictionary is bad")

// A Header starts the dictionary part.
type Header struct {
	Order    int // this and MinCount only inform
	MinCount int
	Entries  int

	Code DenseCode // of the dense layout; 0 in the classic one

	Encoding text.Encoding // these of the classic layout
	Pairs    []capitals.Pair
}

// The limits that the format sets on a header.
const (
	MaxOrder   = 5
	MaxEntries = 1 << 20
)

// maxPairs is well above the number of cased letters in Unicode.
const maxPairs = 1 << 12

// Append appends the header as it is stored.
func (h *Header) Append(dst []byte) []byte {
	values := []int{h.Order, h.MinCount, h.Entries}
	if h.Code == 0 {
		values = append(values, int(h.Encoding), len(h.Pairs))
		for _, p := range h.Pairs {
			values = append(values, int(p.Lower), int(p.Upper))
		}
	} else {
		values = append(values, int(h.Code))
	}
	for _, v := range values {
		dst = binary.AppendUvarint(dst, uint64(v))
	}
	return dst
}

// ParseDense splits the dictionary part of a dense text of the given size.
func ParseDense(part []byte, size int) (h Header, list []byte, err error) {
	f := fields.NewReader(part, errHeader)
	h.readStart(&f, size)
	h.Code = DenseCode(f.Int(255))
	f.Require(h.Entries < h.Code.Capacity())
	return h, f.Rest, f.Err()
}

// ParseClassic is ParseDense for the classic layout, which has so many codewords.
func ParseClassic(part []byte, size, codewords int) (h Header, list []byte, err error) {
	f := fields.NewReader(part, errHeader)
	h.readStart(&f, min(size, codewords))
	h.Encoding = text.Encoding(f.Known("encoding", int(text.DoubleByte)))
	h.Pairs = make([]capitals.Pair, f.Int(maxPairs))
	for i := range h.Pairs {
		h.Pairs[i] = capitals.Pair{Lower: rune(f.Int(utf8.MaxRune)), Upper: rune(f.Int(utf8.MaxRune))}
		f.Require(h.sound(h.Pairs[i].Lower) && h.sound(h.Pairs[i].Upper))
	}
	return h, f.Rest, f.Err()
}

// readStart reads the fields that both layouts have. An entry takes at least a
// byte of the part.
func (h *Header) readStart(f *fields.Reader, mostEntries int) {
	mostEntries = min(mostEntries, MaxEntries, len(f.Rest))
	h.Order, h.MinCount, h.Entries = f.Known("ordering", MaxOrder), f.Int(math.MaxInt32), f.Int(mostEntries)
}

// sound reports whether c may be a letter of a pair.
func (h *Header) sound(c rune) bool {
	return c >= utf8.RuneSelf && utf8.ValidRune(c) && (h.Encoding == text.UTF8 || c <= 0xFF)
}

// A List gives the entries of a stored list one by one, as online.ListReader does.
type List interface {
	Next() bool
	Entry() (entry []byte, isWord bool)
	Err() error
}

// ReadList hands each entry of the dictionary to add. Every entry occurs in the
// text, which bounds their bytes; small letters may be half as long again as
// their capitals.
func (h *Header) ReadList(r List, size int, add func(entry []byte, isWord bool)) error {
	n, room := 0, int64(size)+int64(size)/2
	for ; r.Next(); n++ {
		entry, isWord := r.Entry()
		if room -= int64(len(entry)); n == h.Entries || room < 0 {
			return fault.Corrupt("the word dictionary is longer than declared")
		}
		add(entry, isWord)
	}
	if r.Err() == nil && n < h.Entries {
		return fault.Corrupt("the word dictionary is shorter than declared")
	}
	return r.Err()
}
