package zstdenc

import "math/bits"

// The three numbers of a sequence, in the order of their tables. Each is written
// as a symbol and some extra bits.
const (
	literalsField = iota
	offsetField
	lengthField
)

const minMatch = 3

// A lengthCode gives lengths their symbols.
type lengthCode struct {
	extra   []uint8 // how many extra bits each symbol has
	bases   [maxSymbols]uint32
	symbols [128]uint8 // of the short lengths; from there on each symbol covers a power of two
}

func newLengthCode(plain int, extra ...uint8) *lengthCode {
	c := &lengthCode{extra: append(make([]uint8, plain), extra...)}
	for s, n := range c.extra {
		c.bases[s+1] = c.bases[s] + 1<<n
		for v := c.bases[s]; v < min(c.bases[s+1], 128); v++ {
			c.symbols[v] = uint8(s)
		}
	}
	return c
}

var (
	literalsCode = newLengthCode(16, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16)
	matchCode    = newLengthCode(32, 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16)
)

func (c *lengthCode) symbol(v uint32) uint8 {
	if v < 128 {
		return c.symbols[v]
	}
	return c.symbols[127] + uint8(bits.Len32(v>>7))
}

// A sequenceCoder writes the sequences of each block in turn.
type sequenceCoder struct {
	recent [3]uint32 // the offsets that the values 1 to 3 repeat
	coded  []codedSequence
	tables [3]table
}

type codedSequence struct {
	extra   [3]uint32
	symbols [3]uint8
}

// prepare turns sequences into symbols, and counts those.
func (c *sequenceCoder) prepare(sequences []sequence) {
	c.coded = c.coded[:0]
	for i := range c.tables {
		clear(c.tables[i].counts[:])
	}
	for _, s := range sequences {
		offset := c.offsetValue(s)
		l, o, m := literalsCode.symbol(s.literals), uint8(bits.Len32(offset)-1), matchCode.symbol(s.length-minMatch)
		c.coded = append(c.coded, codedSequence{
			[3]uint32{s.literals - literalsCode.bases[l], offset, s.length - minMatch - matchCode.bases[m]}, [3]uint8{l, o, m},
		})
		c.tables[literalsField].counts[l]++
		c.tables[offsetField].counts[o]++
		c.tables[lengthField].counts[m]++
	}
}

// offsetValue returns how a sequence's offset is written. Without literals the
// latest offset cannot be repeated, and the values of the others are one less.
func (c *sequenceCoder) offsetValue(s sequence) uint32 {
	r, shift := &c.recent, min(s.literals, 1)
	value := s.offset + 3
	switch {
	case s.offset == r[0] && shift == 1:
		return 1
	case s.offset == r[1]:
		r[0], r[1] = r[1], r[0]
		return 1 + shift
	case s.offset == r[2]:
		value = 2 + shift
	}
	*r = [3]uint32{s.offset, r[0], r[1]}
	return value
}

// append appends the section of the prepared sequences. A decoder reads it from
// its end, so they are written last to first.
func (c *sequenceCoder) append(dst []byte) []byte {
	n := len(c.coded)
	switch {
	case n == 0:
		return append(dst, 0)
	case n < 0x80:
		dst = append(dst, byte(n))
	case n < 0x7F00:
		dst = append(dst, byte(0x80+n>>8), byte(n))
	default:
		dst = append(dst, 0xFF, byte(n-0x7F00), byte((n-0x7F00)>>8))
	}
	literals, offsets, lengths := &c.tables[literalsField], &c.tables[offsetField], &c.tables[lengthField]
	literals.build(n, 9)
	offsets.build(n, 8)
	lengths.build(n, 9)
	dst = append(dst, literals.mode()<<6|offsets.mode()<<4|lengths.mode()<<2)
	w := bitWriter{out: lengths.describe(offsets.describe(literals.describe(dst)))}

	var l, o, m uint32 // the states
	for i := n - 1; i >= 0; i-- {
		s := &c.coded[i]
		if i == n-1 {
			l, o, m = literals.first(s.symbols[literalsField]), offsets.first(s.symbols[offsetField]), lengths.first(s.symbols[lengthField])
		} else {
			o = offsets.encode(&w, o, s.symbols[offsetField])
			m = lengths.encode(&w, m, s.symbols[lengthField])
			l = literals.encode(&w, l, s.symbols[literalsField])
		}
		w.put(s.extra[literalsField], uint32(literalsCode.extra[s.symbols[literalsField]]))
		w.flush()
		w.put(s.extra[lengthField], uint32(matchCode.extra[s.symbols[lengthField]]))
		w.put(s.extra[offsetField], uint32(s.symbols[offsetField]))
		w.flush()
	}
	w.put(m, lengths.log)
	w.put(o, offsets.log)
	w.put(l, literals.log)
	w.put(1, 1)
	return w.close()
}
