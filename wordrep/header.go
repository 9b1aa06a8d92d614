package wordrep

import (
	"encoding/binary"
	"math"
	"unicode/utf8"

	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

// A header starts the Dictionary part.
type header struct {
	order    online.Order // this and minCount only inform
	minCount int
	entries  int

	stoppers int // of the dense layout

	encoding online.Encoding // these of the classic layout
	pairs    []capconv.Pair
}

// maxPairs is well above the number of cased letters in Unicode.
const maxPairs = 1 << 12

func (h *header) append(dst []byte, l Layout) []byte {
	values := []int{int(h.order), h.minCount, h.entries}
	if l == Classic {
		values = append(values, int(h.encoding), len(h.pairs))
		for _, p := range h.pairs {
			values = append(values, int(p.Lower), int(p.Upper))
		}
	} else {
		values = append(values, h.stoppers)
	}
	for _, v := range values {
		dst = binary.AppendUvarint(dst, uint64(v))
	}
	return dst
}

// parseHeader splits the Dictionary part of a text of the given size.
func parseHeader(part []byte, l Layout, size int) (h header, list []byte, err error) {
	f := fields{data: part}
	h.order, h.minCount = online.Order(f.next(int(online.Context))), f.next(math.MaxInt32)
	h.entries = f.next(min(online.MaxWords, size, len(part)))
	switch l {
	case Classic:
		h.encoding = online.Encoding(f.next(int(online.DoubleByte)))
		h.pairs = make([]capconv.Pair, f.next(maxPairs))
		for i := range h.pairs {
			h.pairs[i] = capconv.Pair{Lower: rune(f.next(utf8.MaxRune)), Upper: rune(f.next(utf8.MaxRune))}
			f.bad = f.bad || !h.sound(h.pairs[i].Lower) || !h.sound(h.pairs[i].Upper)
		}
		f.bad = f.bad || h.entries > classicWords
	case Dense, Default:
		h.stoppers = f.next(255)
		f.bad = f.bad || h.entries >= denseCode(h.stoppers).capacity()
	default:
		return h, nil, l.wordless()
	}
	if f.bad {
		return h, nil, fault.Corrupt("the header of the word dictionary is bad")
	}
	return h, f.data, nil
}

// sound reports whether c may be a letter of a pair.
func (h *header) sound(c rune) bool {
	return c >= utf8.RuneSelf && utf8.ValidRune(c) && (h.encoding == online.UTF8 || c <= 0xFF)
}

// readList hands each entry of the dictionary to add. Every entry occurs in the
// text, which bounds their bytes; small letters may be half as long again as
// their capitals.
func (h *header) readList(list []byte, size int, s *static.Dictionary, add func(entry []byte, isWord bool)) error {
	r, n, room := online.NewListReader(list, s), 0, int64(size)+int64(size)/2
	for ; r.Next(); n++ {
		entry, isWord := r.Entry()
		if room -= int64(len(entry)); n == h.entries || room < 0 {
			return fault.Corrupt("the word dictionary is longer than declared")
		}
		add(entry, isWord)
	}
	if r.Err() == nil && n < h.entries {
		return fault.Corrupt("the word dictionary is shorter than declared")
	}
	return r.Err()
}

// fields reads varints, and remembers if one was bad.
type fields struct {
	data []byte
	bad  bool
}

func (f *fields) next(limit int) int {
	v, n := binary.Uvarint(f.data)
	if n <= 0 || v > uint64(limit) {
		f.bad = true
		return 0
	}
	f.data = f.data[n:]
	return int(v)
}
