package search

import "bytes"

// A Block is a search of one block, for a codec to abridge.
type Block struct {
	*Search
	Size int
	Cuts []int // where the pieces after the first start, ascending
	Open bool  // its first or last line is part of a longer one

	// Joined says that it holds several files, so that a token may have the end
	// of one and the start of the next.
	Joined bool
	// Spell allows an answer with text. Otherwise a codec can say only that
	// nothing matches.
	Spell bool
}

// An Abridged block has a text for each piece, with the same matches as the
// whole piece and the same first and last lines. The text is empty if the piece
// has no match and the block is not open.
type Abridged [][]byte

// Nothing returns the abridgement of a block without a match.
func (b *Block) Nothing() Abridged { return make(Abridged, len(b.Cuts)+1) }

// Cut divides text into pieces.
func Cut(text []byte, cuts []int) (pieces Abridged) {
	start := 0
	for _, cut := range cuts {
		pieces, start = append(pieces, text[start:cut]), cut
	}
	return append(pieces, text[start:])
}

// A Table holds the entries of a code in which a space is implied between two
// words.
type Table struct {
	text   []byte
	ends   []uint32 // in text, after a leading 0
	traits []uint32 // size<<traitBits, and the flags
}

const (
	isWord = 1 << iota
	isKey
	hasFeed
	traitBits = iota
)

// NewTable returns a table with room for about n entries.
func NewTable(n int) *Table {
	const usualSize = 8
	return &Table{make([]byte, 0, n*usualSize), make([]uint32, 1, n+1), make([]uint32, 0, n)}
}

// Add appends an entry.
func (t *Table) Add(entry []byte, word bool) {
	traits := uint32(len(entry)) << traitBits
	if word {
		traits |= isWord
	}
	if bytes.IndexByte(entry, '\n') >= 0 {
		traits |= hasFeed
	}
	t.text = append(t.text, entry...)
	t.ends, t.traits = append(t.ends, uint32(len(t.text))), append(t.traits, traits)
}

// Len returns the number of entries.
func (t *Table) Len() int { return len(t.traits) }

// Entry returns the bytes of entry i.
func (t *Table) Entry(i int) []byte { return t.text[t.ends[i]:t.ends[i+1]] }

// HasFeed reports whether there is an entry i, and it holds a line feed.
func (t *Table) HasFeed(i uint32) bool { return i < uint32(len(t.traits)) && t.traits[i]&hasFeed != 0 }

// An Abridger reads a block as numbers of entries, and spells out only the
// lines that have a key, a cut or an end of the block.
type Abridger struct {
	*Table
	// Partial says that it is not given all the entries, which is sound if there
	// are no cuts or numbers, and only parts of lines without a key are left out.
	Partial bool

	block   *Block
	out     []byte
	outCuts []int

	offset int64  // in the block, of the next entry
	last   uint32 // the traits of the entry before it
	cuts   []int  // those that are still ahead
	wanted bool   // the current line

	// The current line starts within an entry that has a line feed, its lead.
	line    []uint32 // the entries after the lead, from earlier calls
	lead    int      // -1 on the first line
	start   int64    // the offset after the lead
	spelled bool     // the lead is in out already
	dropped int      // line feeds since the last one in out
}

// NewAbridger returns an Abridger for the entries of t, of which keys are those
// that Search.Keys gave.
func (b *Block) NewAbridger(t *Table, keys []int) *Abridger {
	for _, k := range keys {
		t.traits[k] |= isKey
	}
	return &Abridger{Table: t, block: b, cuts: b.Cuts, wanted: true, lead: -1, spelled: true}
}

// Write takes the next entries, and reports whether they fit in the block.
func (a *Abridger) Write(entries []uint32) bool {
	from := 0
	for i := 0; ; i++ {
		limit := a.block.Size
		if len(a.cuts) > 0 {
			limit = a.cuts[0]
		}
		if i += a.pass(entries[i:], int64(limit)); i == len(entries) {
			a.line = append(a.line, entries[from:]...)
			return true
		}
		if a.offset > int64(a.block.Size) {
			return false
		}
		marked := a.last&isKey != 0
		for len(a.cuts) > 0 && int64(a.cuts[0]) < a.offset {
			a.cuts, marked = a.cuts[1:], true
		}
		if a.wanted = a.wanted || marked; a.last&hasFeed == 0 {
			continue
		}
		if a.wanted {
			a.spell(append(a.line, entries[from:i+1]...))
		} else if a.block.Numbers {
			a.dropped += bytes.Count(a.Entry(int(entries[i])), lineFeed)
		}
		a.line, a.lead, a.start, from = a.line[:0], int(entries[i]), a.offset, i+1
		a.spelled, a.wanted = a.wanted, marked
	}
}

// pass advances over entries up to and including the first that has a key or a
// line feed or ends after limit, and returns the index of that one.
func (a *Abridger) pass(entries []uint32, limit int64) (i int) {
	offset, last, traits := a.offset, a.last, a.traits
	for ; i < len(entries); i++ {
		t := traits[entries[i]]
		offset, last = offset+int64(t>>traitBits+t&last&isWord), t
		if t&(isKey|hasFeed) != 0 || offset > limit {
			break
		}
	}
	a.offset, a.last = offset, last
	return i
}

// spell writes the current line, given its entries after the lead.
func (a *Abridger) spell(line []uint32) {
	out, last := a.out, uint32(0)
	if a.lead >= 0 {
		last = a.traits[a.lead]
	}
	if !a.spelled {
		lead := a.Entry(a.lead)
		out = append(out[:bytes.LastIndexByte(out, '\n')+1], bytes.Repeat(lineFeed, a.dropped)...)
		out, a.dropped = append(out, lead[bytes.LastIndexByte(lead, '\n')+1:]...), 0
	}
	shift := int(a.start) - len(out)
	for _, i := range line {
		if a.traits[i]&last&isWord != 0 {
			out = append(out, ' ')
		}
		out, last = append(out, a.Entry(int(i))...), a.traits[i]
	}
	for _, cut := range a.block.Cuts[len(a.outCuts) : len(a.block.Cuts)-len(a.cuts)] {
		a.outCuts = append(a.outCuts, cut-shift)
	}
	a.out = out
}

// Close returns the result, and reports whether the entries filled the block.
func (a *Abridger) Close() (Abridged, bool) {
	if a.offset != int64(a.block.Size) && !a.Partial {
		return nil, false
	}
	a.cuts = nil
	a.spell(a.line)
	return Cut(a.out, a.outCuts), true
}
