// Package zstdenc writes Zstandard frames (RFC 8878), above all of codewords.
//
// Codewords are nearly incompressible byte by byte, and their matches are short
// and far, so many a match costs more than the bytes that it replaces. An
// encoder made for plain data takes those, or searches long to avoid them. This
// one looks up few candidates and prices each.
package zstdenc

import (
	"context"
	"encoding/binary"
	"math/bits"

	"github.com/klauspost/compress/huff0"
)

// MaxWindow is the largest window that a frame declares.
const MaxWindow = 1 << offsetBits

const maxBlock = 128 << 10

// Block and literal types.
const (
	typeRaw        = 0
	typeCompressed = 2
)

// A sequence is some literals and then a match.
type sequence struct{ literals, length, offset uint32 }

type encoder struct {
	finder
	parser
	sequences []sequence
	literals  []byte
	coder     sequenceCoder
	huffman   huff0.Scratch
}

// Append appends a frame of src to dst. Effort runs from 1 to 4; more is 4.
func Append(ctx context.Context, dst, src []byte, effort int) ([]byte, error) {
	effort = min(max(effort, 1), len(matchLengths))
	e := &encoder{finder: newFinder(src, matchLengths[effort-1])}
	e.coder.recent = [3]uint32{1, 4, 8}
	e.huffman.Reuse = huff0.ReusePolicyNone
	window := bits.Len(uint(min(max(len(src), maxBlock), MaxWindow) - 1))
	dst = append(dst, 0x28, 0xB5, 0x2F, 0xFD, 0, byte(window-10)<<3)
	for start := 0; ; start += maxBlock {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		end := start + min(maxBlock, len(src)-start)
		e.find(start, end)
		if effort == 1 {
			e.parseGreedily(start, end)
		} else {
			e.parseByPrice(start, end)
		}
		if dst = e.appendBlock(dst, src[start:end], end == len(src)); end == len(src) {
			return dst, nil
		}
	}
}

// gather collects the literals of a block's sequences.
func (e *encoder) gather(block []byte) {
	e.literals = e.literals[:0]
	for _, s := range e.sequences {
		e.literals, block = append(e.literals, block[:s.literals]...), block[s.literals+s.length:]
	}
	e.literals = append(e.literals, block...)
}

func (e *encoder) appendBlock(dst, block []byte, last bool) []byte {
	e.gather(block)
	head, recent, kind := len(dst), e.coder.recent, typeCompressed
	e.coder.prepare(e.sequences)
	dst = e.coder.append(e.appendLiterals(append(dst, 0, 0, 0)))
	if len(dst)-head-3 >= len(block) {
		dst, e.coder.recent, kind = append(dst[:head+3], block...), recent, typeRaw
	}
	header := (len(dst)-head-3)<<3 | kind<<1
	if last {
		header |= 1
	}
	dst[head], dst[head+1], dst[head+2] = byte(header), byte(header>>8), byte(header>>16)
	return dst
}

func (e *encoder) appendLiterals(dst []byte) []byte {
	n := len(e.literals)
	compress, format, width := huff0.Compress4X, 3, 18
	if n < 1<<10 {
		compress, format, width = huff0.Compress1X, 0, 10
	}
	packed, _, err := compress(e.literals, &e.huffman)
	if err != nil || len(packed) >= n { // every error says that Huffman codes do not help
		return append(appendLittle(dst, uint64(typeRaw|3<<2|n<<4), 3), e.literals...)
	}
	header := uint64(typeCompressed|format<<2|n<<4) | uint64(len(packed))<<(4+width)
	return append(appendLittle(dst, header, (4+2*width)/8), packed...)
}

func appendLittle(dst []byte, v uint64, size int) []byte {
	return binary.LittleEndian.AppendUint64(dst, v)[:len(dst)+size]
}
