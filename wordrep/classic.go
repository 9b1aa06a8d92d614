package wordrep

import (
	"unicode/utf8"

	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/internal/capitals"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/layout"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

// The classic layout is Batista and Alexandre's. The text stays as it is, but
// that capitals become flags, and words or their prefixes become codewords made
// of three groups of the bytes above 127.

const (
	firstGroup  = 0x80 // 80 values, which start a codeword
	secondGroup = 0xD0 // 32 values
	thirdGroup  = 0xF0 // 16 values, which end one

	oneByteWords = 80
	twoByteWords = oneByteWords + 80*(32+16)
	classicWords = twoByteWords + 80*32*16

	// The bytes 1 and 2 are the capital flags, with the values of capconv.
	escapeByte = 3 // the next byte stands for itself
	endOfFlag  = 0 // but this one, after an escape, only ends the reach of a flag
)

// classicCodeword appends codeword i.
func classicCodeword(dst []byte, i int) []byte {
	switch {
	case i < oneByteWords:
		return append(dst, byte(firstGroup+i))
	case i < twoByteWords:
		i -= oneByteWords
		return append(dst, byte(firstGroup+i/48), byte(secondGroup+i%48))
	}
	i -= twoByteWords
	return append(dst, byte(firstGroup+i/512), byte(secondGroup+i/16%32), byte(thirdGroup+i%16))
}

// classicNumber returns the number and length of the codeword that starts codes.
func classicNumber(codes []byte) (i, size int) {
	i = int(codes[0] - firstGroup)
	if len(codes) < 2 || codes[1] < secondGroup {
		return i, 1
	}
	second := int(codes[1] - secondGroup)
	if codes[1] >= thirdGroup || len(codes) < 3 || codes[2] < thirdGroup {
		return oneByteWords + i*48 + second, 2
	}
	return twoByteWords + i*512 + second*16 + int(codes[2]-thirdGroup), 3
}

func appendEscaped(dst, literal []byte) []byte {
	for _, b := range literal {
		if b >= firstGroup || b != 0 && b <= escapeByte {
			dst = append(dst, escapeByte)
		}
		dst = append(dst, b)
	}
	return dst
}

// withinFlag reports whether a flag reaches over what starts with the byte b.
func withinFlag(b byte) bool { return b >= 'a' && b <= 'z' || b >= firstGroup || b == escapeByte }

func encodeClassic(src []byte, o Options) *Parts {
	c := online.CountConverted(src, o.Encoding)
	h := layout.Header{MinCount: o.minCount(c), Encoding: o.Encoding, Pairs: capitals.ConvertPairs[capitals.Pair](c.Pairs)}
	d := c.Select(h.MinCount, classicWords, o.Static)
	h.Order, h.Entries = int(d.Arrange(o.Order, []int{oneByteWords, twoByteWords})), len(d.IDs)
	forms, ends := classicForms(c, d)

	size := len(c.Tokens) + 2*len(c.Rest)
	for id := range uint32(c.Len()) {
		size += c.Count(id) * int(ends[id+1]-ends[id])
	}
	codes, allCapitals := make([]byte, 0, size), false
	for i, t := range c.Tokens {
		form := forms[ends[t.ID()]:ends[t.ID()+1]]
		if t.Spaced() {
			codes, allCapitals = append(codes, ' '), false
		}
		flag := c.Flags[i]
		if flag != capconv.None {
			codes = append(codes, byte(flag))
		} else if allCapitals && withinFlag(form[0]) {
			codes = append(codes, escapeByte, endOfFlag)
		}
		codes, allCapitals = append(codes, form...), flag == capconv.All
	}
	if len(c.Rest) > 0 {
		codes = appendEscaped(append(codes, escapeByte, endOfFlag), c.Rest)
	}
	return &Parts{Dictionary: d.Append(h.Append(nil)), Codes: codes}
}

// minPrefix is the fewest bytes of a word's prefix that a codeword replaces.
// A codeword may be as long as a shorter one.
const minPrefix = 3

// classicForms returns what each token is written as, from ends[id] to ends[id+1].
func classicForms(c *online.Census, d *online.Dictionary) (forms []byte, ends []uint32) {
	places := make([]int32, c.Len()) // in the dictionary, from 1
	for i, id := range d.IDs {
		places[id] = int32(1 + i)
	}
	ends = make([]uint32, 1, c.Len()+1)
	for id := range uint32(c.Len()) {
		word := c.Bytes(id)
		place, size := places[id], len(word)
		for place == 0 && size > minPrefix && c.IsWord(id) {
			size--
			if prefix, ok := c.Lookup(word[:size]); ok {
				place = places[prefix]
			}
		}
		if place > 0 {
			forms, word = classicCodeword(forms, int(place-1)), word[size:]
		}
		forms = appendEscaped(forms, word)
		ends = append(ends, uint32(len(forms)))
	}
	return forms, ends
}

// A classicReader decodes the classic layout.
type classicReader struct {
	codes    []byte
	words    []byte
	ends     []uint32 // of each entry in words, after a leading 0
	restorer *capconv.Restorer
	piece    []byte
	err      error
}

func (p *Parts) decodeClassic(dst []byte, s *static.Dictionary) error {
	h, list, err := layout.ParseClassic(p.Dictionary, len(dst), classicWords)
	if err != nil {
		return err
	}
	r := classicReader{codes: p.Codes, ends: make([]uint32, 1, 1+h.Entries), restorer: capconv.NewRestorer(h.Encoding, capitals.ConvertPairs[capconv.Pair](h.Pairs))}
	r.err = h.ReadList(online.NewListReader(list, s), len(dst), func(entry []byte, _ bool) {
		r.words = append(r.words, entry...)
		r.ends = append(r.ends, uint32(len(r.words)))
	})
	out := dst[:0:len(dst)]
	for len(r.codes) > 0 && r.err == nil && len(out) <= len(dst) {
		switch b := r.codes[0]; {
		case b > escapeByte && b < firstGroup:
			out, r.codes = append(out, b), r.codes[1:]
		case b == byte(capconv.First) || b == byte(capconv.All):
			r.codes = r.codes[1:]
			out = r.appendFlagged(out, capconv.Flag(b), len(dst))
		default:
			out = append(out, r.next()...)
		}
	}
	if r.err == nil && (len(out) != len(dst) || len(p.Spelled) > 0) {
		return layout.ErrSize
	}
	return r.err
}

// next returns what the next codeword, escape or plain byte stands for.
func (r *classicReader) next() (unit []byte) {
	size := 1
	switch b := r.codes[0]; {
	case b >= firstGroup:
		var i int
		if i, size = classicNumber(r.codes); b >= secondGroup || i+1 >= len(r.ends) {
			r.err = layout.ErrCodeword
		} else {
			unit = r.words[r.ends[i]:r.ends[i+1]]
		}
	case b != escapeByte:
		unit = r.codes[:1]
	case len(r.codes) < 2:
		r.err = fault.Corrupt("the codes end with an escape")
	default:
		if size = 2; r.codes[1] != endOfFlag {
			unit = r.codes[1:2]
		}
	}
	r.codes = r.codes[size:]
	return unit
}

// appendFlagged appends what a flag reaches over, with its capitals, and stops
// early once out is longer than limit.
func (r *classicReader) appendFlagged(out []byte, flag capconv.Flag, limit int) []byte {
	piece := r.piece[:0]
	for len(r.codes) > 0 && withinFlag(r.codes[0]) && (flag == capconv.All || len(piece) < utf8.UTFMax) {
		unit := r.next()
		if len(unit) == 0 {
			break
		}
		if piece = append(piece, unit...); len(piece)/2 > limit {
			r.err = layout.ErrSize
			break
		}
	}
	r.piece = piece
	return r.restorer.Append(out, piece, flag)
}
