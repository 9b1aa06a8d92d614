package words

import "github.com/tarc-project/tarc/codecs/internal/nocopy"

// A List holds words compactly.
type List struct {
	text []byte
	ends []uint32 // end<<2 | spacing
}

// Size returns the bytes of all the words.
func (l *List) Size() int { return len(l.text) }

// Len returns the number of words.
func (l *List) Len() int { return len(l.ends) }

// At returns word i, which shares the list's memory.
func (l *List) At(i int) Word {
	start := uint32(0)
	if i > 0 {
		start = l.ends[i-1] >> 2
	}
	return Word{nocopy.String(l.text[start : l.ends[i]>>2]), Spacing(l.ends[i] & 3)}
}

// Add appends a copy of w.
func (l *List) Add(w Word) {
	l.text = append(l.text, w.Text...)
	l.ends = append(l.ends, uint32(len(l.text))<<2|uint32(w.Spacing))
}
