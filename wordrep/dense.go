package wordrep

import (
	"encoding/binary"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/layout"
	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

// The dense layout writes a codeword for every word and every separator, and
// nothing for a single space between two words. Codeword 0 is the escape, which
// stands for the next entry of the Spelled part; codeword i is entry i-1 of the
// dictionary.

const escapeCode = 1 << 24 // codeword 0 as layout.DenseCode.codeword gives it

// tierRatio is how many times more words each tier has than those before it.
// Words of like count then share a first byte, which an entropy coder rewards,
// and the tiers are still long enough for alphabetical order to store well.
const tierRatio = 4

// tiers returns the positions in a dictionary of n words that an ordering must
// not move words across.
func (o *Options) tiers(code layout.DenseCode, n int) []int {
	one, two := code.Tiers()
	tiers := []int{one - 1, two - 1}
	for end := one * tierRatio; o.Follower != Nothing && 2*end < n; end *= tierRatio {
		tiers = append(tiers, end-1)
	}
	slices.Sort(tiers)
	return tiers
}

func encodeDense(src []byte, o Options) *Parts {
	c := online.CountRuns(src, o.Encoding)
	h := layout.Header{MinCount: o.minCount(c)}
	d := c.Select(h.MinCount, online.MaxWords, o.Static)
	counts := make([]int, 1+len(d.IDs))
	for i, id := range d.IDs {
		counts[1+i] = c.Count(id)
	}
	code := layout.ShortestCode(counts)
	h.Order, h.Entries, h.Code = int(d.Arrange(o.Order, o.tiers(code, len(d.IDs)))), len(d.IDs), code

	codewords := slices.Repeat([]uint32{escapeCode}, c.Len())
	size := len(c.Tokens) + 4 // and room for the escape of the rest, and for whole stores
	for i, id := range d.IDs {
		codewords[id] = code.Codeword(1 + i)
		size += c.Count(id) * int(codewords[id]>>24-1)
	}
	p := &Parts{Dictionary: d.Append(h.Append(nil)), Codes: pages.Make[byte](size)}
	codes, at := p.Codes, 0
	for _, t := range c.Tokens {
		codeword := codewords[t.ID()]
		if codeword == escapeCode {
			p.Spelled = online.AppendEntry(p.Spelled, c.Bytes(t.ID()), c.IsWord(t.ID()))
		}
		binary.LittleEndian.PutUint32(codes[at:], codeword)
		at += int(codeword >> 24)
	}
	if p.Codes = codes[:at]; len(c.Rest) > 0 {
		p.Spelled, p.Codes = online.AppendEntry(p.Spelled, c.Rest, false), append(p.Codes, 0)
	}
	return p
}

// A cell holds an entry so that it can be copied in one move: its bytes, then
// its length and 1 if it is a word. An entry that does not fit has length 0,
// and its start and end in denseTable.long in place of its bytes.
type cell [16]byte

const (
	cellLength = 14 // where the length is, and so the longest entry that fits
	cellIsWord = 15
)

// A denseTable is a dense dictionary made ready to decode with.
type denseTable struct {
	code  layout.DenseCode
	cells []cell // by codeword
	long  []byte
}

func (p *Parts) denseTable(size int, s *static.Dictionary) (*denseTable, error) {
	h, list, err := layout.ParseDense(p.Dictionary, size)
	if err != nil {
		return nil, err
	}
	t := &denseTable{code: h.Code, cells: make([]cell, 1, 1+h.Entries)}
	return t, h.ReadList(online.NewListReader(list, s), size, func(entry []byte, isWord bool) {
		var c cell
		if len(entry) <= cellLength {
			c[cellLength] = byte(copy(c[:], entry))
		} else {
			binary.LittleEndian.PutUint32(c[:], uint32(len(t.long)))
			t.long = append(t.long, entry...)
			binary.LittleEndian.PutUint32(c[4:], uint32(len(t.long)))
		}
		if isWord {
			c[cellIsWord] = 1
		}
		t.cells = append(t.cells, c)
	})
}

// entry returns what codeword i stands for, which is nothing for the escape.
func (t *denseTable) entry(i int) (entry []byte, isWord bool) {
	c := &t.cells[i]
	if entry = c[:c[cellLength]]; len(entry) == 0 {
		entry = t.long[binary.LittleEndian.Uint32(c[:]):binary.LittleEndian.Uint32(c[4:])]
	}
	return entry, c[cellIsWord] != 0
}

func (p *Parts) decodeDense(dst []byte, s *static.Dictionary) error {
	t, err := p.denseTable(len(dst), s)
	if err != nil {
		return err
	}
	w := denseWriter{dst: dst, table: t, spelled: online.NewListReader(p.Spelled, s)}
	var numbers [layout.Batch]uint32
	for codes := p.Codes; len(codes) > 0; {
		batch := codes[:min(len(codes), layout.Batch)]
		for len(batch) > 0 && layout.DenseCode(batch[len(batch)-1]) >= t.code {
			batch = batch[:len(batch)-1]
		}
		if len(batch) == 0 {
			return layout.ErrCodeword
		}
		if err := w.write(t.code.Numbers(&numbers, batch)); err != nil {
			return err
		}
		codes = codes[len(batch):]
	}
	if w.at != len(dst) || w.spelled.Next() {
		return layout.ErrSize
	}
	return w.spelled.Err()
}

type denseWriter struct {
	dst       []byte
	at        int
	afterWord byte
	table     *denseTable
	spelled   *online.ListReader
}

func (w *denseWriter) write(numbers []uint32) error {
	for {
		if numbers = numbers[w.writeShort(numbers):]; len(numbers) == 0 {
			return nil
		}
		if err := w.writeOne(int(numbers[0])); err != nil {
			return err
		}
		numbers = numbers[1:]
	}
}

// writeShort writes entries for as long as they fit their cells and dst has room
// for whole cells, and returns how many.
func (w *denseWriter) writeShort(numbers []uint32) (n int) {
	dst, at, afterWord, cells := w.dst, w.at, w.afterWord, w.table.cells
	for ; n < len(numbers); n++ {
		i := uint(numbers[n])
		if i >= uint(len(cells)) || cells[i][cellLength] == 0 || at+2+len(cell{}) > len(dst) {
			break
		}
		c, room := &cells[i], (*[1 + len(cell{})]byte)(dst[at:])
		space := afterWord & c[cellIsWord] & 1
		room[0] = ' '
		*(*cell)(room[space:]) = *c
		at, afterWord = at+int(space+c[cellLength]), c[cellIsWord]
	}
	w.at, w.afterWord = at, afterWord
	return n
}

func (w *denseWriter) writeOne(i int) error {
	if i >= len(w.table.cells) {
		return layout.ErrCodeword
	}
	entry, isWord := w.table.entry(i)
	if i == 0 {
		if !w.spelled.Next() {
			if err := w.spelled.Err(); err != nil {
				return err
			}
			return fault.Corrupt("an escape has no spelled word")
		}
		entry, isWord = w.spelled.Entry()
	}
	var word byte
	if isWord {
		word = 1
	}
	space := int(w.afterWord & word)
	if space+len(entry) > len(w.dst)-w.at {
		return layout.ErrSize
	}
	w.dst[w.at] = ' '
	w.at, w.afterWord = w.at+space+copy(w.dst[w.at+space:], entry), word
	return nil
}
