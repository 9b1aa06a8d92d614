package wordrep

import (
	"github.com/tarc-project/tarc/internal/search"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

// Abridge serves the search of package tarc, which is the way to use it. It
// spells out only the lines of a dense text that may match, or returns nil if
// decoding would be as quick. In place of p.Codes it calls codes, and only if
// the words can make a match.
func (p *Parts) Abridge(b *search.Block, s *static.Dictionary, codes func() ([]byte, error)) (*search.Abridged, error) {
	h, list, err := parseHeader(p.Dictionary, Dense, b.Size)
	if err != nil {
		return nil, err
	}
	// The table has the dictionary's entries by codeword, then the spelled ones.
	table := search.NewTable(1 + h.entries + len(p.Spelled)/8)
	table.Add(nil, false)
	if err := h.readList(list, b.Size, s, table.Add); err != nil {
		return nil, err
	}
	spelled := online.NewListReader(p.Spelled, s)
	for room := b.Size; spelled.Next(); {
		entry, isWord := spelled.Entry()
		if room -= len(entry); room < 0 || table.Len() > online.MaxWords {
			return nil, nil
		}
		table.Add(entry, isWord)
	}
	if err := spelled.Err(); err != nil {
		return nil, err
	}
	keys, ok := b.Keys(&search.Lexicon{Table: table, Common: min(h.stoppers, 1+h.entries), Joined: len(b.Cuts) > 0})
	if ok && len(keys) == 0 && !b.Open {
		return new(search.Abridged), nil
	}
	if !ok || !b.Spell {
		return nil, nil
	}
	rest, err := codes()
	if err != nil {
		return nil, err
	}
	return denseCode(h.stoppers).abridge(b.NewAbridger(table, keys), rest, uint32(h.entries))
}

// abridge passes codes to a, with each escape as the next of the table's entries
// after the dictionary's.
func (d denseCode) abridge(a *search.Abridger, codes []byte, entries uint32) (*search.Abridged, error) {
	var buffer [denseBatch]uint32
	spelled, last := entries, uint32(a.Len()-1)
	for len(codes) > 0 {
		batch := codes[:min(len(codes), denseBatch)]
		for len(batch) > 0 && denseCode(batch[len(batch)-1]) >= d {
			batch = batch[:len(batch)-1]
		}
		if len(batch) == 0 {
			return nil, errCodeword
		}
		numbers := d.number(&buffer, batch)
		for i, n := range numbers {
			if n-1 < entries {
				continue
			}
			if n != 0 || spelled == last {
				return nil, errCodeword
			}
			spelled++
			numbers[i] = spelled
		}
		if !a.Write(numbers) {
			return nil, errSize
		}
		codes = codes[len(batch):]
	}
	if short, ok := a.Close(); ok && spelled == last {
		return short, nil
	}
	return nil, errSize
}
