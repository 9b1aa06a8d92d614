package deflate

import "bytes"

// A blockKind is the BTYPE of RFC 1951.
type blockKind uint8

const (
	stored blockKind = iota
	fixed
	dynamic
)

// A dynamic block spells the lengths of its two codes in steps, with a third
// code. The symbols below repeatLast are lengths.
const (
	repeatLast = 16 + iota
	fewZeros
	manyZeros
	stepSymbols

	maxStepLength = 7 // of a word of the third code

	minTextCount, minDistanceCount, minStepCount = 257, 1, 4
)

// stepOrder is the order in which a header gives the lengths of the third code.
var stepOrder = [stepSymbols]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

// A step stands for count equal lengths.
type step struct{ symbol, count uint8 }

// span returns the least count of a step's symbol, and how many bits add to it.
func (s step) span() (least, extra int) {
	switch s.symbol {
	case repeatLast:
		return 3, 2
	case fewZeros:
		return 3, 3
	case manyZeros:
		return 11, 7
	}
	return 1, 0
}

// A header is all that a Huffman block says before its tokens.
type header struct {
	textCount, distanceCount, stepCount int

	lengths     [textSymbols + 2 + distanceSymbols + 2]uint8 // of both codes, with no gap
	stepLengths [stepSymbols]uint8
	steps       []step
}

func (h *header) text() []uint8     { return h.lengths[:h.textCount] }
func (h *header) distance() []uint8 { return h.all()[h.textCount:] }
func (h *header) all() []uint8      { return h.lengths[:h.textCount+h.distanceCount] }

// fixedHeader has the codes of a fixed block.
var fixedHeader = func() *header {
	h := &header{textCount: textSymbols + 2, distanceCount: distanceSymbols + 2}
	rest := h.lengths[:]
	for _, r := range []step{{8, 144}, {9, 112}, {7, 24}, {8, 8}, {5, 32}} {
		rest = rest[copy(rest, bytes.Repeat([]byte{r.symbol}, int(r.count))):]
	}
	return h
}()

// read parses the header of a dynamic block, and overwrites scratch.
func (h *header) read(r *bitReader, scratch *table) bool {
	h.textCount = minTextCount + r.read(5)
	h.distanceCount = minDistanceCount + r.read(5)
	h.stepCount = minStepCount + r.read(4)
	clear(h.stepLengths[:])
	for _, symbol := range stepOrder[:h.stepCount] {
		h.stepLengths[symbol] = uint8(r.read(3))
	}
	if !scratch.build(h.stepLengths[:], textEntries[:]) {
		return false
	}
	h.steps = h.steps[:0]
	for all, at := h.all(), 0; at < len(all); {
		e := scratch.find(r.peek())
		if e == 0 {
			return false
		}
		r.at += int64(e.wordBits())
		s := step{symbol: uint8(e >> 16)}
		least, extra := s.span()
		s.count = uint8(least + r.read(extra))
		length, ok := s.length(all, at)
		if !ok {
			return false
		}
		for range s.count {
			all[at] = length
			at++
		}
		h.steps = append(h.steps, s)
	}
	return true
}

// length returns what s stands for as the step at all[at], if it can be there.
func (s step) length(all []uint8, at int) (length uint8, ok bool) {
	switch {
	case at+int(s.count) > len(all), s.symbol == repeatLast && at == 0:
		return 0, false
	case s.symbol == repeatLast:
		return all[at-1], true
	case s.symbol < repeatLast:
		return s.symbol, true
	}
	return 0, true
}

// write is the reverse of read. It fails if the steps have no code.
func (h *header) write(w *bitWriter) bool {
	var c code
	if !c.assign(h.stepLengths[:]) {
		return false
	}
	w.write(uint64(h.textCount-minTextCount), 5)
	w.write(uint64(h.distanceCount-minDistanceCount), 5)
	w.write(uint64(h.stepCount-minStepCount), 4)
	for _, symbol := range stepOrder[:h.stepCount] {
		w.write(uint64(h.stepLengths[symbol]), 3)
	}
	for _, s := range h.steps {
		if c.lengths[s.symbol] == 0 {
			return false
		}
		least, extra := s.span()
		w.write(uint64(c.words[s.symbol]), uint(c.lengths[s.symbol]))
		w.write(uint64(int(s.count)-least), uint(extra))
	}
	return true
}
