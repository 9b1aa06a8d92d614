// Package spaceless reads text by the spaceless word model of the dynamic codes
// and Re-Pair: words alternate with separators, and a single space between two
// words is left out. It joins the tokens of package text into those longer
// units, because a code without contexts pays a whole codeword for each.
package spaceless

import (
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/text"
)

// MaxUnit is the most bytes in a unit: its length and a flag fill one byte.
const MaxUnit = 127

// A Scanner cuts text into units. Writing them out, with a space between any
// two adjacent words, gives the text back.
type Scanner struct {
	src      []byte
	encoding text.Encoding
	at       int // where the next unit starts
	size     int // of the token there; 0 at the end
	kind     text.Kind
	wasWord  bool // the last unit
}

// NewScanner returns a Scanner for src, which may hold any bytes.
func NewScanner(src []byte, e text.Encoding) Scanner {
	s := Scanner{src: src, encoding: e}
	s.advance()
	return s
}

// Offset returns the number of bytes that the units so far stand for.
func (s *Scanner) Offset() int { return s.at }

func (s *Scanner) advance() {
	s.at += s.size
	s.size = 0
	if s.at < len(s.src) {
		s.size, s.kind = s.encoding.Next(s.src[s.at:])
	}
}

func (s *Scanner) inWord() bool { return s.kind == text.Word || s.kind == text.Number }

// Next returns the next unit, which is empty at the end, and whether it is a
// word. That depends on the unit's bytes alone.
func (s *Scanner) Next() (unit []byte, word bool) {
	start := s.at
	if s.wasWord && s.size == 1 && s.src[start] == ' ' {
		s.advance()
	}
	if s.size == 0 || !s.inWord() {
		unit = s.separator(start)
	} else if unit, word = s.word(); !word {
		unit = s.src[start:s.at] // only a word has the space before it implied
	}
	s.wasWord = word
	return unit, word
}

// word reads a run of letters and digits. A run that is long enough to have
// been cut does not count as a word, so that no space is implied at the cut.
func (s *Scanner) word() (unit []byte, word bool) {
	const room = MaxUnit - 1 // for a space in front
	start := s.at
	for s.size > 0 && s.inWord() && s.at+s.size-start <= room {
		s.advance()
	}
	return s.src[start:s.at], s.at-start+text.MaxToken <= room
}

// separator reads a run of spaces and symbols with at most one symbol of
// several bytes, so that each Han character is a unit of its own.
func (s *Scanner) separator(start int) []byte {
	for wide := false; s.size > 0 && !s.inWord() && s.at+s.size-start <= MaxUnit; s.advance() {
		if s.kind == text.Symbol && s.size > 1 && s.src[s.at] >= utf8.RuneSelf {
			if wide {
				break
			}
			wide = true
		}
	}
	return s.src[start:s.at]
}

// Header returns the byte that goes before a unit that is spelled out.
func Header(size int, word bool) byte {
	if word {
		return byte(size) | 0x80
	}
	return byte(size)
}

// ParseHeader inverts Header.
func ParseHeader(h byte) (size int, word bool) { return int(h & MaxUnit), h > MaxUnit }
