package deflate

import (
	"math/rand/v2"
	"slices"
)

// An oddWriter makes valid streams that no sensible encoder would.
type oddWriter struct {
	*rand.Rand
	bitWriter
	text []byte
	ends []blockEnd
}

// A blockEnd is the size of a stream and of its text after a block.
type blockEnd struct {
	bits  int64
	plain int
}

func newOddWriter(seed uint64) *oddWriter { return &oddWriter{Rand: rand.New(rand.NewPCG(seed, 0))} }

// oddStream returns a stream of so many blocks, with up to size tokens in each.
func oddStream(seed uint64, blocks, size int) (stream, text []byte, ends []blockEnd) {
	w := newOddWriter(seed)
	for i := range blocks {
		kind, n := blockKind(w.IntN(3)), w.IntN(size+1)*min(w.IntN(4), 1)
		w.write(uint64(digit(i == blocks-1))|uint64(kind)<<1, 3)
		if kind == stored {
			w.stored(min(n, 0xFFFF))
		} else {
			w.huffman(kind, n)
		}
		w.ends = append(w.ends, blockEnd{8*int64(len(w.dst)) + int64(w.count), len(w.text)})
	}
	w.align(w.IntN(1 << w.spare()))
	return w.dst, w.text, w.ends
}

func (w *oddWriter) stored(n int) {
	w.align(w.IntN(1 << w.spare()))
	w.write(uint64(n)|uint64(n^0xFFFF)<<16, 32)
	for range n {
		b := byte('a' + w.IntN(6))
		w.dst, w.text = append(w.dst, b), append(w.text, b)
	}
}

func (w *oddWriter) tokens(n int) (tokens []token) {
	letters := 1 << w.IntN(9)
	for range n {
		if len(w.text) == 0 || w.IntN(2) == 0 {
			tokens, w.text = append(tokens, literal), append(w.text, byte('a'+w.IntN(letters)))
			continue
		}
		length := min(minMatch+w.IntN(1<<w.IntN(4)), maxMatch)
		if w.IntN(30) == 0 {
			length = min(minMatch+w.IntN(400), maxMatch)
		}
		t := match(length, min(1+w.IntN(2<<w.IntN(16)), len(w.text), WindowSize))
		if length == maxMatch && w.IntN(2) == 0 {
			t |= roundabout
		}
		for range length {
			w.text = append(w.text, w.text[len(w.text)-t.distance()])
		}
		tokens = append(tokens, t)
	}
	return tokens
}

func (w *oddWriter) huffman(kind blockKind, n int) {
	from := len(w.text)
	j := joiner{piece: piece{tokens: w.tokens(n)}}
	h := fixedHeader
	if kind == dynamic {
		var counts census
		counts.take(j.piece.tokens, w.text[from:])
		h = w.header(&counts)
		h.write(&w.bitWriter)
	}
	j.w = w.bitWriter
	j.text.assign(h.text())
	j.distance.assign(h.distance())
	j.writeTokens(w.text[from:])
	w.bitWriter = j.w
	w.write(uint64(j.text.words[endOfBlock]), uint(j.text.lengths[endOfBlock]))
}

// lengths returns those of a code for counts. It may be incomplete, or have words
// that are never used.
func (w *oddWriter) lengths(counts []uint32, limit int) []uint8 {
	counts = slices.Clone(counts)
	style := w.IntN(4)
	for i := range counts {
		if style == 0 && w.IntN(8) == 0 || style == 1 && counts[i] > 0 {
			counts[i] = 1 << w.IntN(20)
		}
	}
	lengths := make([]uint8, len(counts))
	new(forest).build(builder(w.IntN(2)), lengths, counts, limit)
	for i, n := range lengths {
		if style == 2 && n > 0 {
			lengths[i] = uint8(min(int(n)+w.IntN(3), limit) * digit(counts[i] > 0))
		}
	}
	return lengths
}

// given returns how many of lengths to give, which may be more than needed.
func (w *oddWriter) given(lengths []uint8, least int) int {
	n := len(lengths)
	for keep := w.IntN(2) * w.IntN(n); n > max(least, keep) && lengths[n-1] == 0; {
		n--
	}
	return n
}

func (w *oddWriter) header(counts *census) *header {
	text, distance := w.lengths(counts.text[:], maxCodeLength), w.lengths(counts.distance[:], maxCodeLength)
	h := &header{textCount: w.given(text, minTextCount), distanceCount: w.given(distance, minDistanceCount)}
	copy(h.text(), text)
	copy(h.distance(), distance)
	var steps [stepSymbols]uint32
	for at, tidy := 0, w.IntN(2) == 0; at < len(h.all()); {
		s := usualStep(h.all(), at)
		if other := longestStep(w.IntN(4), h.all(), at); !tidy && other.count > 0 {
			least, _ := other.span()
			s = step{other.symbol, uint8(least + w.IntN(int(other.count)-least+1))}
		}
		h.steps = append(h.steps, s)
		steps[s.symbol]++
		at += int(s.count)
	}
	copy(h.stepLengths[:], w.lengths(steps[:], maxStepLength))
	var ordered []uint8
	for _, symbol := range stepOrder {
		ordered = append(ordered, h.stepLengths[symbol])
	}
	h.stepCount = w.given(ordered, minStepCount)
	return h
}
