package repair

import (
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
)

// maxLength bounds a codeword. A minimum-redundancy code gets this deep only
// when its counts add up to a Fibonacci number greater than maxSymbols.
const maxLength = 32

var errCode = fault.Corrupt("Re-Pair code lengths do not form a complete code")

// codeLengths returns the lengths of a minimum-redundancy code: 0 for a symbol
// that does not occur, and 1 for a symbol that is alone.
func codeLengths(counts []uint32) []uint8 {
	var leaves []uint64 // count, then symbol
	for symbol, c := range counts {
		if c > 0 {
			leaves = append(leaves, uint64(c)<<32|uint64(symbol))
		}
	}
	lengths := make([]uint8, len(counts))
	n := len(leaves)
	if n == 0 {
		return lengths
	}
	slices.Sort(leaves)
	// Nodes [0, n) are the leaves and the rest are made in order of weight,
	// so the lightest node is always at the front of one of the two runs.
	weight := make([]uint32, 2*n-1)
	parent := make([]int32, 2*n-1)
	for i, l := range leaves {
		weight[i] = uint32(l >> 32)
	}
	for leaf, inner, made := 0, n, n; made < len(weight); made++ {
		for range 2 {
			next := &inner
			if leaf < n && (inner == made || weight[leaf] <= weight[inner]) {
				next = &leaf
			}
			weight[made] += weight[*next]
			parent[*next] = int32(made)
			*next++
		}
	}
	depth := make([]uint8, len(weight))
	for i := len(depth) - 2; i >= 0; i-- {
		depth[i] = depth[parent[i]] + 1
	}
	for i, l := range leaves {
		lengths[uint32(l)] = max(depth[i], 1)
	}
	return lengths
}

// A prefixEncoder writes the canonical code for some lengths: shorter
// codewords come first, and those of one length are in the order of their
// symbols.
type prefixEncoder struct {
	lengths []uint8
	codes   []uint32
}

func newPrefixEncoder(lengths []uint8) prefixEncoder {
	var next [maxLength + 2]uint32
	for _, l := range lengths {
		if l > 0 {
			next[l+1]++
		}
	}
	for l := 2; l <= maxLength; l++ {
		next[l] = (next[l] + next[l-1]) << 1
	}
	codes := make([]uint32, len(lengths))
	for symbol, l := range lengths {
		codes[symbol] = next[l]
		next[l]++
	}
	return prefixEncoder{lengths, codes}
}

func (e prefixEncoder) write(w *bitWriter, symbol int32) {
	w.write(uint64(e.codes[symbol]), uint(e.lengths[symbol]))
}

// guessBits is enough for the guess of a length to be nearly always right.
const guessBits = 10

// A prefixDecoder reads a canonical code. It compares the next 32 bits with
// the end of each length's range, starting from a guess made on the first bits.
type prefixDecoder struct {
	end     [maxLength + 1]uint64 // of the codewords up to each length, aligned to 32 bits
	offset  [maxLength + 1]uint32 // from a codeword to its index in symbols
	guess   [1 << guessBits]uint8
	symbols []int32
}

func newPrefixDecoder(lengths []uint8) (*prefixDecoder, error) {
	var count, index [maxLength + 1]uint32
	for _, l := range lengths {
		count[l]++
	}
	d := new(prefixDecoder)
	var used uint32
	for l := 1; l <= maxLength; l++ {
		index[l] = used
		d.offset[l] = used - uint32(d.end[l-1]>>(maxLength-l))
		d.end[l] = d.end[l-1] + uint64(count[l])<<(maxLength-l)
		used += count[l]
	}
	d.symbols = make([]int32, used, used+1)
	for symbol, l := range lengths {
		if l > 0 {
			d.symbols[index[l]] = int32(symbol)
			index[l]++
		}
	}
	if used == 1 && count[1] == 1 { // a lone symbol answers to either bit
		d.symbols = append(d.symbols, d.symbols[0])
		d.end[1] = 1 << maxLength
	} else if d.end[maxLength] != 1<<maxLength {
		return nil, errCode
	}
	l := uint8(1)
	for b := range d.guess {
		for uint64(b)<<(maxLength-guessBits) >= d.end[l] {
			l++
		}
		d.guess[b] = l
	}
	return d, nil
}

func (d *prefixDecoder) read(r *bitReader) int32 { return d.symbols[d.index(r)] }

// index reads a codeword, and returns the place of its symbol in symbols.
func (d *prefixDecoder) index(r *bitReader) uint32 {
	window := r.peek() >> (64 - maxLength)
	l := d.guess[window>>(maxLength-guessBits)]
	for window >= d.end[l] {
		l++
	}
	r.pos += uint64(l)
	return uint32(window>>(maxLength-l)) + d.offset[l]
}

// classes is the number of kinds of symbol whose code lengths are coded apart:
// terminals and phrases, each by the bit length (up to 7) of the number of
// times that the table names the symbol. That predicts its frequency well.
const classes = 16

func symbolClasses(rules []rule, terminals int) []uint8 {
	class := make([]uint8, terminals+len(rules))
	for _, p := range rules {
		class[p.left] = min(class[p.left]+1, 127)
		class[p.right] = min(class[p.right]+1, 127)
	}
	for symbol, named := range class {
		class[symbol] = uint8(bits.Len8(named))
		if symbol >= terminals {
			class[symbol] += classes / 2
		}
	}
	return class
}

// writeLengths writes each symbol's code length in the code of its class. A
// class's code is written just before it is first used.
func writeLengths(w *bitWriter, lengths, class []uint8) {
	var counts [classes][maxLength + 1]uint32
	for symbol, l := range lengths {
		counts[class[symbol]][l]++
	}
	var codes [classes]prefixEncoder
	for symbol, l := range lengths {
		code := &codes[class[symbol]]
		if code.codes == nil {
			*code = newPrefixEncoder(codeLengths(counts[class[symbol]][:]))
			var used []uint64
			for value, n := range code.lengths {
				if n > 0 {
					used = append(used, uint64(value))
				}
			}
			w.count(len(used) - 1)
			w.set(used, 0, maxLength+1)
			for _, value := range used {
				w.count(int(code.lengths[value]) - 1)
			}
		}
		code.write(w, int32(l))
	}
}

func readLengths(r *bitReader, class []uint8) ([]uint8, error) {
	var codes [classes]*prefixDecoder
	lengths := make([]uint8, len(class))
	for symbol, c := range class {
		if codes[c] == nil {
			var err error
			if codes[c], err = readClassCode(r); err != nil {
				return nil, err
			}
		}
		lengths[symbol] = uint8(codes[c].read(r))
	}
	return lengths, nil
}

func readClassCode(r *bitReader) (*prefixDecoder, error) {
	n, ok := r.count(maxLength)
	if !ok {
		return nil, errCode
	}
	used := make([]uint64, n+1)
	r.set(used, 0, maxLength+1)
	var lengths [maxLength + 1]uint8
	for _, value := range used {
		if n, ok = r.count(maxLength - 1); !ok {
			return nil, errCode
		}
		lengths[value] = uint8(n + 1)
	}
	return newPrefixDecoder(lengths[:])
}
