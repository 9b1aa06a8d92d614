package stage

import (
	"bytes"

	"github.com/tarc-project/tarc/internal/text"
)

// M190 writes a word's position as a number in radix 190, lowest digit first.
// The digits are the bytes that words are made of: 0 to 9, A to Z, a to z and
// all above 127. White space and punctuation are left as they are, and so show
// where a number ends.
const radix = 190

// RadixEnds holds, for each length of number, the position after its last.
var RadixEnds = []int{radix, radix * radix, radix * radix * radix}

var radixDigits = bytes.Join([][]byte{span('0', 10), span('A', 26), span('a', 26), span(0x80, 128)}, nil)

// radixValues holds each digit's value, and notDigit for the other bytes.
var radixValues = func() (values [256]uint8) {
	for b := range values {
		values[b] = uint8(bytes.IndexByte(radixDigits, byte(b)))
	}
	return values
}()

const notDigit = 0xFF

func radixNumber(position int) codeword {
	w := codeword(radixDigits[position%radix])
	if position >= radix {
		w |= radixNumber(position/radix) << 8
	}
	return w
}

// NumberWords writes out tokens with a number for each word that find has, and
// the other words between brackets. A flag parts two numbers that would touch.
// The text must have been through CutBinary.
func NumberWords(buf []byte, tokens []text.Token, v *text.Vocabulary, find Finder) []byte {
	numbers := make([]codeword, v.Len())
	for id := range numbers {
		if position, ok := find(v.Word(uint32(id))); ok {
			numbers[id] = radixNumber(position)
		}
	}
	dst, afterNumber := buf[:0], false
	for _, t := range tokens {
		if t.Spaced() {
			dst, afterNumber = append(dst, ' '), false
		}
		if number := numbers[t.ID()]; number != 0 {
			if afterNumber {
				dst = append(dst, flagJoined)
			}
			dst, afterNumber = number.appendTo(dst), true
		} else {
			dst, afterNumber = appendBracketed(dst, v.Word(t.ID())), false
		}
	}
	return dst
}

// appendBracketed appends a token, in brackets if it has a digit. Tokens that
// touch share their brackets.
func appendBracketed(dst, token []byte) []byte {
	for _, b := range token {
		if radixValues[b] == notDigit {
			continue
		}
		if last := len(dst) - 1; last >= 0 && dst[last] == flagBracket {
			dst = dst[:last]
		} else {
			dst = append(dst, flagBracket)
		}
		return append(append(dst, token...), flagBracket)
	}
	return append(dst, token...)
}

// RestoreNumbered undoes NumberWords. It refuses to make much over limit bytes.
func RestoreNumbered(buf, src []byte, words []string, limit int) ([]byte, error) {
	dst := buf[:0]
	for i := 0; i < len(src); {
		switch b := src[i]; {
		case radixValues[b] != notDigit:
			position := 0
			for unit := 1; i < len(src) && radixValues[src[i]] != notDigit; i, unit = i+1, unit*radix {
				if position += unit * int(radixValues[src[i]]); position >= len(words) || unit > radix*radix {
					return nil, errCodeword
				}
			}
			if dst = append(dst, words[position]...); len(dst) > limit {
				return nil, errTooLong
			}
		case b == flagBracket:
			size := bytes.IndexByte(src[i+1:], flagBracket)
			if size < 0 {
				return nil, errFlag
			}
			dst, i = append(dst, src[i+1:i+1+size]...), i+size+2
		case b == flagJoined:
			i++
		default:
			dst, i = append(dst, b), i+1
		}
	}
	return dst, nil
}
