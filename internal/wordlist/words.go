package wordlist

import (
	"math/bits"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"
)

// A Pair is a small letter and its capital.
type Pair struct{ Lower, Upper rune }

func (p Pair) valid() bool {
	return utf8.ValidRune(p.Lower) && utf8.ValidRune(p.Upper) && p.Lower != p.Upper
}

// ID returns a built-in dictionary's number, or else the file's hash.
func (f *File) ID() uint64 { return f.id }

// Len returns the number of words.
func (f *File) Len() int { return len(f.records) / recordSize }

// Word returns word i, without copying it.
func (f *File) Word(i int) string {
	offset, length := f.place(i)
	return f.text[offset : offset+length]
}

// Kind returns the kind of token that word i is.
func (f *File) Kind(i int) uint8 { return uint8(le32(f.records[i*recordSize:]) >> kindShift) }

// Count returns the count of word i, to four significant bits.
func (f *File) Count(i int) int { return expandCount(f.countCode(i)) }

// Capitals returns how often word i had a capital flag, in 255ths.
func (f *File) Capitals(i int) uint8 { return f.records[i*recordSize+5] }

// Model returns the model section, without copying it.
func (f *File) Model() string { return f.model }

// Pairs returns the case pairs of the words' letters, by ascending small letter.
func (f *File) Pairs() []Pair {
	pairs := make([]Pair, len(f.pairs)/pairSize)
	for i := range pairs {
		p := f.pairs[i*pairSize:]
		pairs[i] = Pair{rune(le32(p)), rune(le32(p[4:]))}
	}
	return pairs
}

// Lookup returns the position of a word.
func (f *File) Lookup(word []byte) (int, bool) {
	slots := len(f.index) / slotSize
	s := homeSlot(xxhash.Sum64(word), slots)
	for range maxProbes {
		i := f.slot(s) - 1
		if i < 0 {
			break
		}
		if f.Word(i) == string(word) {
			return i, true
		}
		if s++; s == slots {
			s = 0
		}
	}
	return 0, false
}

func homeSlot(hash uint64, slots int) int { return int(hash >> 32 * uint64(slots) >> 32) }

func (f *File) slot(s int) int { return int(f.index[s*slotSize]) | int(f.index[s*slotSize+1])<<8 }

func (f *File) place(i int) (offset, length int) {
	r := le32(f.records[i*recordSize:])
	return int(r & (maxText - 1)), int(r >> offsetBits & MaxWordLen)
}

func (f *File) countCode(i int) uint8 { return f.records[i*recordSize+4] }

// A count is stored in one byte, as five bits of exponent and three of mantissa.
const maxCountCode = 231 // the last whose count fits in 31 bits

func expandCount(code uint8) int {
	if code < 8 {
		return int(code)
	}
	return int(8+code&7) << (code>>3 - 1)
}

// shrinkCount returns the code of the stored count that is nearest to n.
func shrinkCount(n uint32) uint8 {
	if n < 16 {
		return uint8(n)
	}
	shift := bits.Len32(n) - 4
	rounded := int(n>>(shift-1)+1) >> 1
	return uint8(min(shift<<3+rounded, maxCountCode))
}
