package repair

import (
	"bytes"
	"context"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/spaceless"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/text"
)

// On words, the terminals are the distinct units of the spaceless model. They
// are sorted and front-coded, and that list is packed by Re-Pair on bytes.

const (
	// maxWords bounds a segment's terminals. Prose has a tenth as many.
	maxWords = 1 << 19
	// entryOverhead is what a unit adds to its bytes in the list.
	entryOverhead = 2
)

// Bytes of the list that have a meaning of their own. Any other stands for
// itself.
const (
	endSeparator = 0
	endWord      = 1
	literal      = 2 // the next byte stands for itself
)

var errList = fault.Corrupt("Re-Pair word list is malformed")

// maxList bounds the list of a segment of size bytes.
func maxList(size int) int { return min(min(size, maxSymbols)*(2+entryOverhead), maxSymbols) }

// EncodeWords returns the payload for src, with its words and separators as the
// terminals. src may hold any bytes.
func EncodeWords(ctx context.Context, src []byte, e text.Encoding) ([]byte, error) {
	var w bitWriter
	for len(src) > 0 {
		seq, units, n := scanSegment(src, e)
		w.write(wordSegment, 1)
		w.count(n - 1)
		list := sortUnits(units, seq)
		w.count(len(list) - 1)
		if err := writeBytes(ctx, &w, list); err != nil {
			return nil, err
		}
		if err := writeGrammar(ctx, &w, seq, units.Len(), minWordUses); err != nil {
			return nil, err
		}
		src = src[n:]
	}
	return w.finish(), nil
}

// scanSegment reads as much of src as one segment holds, which is n bytes.
func scanSegment(src []byte, e text.Encoding) (seq []int32, units *text.Vocabulary, n int) {
	const longestEntry = 2*spaceless.MaxUnit + entryOverhead
	src = src[:min(len(src), maxSegment)]
	seq = make([]int32, 0, min(len(src)/4, maxSymbols))
	units = text.NewVocabulary(0)
	s := spaceless.NewScanner(src, e)
	for room := maxSymbols; len(seq) < maxSymbols && units.Len() < maxWords && room >= longestEntry; {
		unit, word := s.Next()
		if len(unit) == 0 {
			break
		}
		kind, known := text.Symbol, units.Len()
		if word {
			kind = text.Word
		}
		i := units.Add(unit, kind, 1)
		if int(i) == known {
			room -= 2*len(unit) + entryOverhead
		}
		seq = append(seq, int32(i))
	}
	return seq, units, s.Offset()
}

// sortUnits renumbers seq in the order of the units' bytes, and returns their
// list.
func sortUnits(units *text.Vocabulary, seq []int32) (list []byte) {
	order := make([]uint32, units.Len())
	for i := range order {
		order[i] = uint32(i)
	}
	slices.SortFunc(order, func(a, b uint32) int { return bytes.Compare(units.Word(a), units.Word(b)) })
	terminal := make([]int32, len(order))
	var last []byte
	for t, i := range order {
		terminal[i] = int32(t)
		unit, shared := units.Word(i), 0
		for shared < min(len(unit), len(last)) && unit[shared] == last[shared] {
			shared++
		}
		list = append(list, byte(len(last)-shared))
		for _, b := range unit[shared:] {
			if b <= literal {
				list = append(list, literal)
			}
			list = append(list, b)
		}
		end := byte(endSeparator)
		if units.Kinds[i] == text.Word {
			end = endWord
		}
		list, last = append(list, end), unit
	}
	for k, i := range seq {
		seq[k] = terminal[i]
	}
	return list
}

func readWords(r *bitReader, dst []byte) error {
	n, ok := r.count(maxList(len(dst)) - 1)
	if !ok {
		return errList
	}
	list := make([]byte, n+1)
	if err := readBytes(r, list); err != nil {
		return err
	}
	a, err := parseList(list, min(len(dst), maxSymbols))
	if err != nil {
		return err
	}
	return readGrammar(r, dst, a)
}

// parseList undoes the front coding. The units may have limit bytes in all.
func parseList(list []byte, limit int) (alphabet, error) {
	var a alphabet
	var unit []byte
	for len(list) > 0 {
		dropped := int(list[0])
		if dropped > len(unit) || len(a.spans) == maxWords {
			return a, errList
		}
		unit = unit[:len(unit)-dropped]
		for list = list[1:]; len(list) > 1 && list[0] > endWord; list = list[1:] {
			if list[0] == literal {
				list = list[1:]
			}
			unit = append(unit, list[0])
		}
		if len(list) == 0 || list[0] > endWord || len(unit) == 0 ||
			len(unit) > min(spaceless.MaxUnit, limit-len(a.spelling)) {
			return a, errList
		}
		s := newSpan(len(a.spelling), int32(len(unit)), 0)
		if list[0] == endWord {
			s.bits |= startsWord | endsWord
		}
		a.spelling, a.spans, list = append(a.spelling, unit...), append(a.spans, s), list[1:]
	}
	return a, nil
}
