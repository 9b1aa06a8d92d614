package text

import (
	"encoding/binary"
	"math/bits"

	"github.com/tarc-project/tarc/internal/pages"
)

// Finding where tokens end, byte by byte, costs a wrong guess of the processor
// at each of them. So the bytes are first classed 64 at a time into bit sets,
// and the ends are worked out from those. Only characters beyond ASCII are
// visited one by one.

// A cut has a bit for each of 64 offsets in a text.
type cut struct {
	ends  uint64 // a token ends before this byte
	skips uint64 // this byte is a space that belongs to no token
}

// classes has a bit for each of 64 bytes.
type classes struct {
	letters uint64 // every byte of a letter
	digits  uint64
	spaces  uint64 // the byte 32
	blanks  uint64 // spaces, tabs and line ends
	repeats uint64 // the same as the byte before
	high    uint64 // every byte of a character beyond ASCII
	inner   uint64 // such a byte, but not the character's first
	alone   uint64 // every byte of a character of a script without spaces
}

// A classifier hands out the classes of a text, 64 bytes at a time.
type classifier struct {
	src   []byte
	e     Encoding
	at    int
	spill classes // of a character that began in the bytes before
}

func (c *classifier) next(k *classes) {
	if c.at > 0 && c.at+64 <= len(c.src) {
		classifyASCII(k, (*[65]byte)(c.src[c.at-1:]))
	} else {
		var padded [65]byte
		copy(padded[1-min(c.at, 1):], c.src[min(max(c.at-1, 0), len(c.src)):])
		classifyASCII(k, &padded)
	}
	if k.high|c.spill.high != 0 {
		c.classifyHigh(k)
	}
	c.at += 64
}

// classifyHigh corrects k for the characters beyond ASCII, whose second byte may
// look like ASCII.
func (c *classifier) classifyHigh(k *classes) {
	here, spill := c.spill, classes{}
	for todo := k.high &^ here.high; todo != 0; todo &^= here.high {
		bit := bits.TrailingZeros64(todo)
		char, size := c.e.Char(c.src[c.at+bit:])
		all := uint64(1)<<size - 1
		in, out := all<<bit, all>>(64-bit)
		here.high, spill.high = here.high|in, out
		here.inner, spill.inner = here.inner|in&(in-1), out
		if c.e.isLetter(char) {
			here.letters, spill.letters = here.letters|in, out
		} else if size > 1 && (c.e != UTF8 || char >= 0x800 && char>>7 != 0x2000>>7) { // not general punctuation
			here.alone, spill.alone = here.alone|in, out
		}
	}
	k.letters = k.letters&^here.high | here.letters
	k.high, k.inner, k.alone, c.spill = here.high, here.inner, here.alone, spill
}

// classifyPlain classes b[1:] as ASCII, eight bytes at a time.
func classifyPlain(k *classes, b *[65]byte) {
	zero := func(x uint64) uint64 { return ^(x&^tops + 0x7F*ones | x) }
	gather := func(set, x uint64) uint64 { return set>>8 | x&tops*0x0002040810204081&(0xFF<<56) }
	*k = classes{}
	for i := 0; i < 64; i += 8 {
		x := binary.LittleEndian.Uint64(b[i+1:])
		spaces := zero(x ^ ' '*ones)
		k.letters = gather(k.letters, between(x|0x20*ones, 'a', 'z'))
		k.digits = gather(k.digits, between(x, '0', '9'))
		k.spaces = gather(k.spaces, spaces)
		k.blanks = gather(k.blanks, spaces|between(x, '\t', '\n')|zero(x^'\r'*ones))
		k.repeats = gather(k.repeats, zero(x^binary.LittleEndian.Uint64(b[i:])))
		k.high = gather(k.high, x)
	}
}

// after returns which bytes follow a member of set, given the 64 before.
func after(set, previous uint64) uint64 { return set<<1 | previous>>63 }

// before returns which bytes precede a member of set, given the 64 that follow.
func before(set, next uint64) uint64 { return set>>1 | next<<63 }

// runCuts returns the cuts of Runs.
func (e Encoding) runCuts(src []byte) []cut {
	cuts := pages.Make[cut](len(src)/64 + 1)
	c := classifier{src: src, e: e}
	var k, next classes
	var lastWords, lastAlone, lastSkips uint64
	c.next(&next)
	for i := range cuts {
		k = next
		c.next(&next)
		words := k.letters | k.digits
		skips := k.spaces & after(words, lastWords) & before(words, next.letters|next.digits)
		ends := words ^ after(words, lastWords) | (k.alone|after(k.alone, lastAlone))&^k.inner
		cuts[i] = cut{ends &^ after(skips, lastSkips), skips}
		lastWords, lastAlone, lastSkips = words, k.alone, skips
	}
	closeCuts(cuts, len(src))
	return cuts
}

// tokenCuts returns the cuts of Tokenise.
func (e Encoding) tokenCuts(src []byte) []cut {
	cuts := pages.Make[cut](len(src)/64 + 1)
	c := classifier{src: src, e: e}
	var last, k, next classes
	var lastSkips uint64
	c.next(&next)
	for i := range cuts {
		last, k = k, next
		c.next(&next)
		joined := k.letters&after(k.letters, last.letters) | k.digits&after(k.digits, last.digits) |
			k.blanks&after(k.blanks, last.blanks) | k.repeats&^k.high&^after(k.high, last.high) | k.inner
		skips := k.spaces &^ after(k.blanks, last.blanks) &^ before(k.blanks, next.blanks)
		cuts[i] = cut{^joined &^ after(skips, lastSkips), skips}
		lastSkips = skips
	}
	closeCuts(cuts, len(src))
	if len(src) > 0 { // a last space has no token to come before
		cuts[(len(src)-1)/64].skips &^= 1 << ((len(src) - 1) % 64)
	}
	e.cutLong(cuts, src)
	return cuts
}

// closeCuts makes the end of the text the last end, and its start none.
func closeCuts(cuts []cut, size int) {
	last, end := &cuts[size/64], uint64(1)<<(size%64)
	last.ends = last.ends&(end-1) | end
	cuts[0].ends &^= 1
}

// cutLong adds the ends within runs of more than MaxToken bytes.
func (e Encoding) cutLong(cuts []cut, src []byte) {
	at := 0
	for i := range cuts {
		ends := cuts[i].ends
		if ends == 0 {
			continue
		}
		if end := i*64 + bits.TrailingZeros64(ends); end-at > MaxToken {
			at += int(cuts[at/64].skips >> (at % 64) & 1)
			for end-at > MaxToken {
				size, _ := e.Next(src[at:])
				at += size
				cuts[at/64].ends |= 1 << (at % 64)
			}
			if end-at == 1 && src[at] == ' ' && end < len(src) { // a single space was left over
				cuts[at/64].skips |= 1 << (at % 64)
				cuts[i].ends &^= 1 << (end % 64)
				if ends = cuts[i].ends; ends == 0 {
					continue
				}
			}
		}
		at = i*64 + 63 - bits.LeadingZeros64(ends)
	}
}
