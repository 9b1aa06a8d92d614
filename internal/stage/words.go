package stage

import (
	"bytes"

	"github.com/tarc-project/tarc/internal/text"
)

// minPrefix is the fewest bytes of a word that prefix matching replaces. A
// shorter match is mostly chance, and misleads the compressor.
const minPrefix = 3

// A Finder gives the position of a word in a list.
type Finder func(word []byte) (position int, ok bool)

// A match is the codeword for the first size bytes of a token.
type match struct {
	codeword codeword
	size     uint8
}

// longestMatch is prefix matching: a word that the list lacks can still start
// with one that it has.
func (c *Code) longestMatch(word []byte, find Finder) match {
	for size := len(word); size == len(word) || size >= minPrefix; size-- {
		if position, ok := find(word[:size]); ok {
			if w := c.codeword(position); w.len() <= size {
				return match{w, uint8(size)}
			}
		}
	}
	return match{}
}

// ReplaceWords writes out tokens, with codewords for the words that find has.
// Bytes of the text that could be taken for a codeword's are escaped. The text
// must have been through CutBinary.
func (c *Code) ReplaceWords(buf []byte, tokens []text.Token, v *text.Vocabulary, find Finder) []byte {
	matches := make([]match, v.Len())
	for id := range matches {
		matches[id] = c.longestMatch(v.Word(uint32(id)), find)
	}
	dst, escaping := buf[:0], false
	for _, t := range tokens {
		if t.Spaced() {
			dst, escaping = append(dst, ' '), false
		}
		m := matches[t.ID()]
		if m.size > 0 && escaping {
			dst, escaping = append(dst, flagEscape), false
		}
		dst = m.codeword.appendTo(dst)
		for _, b := range v.Word(t.ID())[m.size:] {
			if b <= ' ' {
				escaping = false
			} else if c.class[b] != literalByte && !escaping {
				dst, escaping = append(dst, flagEscape), true
			}
			dst = append(dst, b)
		}
	}
	return dst
}

// RestoreWords undoes ReplaceWords. It refuses to make much over limit bytes.
func (c *Code) RestoreWords(buf, src []byte, words []string, limit int) ([]byte, error) {
	dst := buf[:0]
	for i := 0; i < len(src); {
		b := src[i]
		switch {
		case c.class[b] != literalByte:
			position, size := int(c.digit[b]), 1
			if c.class[b] == leadingByte {
				position, size = c.parse(src[i:])
			}
			if size == 0 || position >= len(words) {
				return nil, errCodeword
			}
			if dst = append(dst, words[position]...); len(dst) > limit {
				return nil, errTooLong
			}
			i += size
		case b == flagEscape:
			end := i + escaped(src[i:])
			dst, i = append(dst, bytes.TrimSuffix(src[i+1:end], []byte{flagEscape})...), end
		default:
			dst, i = append(dst, b), i+1
		}
	}
	return dst, nil
}
