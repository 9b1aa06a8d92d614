// Package static reads static dictionaries: the words of a language or trade,
// with statistics about them, that packer and unpacker both hold, so that an
// archive need not. The tarc train command makes them, and package
// static/builtin has some ready made.
package static

import (
	"fmt"
	"unsafe"

	"github.com/tarc-project/tarc/internal/wordlist"
)

// A Dictionary is a list of lower-cased words in UTF-8, most frequent first,
// and a model of how they follow each other. Numbers, punctuation and runs of
// white space count as words. It is safe for concurrent use.
type Dictionary wordlist.File

// Parse checks a dictionary file, which need not be trusted, and returns the
// dictionary in it. The dictionary uses data in place, so data must not be
// changed afterwards.
func Parse(data []byte) (*Dictionary, error) {
	f, err := wordlist.Open(unsafe.String(unsafe.SliceData(data), len(data)))
	return (*Dictionary)(f), err
}

func (d *Dictionary) file() *wordlist.File { return (*wordlist.File)(d) }

// ID returns the number by which archives refer to the dictionary.
func (d *Dictionary) ID() ID { return ID(d.file().ID()) }

// Len returns the number of words.
func (d *Dictionary) Len() int { return d.file().Len() }

// Word returns word i, for i from 0 to Len()-1.
func (d *Dictionary) Word(i int) string { return d.file().Word(i) }

// Count returns about how often word i occurred in training. It is at least 1,
// and never more than the count of the word before.
func (d *Dictionary) Count(i int) int { return d.file().Count(i) }

// Lookup returns the position of word, and whether the dictionary has it.
func (d *Dictionary) Lookup(word []byte) (i int, ok bool) { return d.file().Lookup(word) }

// Model returns the statistics that the mix codec reads. It may be empty.
func (d *Dictionary) Model() string { return d.file().Model() }

// An ID identifies a dictionary: 1 to 255 are for those built in, and the rest
// are hashes of files. No dictionary has ID 0.
type ID uint64

// BuiltIn reports whether id is in the range of the built-in dictionaries.
func (id ID) BuiltIn() bool { return id > 0 && id < wordlist.FirstHash }

// String returns a built-in dictionary's language, such as "en", or a file's
// hash as 16 hex digits.
func (id ID) String() string {
	switch {
	case id == 0:
		return "none"
	case id <= ID(len(wordlist.Languages)):
		return wordlist.Languages[id-1]
	case id.BuiltIn():
		return fmt.Sprintf("built-in %d", uint64(id))
	}
	return fmt.Sprintf("%016x", uint64(id))
}
