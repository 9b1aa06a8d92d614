// Package wordlist is the file behind a static dictionary: it ranks the words
// of training texts, builds the file, and reads it in place. Package static is
// its public face, and spec/dictionary.md defines the bytes.
package wordlist

import (
	"fmt"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/tarc-project/tarc/internal/fault"
)

// Limits of the format.
const (
	MaxWords   = 1<<16 - 1 // an index slot has 16 bits, and 0 is an empty slot
	MaxWordLen = 1<<8 - 1
	MaxSize    = 1 << 30
	maxText    = 1 << offsetBits
	maxProbes  = 128 // bounds a lookup, whatever the index holds
)

const (
	magic   = "tarcdict"
	version = 1

	headerSize   = 32
	recordSize   = 6
	slotSize     = 2
	pairSize     = 8
	checksumSize = 8

	// A record starts with 32 bits: offset, length, kind.
	offsetBits = 22
	kindShift  = offsetBits + 8

	// FirstHash is the lowest ID of a file that is not built in.
	FirstHash = 256
)

// Languages names the built-in dictionaries. The ID of each is its position
// plus one, and is frozen.
var Languages = [...]string{"en", "de", "fr", "es", "pt", "ru"}

// A File is a dictionary file, read where it lies. A *static.Dictionary
// converts to a *File and back.
type File struct {
	id                                 uint64
	records, index, text, pairs, model string

	decoded *sync.Map // see Decoded
}

// Open checks an untrusted file completely and returns a view of it.
func Open(data string) (*File, error) {
	f, err := cut(data)
	if err != nil {
		return nil, err
	}
	end := len(data) - checksumSize
	sum := xxhash.Sum64String(data[:end])
	if sum != uint64(le32(data[end:]))|uint64(le32(data[end+4:]))<<32 {
		return nil, fault.Corrupt("the dictionary does not match its checksum")
	}
	f.id = sum
	if sum < FirstHash {
		f.id += FirstHash
	}
	if err := f.checkWords(); err != nil {
		return nil, err
	}
	if err := f.checkPairs(); err != nil {
		return nil, err
	}
	return f, nil
}

// OpenBuiltIn returns a view of a file that is part of the program. It reads
// the header alone.
func OpenBuiltIn(data string, id uint64) (*File, error) {
	f, err := cut(data)
	if err != nil {
		return nil, err
	}
	f.id = id
	return f, nil
}

// cut divides a file into the sections that its header declares.
func cut(data string) (*File, error) {
	if n := min(len(data), len(magic)); n == 0 || data[:n] != magic[:n] {
		return nil, fmt.Errorf("%w: not a tarc dictionary", fault.ErrUnsupported)
	}
	if len(data) < headerSize {
		return nil, fmt.Errorf("%w: the dictionary ends inside its header", fault.ErrTruncated)
	}
	if v := le32(data[8:]); v != version {
		return nil, fmt.Errorf("%w: dictionary version %d (this program reads version %d)", fault.ErrUnsupported, v, version)
	}
	f := &File{decoded: new(sync.Map)}
	sections := [...]struct {
		view *string
		unit int64
	}{{&f.records, recordSize}, {&f.index, slotSize}, {&f.text, 1}, {&f.pairs, pairSize}, {&f.model, 1}}

	rest := data[headerSize:]
	for i, s := range sections {
		size := int64(le32(data[12+4*i:])) * s.unit
		if size+checksumSize > int64(len(rest)) {
			return nil, fmt.Errorf("%w: the dictionary is shorter than its header says", fault.ErrTruncated)
		}
		*s.view, rest = rest[:size], rest[size:]
	}
	switch {
	case len(rest) != checksumSize:
		return nil, fault.Corrupt("the dictionary is longer than its header says")
	case len(data) > MaxSize || f.Len() > MaxWords || len(f.text) > maxText:
		return nil, fmt.Errorf("%w: the dictionary is larger than the format allows", fault.ErrLimit)
	case len(f.index) == 0:
		return nil, fault.Corrupt("the dictionary has no index")
	}
	return f, nil
}

// checkWords makes sure that no accessor can leave the file, that the counts
// descend, and that the index finds each word, which makes the words distinct.
func (f *File) checkWords() error {
	for i := range f.Len() {
		offset, length := f.place(i)
		if length == 0 || offset+length > len(f.text) {
			return fault.Corrupt("a dictionary word is empty or lies outside the text section")
		}
		if c := f.countCode(i); c == 0 || c > maxCountCode || i > 0 && c > f.countCode(i-1) {
			return fault.Corrupt("the dictionary's counts are out of range or out of order")
		}
	}
	for s := range len(f.index) / slotSize {
		if f.slot(s) > f.Len() {
			return fault.Corrupt("the dictionary's index names a word that it lacks")
		}
	}
	var word []byte
	for i := range f.Len() {
		word = append(word[:0], f.Word(i)...)
		if found, ok := f.Lookup(word); !ok || found != i {
			return fault.Corrupt("the dictionary's index does not find one of its words")
		}
	}
	return nil
}

func (f *File) checkPairs() error {
	last := rune(-1)
	for _, p := range f.Pairs() {
		if !p.valid() || p.Lower <= last {
			return fault.Corrupt("the dictionary's case pairs are invalid or out of order")
		}
		last = p.Lower
	}
	return nil
}

func le32(s string) uint32 {
	_ = s[3]
	return uint32(s[0]) | uint32(s[1])<<8 | uint32(s[2])<<16 | uint32(s[3])<<24
}
