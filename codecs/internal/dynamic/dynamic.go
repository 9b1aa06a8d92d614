// Package dynamic holds the one-pass word codes of Brisaboa, Fariña, Navarro
// and Paramá: the dynamic End-Tagged Dense Code and the dynamic byte-oriented
// Huffman code. Sender and receiver keep the same vocabulary in order of
// frequency, and a word is sent as its rank, or spelled out the first time.
// Text is coded in chunks, each of which can be decoded as soon as it arrives;
// the vocabulary carries on from one to the next. spec/dynamic.md defines the
// payload.
package dynamic

import "github.com/tarc-project/tarc/codecs/internal/spaceless"

// A Code turns ranks into codewords.
type Code uint8

// The codes.
const (
	ETDC Code = iota
	Huffman
)

// The vocabulary starts afresh when it reaches either limit, so that memory is
// bounded on an endless stream. A default block of prose fills about a tenth.
const (
	maxSymbols  = 1 << 19
	maxSpelling = 1 << 23 // bytes
)

// escape is the symbol that announces a new unit. It is ranked like any other.
const escape = 0

// storedHeader, in place of a new unit's header, says that the rest of the
// chunk follows as it is and that the vocabulary then starts afresh.
const storedHeader = 0

// MaxPayload returns the longest payload for a chunk of size bytes. Text grows
// a little while its words are new; a chunk that would grow more is stored.
func MaxPayload(size int) int { return size + size/8 + 256 }

// Memory returns a bound on what a Decoder holds after size bytes.
func Memory(size int) int64 {
	const perSymbol, perCount, slack = 16, 4, 2 // slack is for slices while they grow
	return 1<<16 + slack*int64(perSymbol*min(size, maxSymbols)+perCount*min(size, maxCount)+
		min(size, maxSpelling+spaceless.MaxUnit))
}

// A model is what both sides know, but for the units' bytes.
type model struct {
	ranking
	code     Code
	shape    shape // of the Huffman tree
	spelling int   // bytes in the vocabulary
}

func (m *model) reset() {
	m.ranking.reset()
	m.spelling = 0
	if m.code == Huffman {
		m.shape.rebuild(&m.ranking)
	}
}

// learn adds a unit of size bytes, and reports whether the vocabulary is full.
func (m *model) learn(size int) (full bool) {
	m.add()
	m.spelling += size
	return len(m.places) == maxSymbols || m.spelling >= maxSpelling
}
