package layout

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/tarc-project/tarc/internal/search"
)

// A DenseText is the parts of a text in the dense layout.
type DenseText struct {
	Dictionary, Spelled []byte
	Codes               func() ([]byte, error) // is called only if the words can make a match
	OpenList            func(list []byte) List
}

// Abridge spells out only the lines that may match, or returns nil if decoding
// would be as quick. It takes nothing for granted about where the encoder cut
// the text into entries, or which of them it called words.
func (t DenseText) Abridge(b *search.Block) (search.Abridged, error) {
	h, list, err := ParseDense(t.Dictionary, b.Size)
	if err != nil {
		return nil, err
	}
	// The table has the dictionary's entries by codeword, then the spelled ones.
	table := search.NewTable(1 + h.Entries + len(t.Spelled)/8)
	table.Add(nil, false)
	if err := h.ReadList(t.OpenList(list), b.Size, table.Add); err != nil {
		return nil, err
	}
	spelled := t.OpenList(t.Spelled)
	for room := b.Size; spelled.Next(); {
		entry, isWord := spelled.Entry()
		if room -= len(entry); room < 0 || table.Len() > MaxEntries {
			return nil, nil
		}
		table.Add(entry, isWord)
	}
	if err := spelled.Err(); err != nil {
		return nil, err
	}
	keys, ok := b.Keys(&search.TokenList{Table: table, Common: min(int(h.Code), 1+h.Entries), Joined: b.Joined})
	if ok && len(keys) == 0 && !b.Open && !table.MayHoldMark() {
		return b.Nothing(), nil
	}
	if !ok || !b.Spell {
		return nil, nil
	}
	rest, err := t.Codes()
	if err != nil {
		return nil, err
	}
	code, a := h.Code, b.NewAbridger(table, keys)
	// Only a pass over every codeword counts lines, bytes and escapes.
	if !b.Numbers && len(b.Cuts) == 0 && table.Len() == 1+h.Entries && len(keys) <= maxDirectKeys {
		hits, few := code.find(rest, keys)
		if !few {
			return nil, nil
		}
		rest, a.Partial = code.linesAround(rest, hits, table), true
	}
	return code.abridge(a, rest, uint32(h.Entries))
}

const (
	// maxDirectKeys is how many scans for one codeword cost less than reading all.
	maxDirectKeys = 12
	// With more than one hit in hitSpacing bytes, and more than minHits, most of
	// the text would be spelled out, which decoding does faster.
	hitSpacing = 128
	minHits    = 1 << 10
)

// find returns the places of the keys' codewords, after 0 and in order, and
// whether they are few. A codeword starts after a stopper, and only there.
func (d DenseCode) find(codes []byte, keys []int) (hits []int, few bool) {
	hits = []int{0}
	for _, key := range keys {
		c := d.Codeword(key)
		codeword := binary.LittleEndian.AppendUint32(nil, c)[:c>>24]
		for at := 0; ; at++ {
			skip := bytes.Index(codes[at:], codeword)
			if skip < 0 {
				break
			}
			if at += skip; at == 0 || DenseCode(codes[at-1]) < d {
				hits = append(hits, at)
			}
			if len(hits) > minHits+len(codes)/hitSpacing {
				return nil, false
			}
		}
	}
	slices.Sort(hits)
	return hits, true
}

// linesAround returns the codewords around each hit and at the end, as far as
// the next with a line feed on either side.
func (d DenseCode) linesAround(codes []byte, hits []int, table *search.Table) (lines []byte) {
	// before returns the start of the codeword that ends at end.
	before := func(end int) int {
		for end--; end > 0 && DenseCode(codes[end-1]) >= d; {
			end--
		}
		return end
	}
	after := func(start int) int {
		for start++; start < len(codes) && DenseCode(codes[start-1]) >= d; {
			start++
		}
		return start
	}
	var buffer [Batch]uint32
	hasFeed := func(start, end int) bool {
		n := d.Numbers(&buffer, codes[start:min(end, start+Batch)])
		return len(n) == 1 && table.HasFeed(n[0])
	}
	done, last := 0, 0 // where the codewords taken end, and where the last of them starts
	for _, hit := range append(hits, len(codes)) {
		if hit < last {
			continue
		}
		from := max(hit, done)
		for found := false; from > done && !found; from = before(from) {
			found = hasFeed(before(from), from)
		}
		done = min(after(hit), len(codes))
		for found := false; done < len(codes) && !found; last, done = done, after(done) {
			found = hasFeed(done, after(done))
		}
		lines = append(lines, codes[from:done]...)
	}
	return lines
}

// abridge passes codes to a, with each escape as the next of the table's entries
// after the dictionary's.
func (d DenseCode) abridge(a *search.Abridger, codes []byte, entries uint32) (search.Abridged, error) {
	var buffer [Batch]uint32
	spelled, last := entries, uint32(a.Len()-1)
	for len(codes) > 0 {
		batch := codes[:min(len(codes), Batch)]
		for len(batch) > 0 && DenseCode(batch[len(batch)-1]) >= d {
			batch = batch[:len(batch)-1]
		}
		if len(batch) == 0 {
			return nil, ErrCodeword
		}
		numbers := d.Numbers(&buffer, batch)
		for i, n := range numbers {
			if n-1 < entries {
				continue
			}
			if n != 0 || spelled == last {
				return nil, ErrCodeword
			}
			spelled++
			numbers[i] = spelled
		}
		if !a.Write(numbers) {
			return nil, ErrSize
		}
		codes = codes[len(batch):]
	}
	if short, ok := a.Close(); ok && spelled == last {
		return short, nil
	}
	return nil, ErrSize
}
