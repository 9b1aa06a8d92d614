package online

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/static"
)

// A list is a row of entries, each a word or a separator. An entry starts with a
// control byte, which also ends the entry before.
const (
	maxShared = 26 // up to this: so many bytes are those of the entry before, and the rest follow
	toggle    = 27 // words give way to separators, or the reverse
	reference = 28 // plus a capital flag: a static word, and how far it lies from the last
	literal   = 31 // the next byte belongs to the entry, whatever it is
)

// A matcher finds words in a static dictionary, whatever their capitals.
type matcher struct {
	static    *static.Dictionary
	converter *capconv.Converter
	restorer  *capconv.Restorer
	scratch   []byte
}

type match struct {
	index int
	flag  capconv.Flag
	found bool
}

func newMatcher(s *static.Dictionary) *matcher {
	if s == nil {
		return nil
	}
	return &matcher{static: s, converter: capconv.NewConverter(nil), restorer: restorerFor(s)}
}

func restorerFor(s *static.Dictionary) *capconv.Restorer {
	var pairs []capconv.Pair
	for _, p := range (*wordlist.File)(s).Pairs() {
		pairs = append(pairs, capconv.Pair(p))
	}
	return capconv.NewRestorer(nil, pairs)
}

// match finds nothing if m is nil.
func (m *matcher) match(word []byte) match {
	if m == nil || len(word) > wordlist.MaxWordLen {
		return match{}
	}
	piece, flag, _ := m.converter.Cut(m.scratch[:0], word)
	index, found := m.static.Lookup(piece)
	m.scratch = m.restorer.Append(piece, piece, flag)
	return match{index, flag, found && bytes.Equal(m.scratch[len(piece):], word)}
}

type listWriter struct {
	known      *matcher
	previous   []byte
	separators bool
	index      int
}

func (w *listWriter) append(dst, entry []byte, isWord bool) []byte {
	if w.separators == isWord {
		dst, w.separators = append(dst, toggle), !isWord
	}
	shared := sharedPrefix(entry, w.previous)
	w.previous = entry
	if m := w.known.match(entry); m.found {
		dst = binary.AppendVarint(append(dst, reference+byte(m.flag)), int64(m.index-w.index))
		w.index = m.index
		return dst
	}
	dst = append(slices.Grow(dst, len(entry)+2), byte(shared))
	for _, b := range entry[shared:] {
		if b <= literal {
			dst = append(dst, literal)
		}
		dst = append(dst, b)
	}
	return dst
}

func sharedPrefix(a, b []byte) (n int) {
	for n < min(len(a), len(b), maxShared) && a[n] == b[n] {
		n++
	}
	return n
}

// AppendEntry appends an entry, which is not empty, to a list that has been
// built by AppendEntry alone. It shares nothing with the entries before.
func AppendEntry(list, entry []byte, isWord bool) []byte {
	var w listWriter
	if list = w.append(list, entry, isWord); !isWord {
		list = append(list, toggle)
	}
	return list
}

// A ListReader reads the entries of a list, which need not be trusted.
type ListReader struct {
	list       []byte
	static     *static.Dictionary
	restorer   *capconv.Restorer
	entry      []byte
	separators bool
	index      int64
	err        error
}

// NewListReader returns a reader of a list. s is the static dictionary that it
// was made with, or nil.
func NewListReader(list []byte, s *static.Dictionary) *ListReader {
	return &ListReader{list: list, static: s}
}

// Next moves to the next entry. It returns false at the end or on an error.
func (r *ListReader) Next() bool {
	for len(r.list) > 0 && r.list[0] == toggle {
		r.list, r.separators = r.list[1:], !r.separators
	}
	if len(r.list) == 0 || r.err != nil {
		return false
	}
	control := r.list[0]
	r.list = r.list[1:]
	switch {
	case control >= reference && control < literal:
		r.err = r.readReference(capconv.Flag(control - reference))
	case int(control) <= min(len(r.entry), maxShared):
		r.err = r.readSpelling(int(control))
	default:
		r.err = fault.Corrupt("a listed word has a bad first byte")
	}
	return r.err == nil
}

func (r *ListReader) readSpelling(shared int) error {
	entry, list := r.entry[:shared], r.list
	for len(list) > 0 && list[0] >= literal {
		if list[0] == literal {
			if list = list[1:]; len(list) == 0 {
				return fault.Corrupt("a list ends within a word")
			}
		}
		entry, list = append(entry, list[0]), list[1:]
	}
	if r.entry, r.list = entry, list; len(entry) == 0 {
		return fault.Corrupt("a listed word is empty")
	}
	return nil
}

func (r *ListReader) readReference(flag capconv.Flag) error {
	if r.static == nil {
		return fmt.Errorf("%w: a listed word refers to one", fault.ErrDictionary)
	}
	step, n := binary.Varint(r.list)
	if n <= 0 || step < -r.index || step >= int64(r.static.Len())-r.index {
		return fault.Corrupt("a listed word is not in the static dictionary")
	}
	if r.restorer == nil {
		r.restorer = restorerFor(r.static)
	}
	r.list, r.index = r.list[n:], r.index+step
	r.entry = r.restorer.Append(r.entry[:0], []byte(r.static.Word(int(r.index))), flag)
	return nil
}

// Entry returns the current entry, whose bytes last until the next call of Next.
func (r *ListReader) Entry() (entry []byte, isWord bool) { return r.entry, !r.separators }

// Err returns the error that stopped Next, if any.
func (r *ListReader) Err() error { return r.err }
