package text

import (
	"bytes"
	"hash/maphash"
	"math/bits"
)

// A Vocabulary numbers different words in the order in which they are added,
// and counts them.
type Vocabulary struct {
	Counts []uint32
	Kinds  []Kind

	text  []byte
	ends  []uint32 // of each word in text, after a leading 0
	slots []slot   // open addressing, at most half full
	shift uint
}

// A slot's key holds a word of up to seven bytes, with its length on top. For a
// longer word it is a hash with the top bit set. An empty slot's key is 0.
type slot struct {
	key uint64
	id  uint32
}

// The hashes are seeded afresh in each process, so that no text is slow by
// design. Nothing but speed depends on them.
var (
	seed    = maphash.MakeSeed()
	scatter = maphash.String(seed, "") | 1
)

// NewVocabulary returns an empty Vocabulary with room for about n words.
func NewVocabulary(n int) *Vocabulary {
	v := &Vocabulary{ends: []uint32{0}}
	v.resize(2 << bits.Len(uint(n|15)))
	return v
}

// Len returns the number of words.
func (v *Vocabulary) Len() int { return len(v.Counts) }

// Word returns a word's bytes, which must not be changed.
func (v *Vocabulary) Word(id uint32) []byte { return v.text[v.ends[id]:v.ends[id+1]:v.ends[id+1]] }

func keyOf(word []byte) uint64 {
	if len(word) > 7 {
		return maphash.Bytes(seed, word) | 1<<63
	}
	key := uint64(len(word)) << 56
	for i, b := range word {
		key |= uint64(b) << (8 * i)
	}
	return key
}

func (v *Vocabulary) home(key uint64) int {
	hi, lo := bits.Mul64(key, scatter)
	return int((hi ^ lo) * 0x9E3779B97F4A7C15 >> (v.shift & 63))
}

// find returns the slot that holds word, or the empty one where it belongs.
func (v *Vocabulary) find(key uint64, word []byte) *slot {
	for i := v.home(key); ; i = (i + 1) & (len(v.slots) - 1) {
		if s := &v.slots[i]; s.key == key && (int64(key) > 0 || bytes.Equal(v.Word(s.id), word)) || s.key == 0 {
			return s
		}
	}
}

// Lookup returns the number of a word, if it has been added.
func (v *Vocabulary) Lookup(word []byte) (id uint32, ok bool) {
	s := v.find(keyOf(word), word)
	return s.id, s.key != 0
}

// Add counts n more of a word, which is not empty, and returns its number.
func (v *Vocabulary) Add(word []byte, kind Kind, n uint32) uint32 {
	return v.add(keyOf(word), word, kind, n)
}

func (v *Vocabulary) add(key uint64, word []byte, kind Kind, n uint32) uint32 {
	s := v.find(key, word)
	if s.key != 0 {
		v.Counts[s.id] += n
		return s.id
	}
	id := uint32(v.Len())
	*s = slot{key, id}
	v.text = append(v.text, word...)
	v.ends, v.Counts, v.Kinds = append(v.ends, uint32(len(v.text))), append(v.Counts, n), append(v.Kinds, kind)
	if 2*v.Len() > len(v.slots) {
		v.resize(2 * len(v.slots))
	}
	return id
}

func (v *Vocabulary) resize(slots int) {
	old := v.slots
	v.slots, v.shift = make([]slot, slots), uint(64-bits.TrailingZeros(uint(slots)))
	for _, s := range old {
		if s.key != 0 {
			i := v.home(s.key)
			for v.slots[i].key != 0 {
				i = (i + 1) & (slots - 1)
			}
			v.slots[i] = s
		}
	}
}
