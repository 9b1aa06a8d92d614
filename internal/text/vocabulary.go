package text

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/internal/pages"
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

// A key holds a word of up to maxInline bytes, with its length in the top byte
// of hi. For a longer word lo is a hash and hi is hashed. No key has hi 0.
type key struct {
	lo uint64
	hi uint32
}

const (
	typicalWord = 12 // bytes
	maxInline   = 11
	hashed      = 0xFF << 24
)

// A slot is a key and its word's number, in a quarter of a cache line.
type slot struct {
	lo     uint64
	hi, id uint32
}

// keyMasks keep the first n bytes of twelve.
var keyMasks = func() (masks [maxInline + 1]key) {
	for n := range masks {
		masks[n] = key{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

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

func keyOf(word []byte) key {
	if len(word) > maxInline {
		return key{maphash.Bytes(seed, word), hashed}
	}
	var padded [maxInline + 1]byte
	return inlineKey(&padded, copy(padded[:], word))
}

// inlineKey returns the key of the first n bytes of b.
func inlineKey(b *[maxInline + 1]byte, n int) key {
	mask := &keyMasks[n]
	return key{binary.LittleEndian.Uint64(b[:]) & mask.lo, binary.LittleEndian.Uint32(b[8:])&mask.hi | uint32(n)<<24}
}

func (v *Vocabulary) home(k key) int {
	hi, lo := bits.Mul64(k.lo^scatter, uint64(k.hi)^0x9E3779B97F4A7C15)
	return int((hi ^ lo) * scatter >> (v.shift & 63))
}

// find returns the slot that holds word, or the empty one where it belongs.
func (v *Vocabulary) find(k key, word []byte) *slot {
	for i := v.home(k); ; i = (i + 1) & (len(v.slots) - 1) {
		if s := &v.slots[i]; s.lo == k.lo && s.hi == k.hi && (k.hi != hashed || bytes.Equal(v.Word(s.id), word)) || s.hi == 0 {
			return s
		}
	}
}

// Lookup returns the number of a word, if it has been added.
func (v *Vocabulary) Lookup(word []byte) (id uint32, ok bool) {
	s := v.find(keyOf(word), word)
	return s.id, s.hi != 0
}

// Add counts n more of a word, which is not empty, and returns its number.
func (v *Vocabulary) Add(word []byte, kind Kind, n uint32) uint32 {
	return v.add(keyOf(word), word, kind, n)
}

func (v *Vocabulary) add(k key, word []byte, kind Kind, n uint32) uint32 {
	s := v.find(k, word)
	if s.hi != 0 {
		v.Counts[s.id] += n
		return s.id
	}
	id := uint32(v.Len())
	*s = slot{k.lo, k.hi, id}
	v.text = append(v.text, word...)
	v.ends, v.Counts, v.Kinds = append(v.ends, uint32(len(v.text))), append(v.Counts, n), append(v.Kinds, kind)
	if 2*v.Len() > len(v.slots) {
		v.resize(2 * len(v.slots))
	}
	return id
}

// resize adds the words again in their first order, so that the frequent ones,
// which tend to come early, keep their home slots.
func (v *Vocabulary) resize(slots int) {
	v.slots, v.shift = pages.Make[slot](slots), uint(64-bits.TrailingZeros(uint(slots)))
	room := slots/2 + 1 - v.Len() // in one step, since append's small ones touch far more memory
	v.text, v.ends = slices.Grow(v.text, room*typicalWord), slices.Grow(v.ends, room)
	v.Counts, v.Kinds = slices.Grow(v.Counts, room), slices.Grow(v.Kinds, room)
	for id := range uint32(v.Len()) {
		word := v.Word(id)
		k := keyOf(word)
		*v.find(k, word) = slot{k.lo, k.hi, id}
	}
}
