package repair

import (
	"context"

	"github.com/tarc-project/tarc/internal/fault"
)

var errExpansion = fault.Corrupt("Re-Pair phrase runs past the declared size")

// writeGrammar reduces seq, which it overwrites, and writes the phrase table,
// the code lengths and the reduced sequence.
func writeGrammar(ctx context.Context, w *bitWriter, seq []int32, terminals int) error {
	seq, rules, err := pairUp(ctx, seq, terminals)
	if err != nil {
		return err
	}
	writeTable(w, rules, seq, terminals)
	counts := make([]uint32, terminals+len(rules))
	for _, symbol := range seq {
		counts[symbol]++
	}
	code := newPrefixEncoder(codeLengths(counts))
	writeLengths(w, code.lengths, symbolClasses(rules, terminals))
	for _, symbol := range seq {
		code.write(w, symbol)
	}
	return nil
}

// A span says where a symbol's bytes are to be found.
type span struct {
	at    int32 // in the output once placed; before that a terminal's are in the spelling
	size  int32
	flags uint8
}

const (
	startsWord = 1 << iota
	endsWord
	placed
)

// gap returns the number of spaces implied between symbols with these flags:
// one between two words.
func gap(before, after uint8) int32 { return int32(before >> 1 & after & startsWord) }

// An alphabet is a grammar's terminals.
type alphabet struct {
	spelling []byte
	spans    []span
}

// An expander writes symbols to dst. It takes a phrase apart only the first
// time, and from then on copies it from where it first appeared, so its work is
// linear in the table and the output whatever the table says.
type expander struct {
	alphabet
	rules []rule
	dst   []byte
	stack []visit
}

type visit struct{ symbol, at int32 }

// readGrammar fills dst from a grammar over a.
func readGrammar(r *bitReader, dst []byte, a alphabet) error {
	terminals := len(a.spans)
	rules, err := readTable(r, terminals, min(len(dst), maxSymbols)/2)
	if err != nil {
		return err
	}
	spans := append(make([]span, 0, terminals+len(rules)), a.spans...)
	for _, p := range rules {
		left, right := spans[p.left], spans[p.right]
		size := left.size + gap(left.flags, right.flags) + right.size
		if int(size) > len(dst) {
			return errExpansion
		}
		spans = append(spans, span{size: size, flags: left.flags&startsWord | right.flags&endsWord})
	}
	lengths, err := readLengths(r, symbolClasses(rules, terminals))
	if err != nil {
		return err
	}
	code, err := newPrefixDecoder(lengths)
	if err != nil {
		return err
	}
	e := expander{alphabet: alphabet{a.spelling, spans}, rules: rules, dst: dst}
	return e.sequence(r, code)
}

// sequence reads symbols until dst is full.
func (e *expander) sequence(r *bitReader, code *prefixDecoder) error {
	const wide = 16 // most symbols are no longer, and one move copies this much
	dst, spans := e.dst, e.spans
	var at int32
	var last uint8
	for int(at) < len(dst) {
		symbol := code.read(r)
		s := spans[symbol]
		dst[at] = ' '
		at += gap(last, s.flags)
		room := int32(len(dst)) - at
		switch {
		case s.size > room:
			return errExpansion
		case s.flags&placed == 0:
			e.place(symbol, at)
		case s.size <= wide && room >= wide:
			*(*[wide]byte)(dst[at:]) = [wide]byte(dst[s.at:])
		default:
			copy(dst[at:], dst[s.at:s.at+s.size])
		}
		at += s.size
		last = s.flags
	}
	return nil
}

// place writes a symbol for the first time, from left to right. A phrase never
// holds itself, so it is complete before anything is copied from it.
func (e *expander) place(symbol, at int32) {
	terminals := int32(len(e.spans) - len(e.rules))
	e.stack = append(e.stack, visit{symbol, at})
	for len(e.stack) > 0 {
		v := e.stack[len(e.stack)-1]
		e.stack = e.stack[:len(e.stack)-1]
		s := &e.spans[v.symbol]
		switch {
		case s.flags&placed != 0:
			copy(e.dst[v.at:], e.dst[s.at:s.at+s.size])
			continue
		case v.symbol < terminals:
			copy(e.dst[v.at:], e.spelling[s.at:s.at+s.size])
		default:
			p := e.rules[v.symbol-terminals]
			e.dst[v.at+e.spans[p.left].size] = ' ' // the right half overwrites it unless there is a gap
			e.stack = append(e.stack, visit{p.right, v.at + s.size - e.spans[p.right].size}, visit{p.left, v.at})
		}
		s.at = v.at
		s.flags |= placed
	}
}
