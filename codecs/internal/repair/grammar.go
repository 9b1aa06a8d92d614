package repair

import (
	"context"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/pages"
)

var errExpansion = fault.Corrupt("Re-Pair phrase runs past the declared size")

// writeGrammar reduces seq, which it overwrites, and writes the phrase table,
// the code lengths and the reduced sequence.
func writeGrammar(ctx context.Context, w *bitWriter, seq []int32, terminals int, minUses int32) error {
	seq, rules, err := pairUp(ctx, seq, terminals, minUses)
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
	at   int32 // in the output once placed; before that a terminal's are in the spelling
	bits int32 // its size, above the flags
}

const (
	startsWord = 1 << iota
	endsWord
	placed
	flagBits = iota
)

func newSpan(at int, size, flags int32) span { return span{int32(at), size<<flagBits | flags} }

func (s span) size() int32 { return s.bits >> flagBits }

// gap returns the number of spaces implied between two symbols: one between
// two words.
func gap(before, after span) int32 { return before.bits >> 1 & after.bits & startsWord }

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
	sink  int32 // keeps warm's loads from being optimised away
}

type visit struct{ symbol, at int32 }

// readGrammar fills dst from a grammar over a.
func readGrammar(r *bitReader, dst []byte, a alphabet) error {
	terminals := len(a.spans)
	rules, err := readTable(r, terminals, min(len(dst), maxSymbols)/2)
	if err != nil {
		return err
	}
	spans := pages.Make[span](terminals + len(rules))
	copy(spans, a.spans)
	for i, p := range rules {
		left, right := spans[p.left], spans[p.right]
		size := left.size() + gap(left, right) + right.size()
		if int(size) > len(dst) {
			return errExpansion
		}
		spans[terminals+i] = newSpan(0, size, left.bits&startsWord|right.bits&endsWord)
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

// batch is how many symbols are read ahead of their expansion.
const batch = 128

// sequence reads symbols until dst is full.
func (e *expander) sequence(r *bitReader, code *prefixDecoder) error {
	var symbols [batch]int32
	var ends [batch]uint64 // of their codewords
	var at int32
	var last span
	for dst := e.dst; int(at) < len(dst); {
		for i := range symbols {
			symbols[i], ends[i] = int32(code.index(r)), r.pos
		}
		for i, index := range symbols {
			symbols[i] = code.symbols[index]
		}
		e.warm(&symbols)
		for i := 0; i < batch && int(at) < len(dst); i++ {
			s := e.spans[symbols[i]]
			dst[at] = ' '
			at += gap(last, s)
			switch room := int32(len(dst)) - at; {
			case s.size() > room:
				return errExpansion
			case s.bits&placed == 0:
				e.place(symbols[i], at)
			case s.size() <= wide && room >= wide:
				*(*[wide]byte)(dst[at:]) = [wide]byte(dst[s.at:])
			default:
				copy(dst[at:], dst[s.at:s.at+s.size()])
			}
			at, last, r.pos = at+s.size(), s, ends[i]
		}
	}
	return nil
}

// wide is what one move copies. Most symbols are no longer.
const wide = 16

// warm brings into the cache what the expansion of some symbols will read.
// Here the loads do not wait on branches, so that many are under way at once.
func (e *expander) warm(symbols *[batch]int32) {
	var fresh [batch]int32 // phrases that are not placed yet
	n, terminals, sum := 0, int32(len(e.spans)-len(e.rules)), int32(0)
	for _, symbol := range symbols {
		s := e.spans[symbol]
		sum += e.byteAt(s)
		fresh[n%batch] = symbol - terminals
		n += int((^s.bits & placed) / placed &^ ((symbol - terminals) >> 31) & 1)
	}
	for _, phrase := range fresh[:n] {
		p := e.rules[phrase]
		sum += e.byteAt(e.spans[p.left]) + e.byteAt(e.spans[p.right])
	}
	e.sink += sum
}

func (e *expander) byteAt(s span) int32 { return int32(e.dst[min(int(s.at), len(e.dst)-1)]) }

// place writes a symbol for the first time, from left to right. A phrase never
// holds itself, so it is complete before anything is copied from it.
func (e *expander) place(symbol, at int32) {
	terminals := int32(len(e.spans) - len(e.rules))
	stack := e.stack[:0]
	stack = append(stack, visit{symbol, at})
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		s := &e.spans[v.symbol]
		switch {
		case s.bits&placed != 0:
			copy(e.dst[v.at:], e.dst[s.at:s.at+s.size()])
			continue
		case v.symbol < terminals:
			copy(e.dst[v.at:], e.spelling[s.at:s.at+s.size()])
		default:
			p := e.rules[v.symbol-terminals]
			e.dst[v.at+e.spans[p.left].size()] = ' ' // the right half overwrites it unless there is a gap
			stack = append(stack, visit{p.right, v.at + s.size() - e.spans[p.right].size()}, visit{p.left, v.at})
		}
		s.at = v.at
		s.bits |= placed
	}
	e.stack = stack
}
