// Package filter is the word transforms on their own, for use in front of any
// compressor. A transformed stream is a short header and then blocks, each with
// its own online dictionary and a checksum. spec/transform.md defines it.
package filter

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/cespare/xxhash/v2"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

const (
	magic   = "tarcword"
	version = 1

	// maxBlock bounds a block's text, and so the memory of both directions.
	maxBlock = 16 << 20
)

// maxPayload is the most that size bytes may be transformed to. A block that
// would grow further is stored.
func maxPayload(size int) int { return 2*size + 1024 }

// Options say how to transform. Only Layout must be set.
type Options struct {
	Layout   Layout
	Order    online.Order       // of the online dictionary
	MinCount int                // the fewest uses of a word in the online dictionary; 0 is the layout's own
	Static   *static.Dictionary // may be nil

	blockSize int // 0 is maxBlock
}

// Encode writes the transform of all that r holds to w.
func Encode(ctx context.Context, w io.Writer, r io.Reader, o Options) error {
	if !o.Layout.valid() {
		return fmt.Errorf("%w: %v", fault.ErrUnsupported, o.Layout)
	}
	if o.blockSize == 0 {
		o.blockSize = maxBlock
	}
	var id static.ID
	if o.Static != nil {
		id = o.Static.ID()
	}
	head := binary.AppendUvarint(append([]byte(magic), version, byte(o.Layout)), uint64(id))
	coder, sum, buffer := newBlockCoder(o.Layout, o.Static), xxhash.New(), make([]byte, o.blockSize)
	for more := true; more; {
		size, err := fill(buffer, r)
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if more = size == len(buffer); size == 0 {
			break
		}
		src := buffer[:size]
		_, _ = sum.Write(src) // a hash takes all it is given
		payload, err := encodeText(coder, src, o)
		if err != nil {
			return err
		}
		if len(payload) > maxPayload(size) {
			payload = nil
		}
		head = binary.AppendUvarint(binary.AppendUvarint(head, uint64(size)), uint64(len(payload)))
		if len(payload) == 0 {
			payload = src
		}
		if _, err := w.Write(binary.LittleEndian.AppendUint64(head, sum.Sum64())); err != nil {
			return err
		}
		if _, err := w.Write(payload); err != nil {
			return err
		}
		head = head[:0]
	}
	_, err := w.Write(append(head, 0))
	return err
}

// fill reads until dst is full or r ends. Unlike io.ReadFull, it does not take a
// reader's own io.ErrUnexpectedEOF for the end.
func fill(dst []byte, r io.Reader) (size int, err error) {
	for size < len(dst) && err == nil {
		var n int
		n, err = r.Read(dst[size:])
		size += n
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return size, err
}

// A Resolver returns the static dictionary that has an ID, or an error.
type Resolver func(static.ID) (*static.Dictionary, error)

// Decode undoes Encode, for one stream or several in a row. Each block is
// checked before any of it is written.
func Decode(ctx context.Context, w io.Writer, r io.Reader, resolve Resolver) error {
	in := bufio.NewReader(r)
	for first := true; ; first = false {
		if _, err := in.Peek(1); errors.Is(err, io.EOF) && !first {
			return nil
		}
		coder, err := readHeader(in, resolve, first)
		if err != nil {
			return err
		}
		if err := decodeBlocks(ctx, w, in, coder); err != nil {
			return err
		}
	}
}

func readHeader(in *bufio.Reader, resolve Resolver, first bool) (blockCoder, error) {
	var head [len(magic) + 2]byte
	n, err := io.ReadFull(in, head[:])
	if n = min(n, len(magic)); string(head[:n]) != magic[:n] {
		if !first {
			return nil, fault.Corrupt("other data follows the transformed text")
		}
		return nil, fmt.Errorf("%w: not the output of tarc transform", fault.ErrUnsupported)
	}
	if err != nil {
		return nil, readError(err)
	}
	if v := head[len(magic)]; v != version {
		return nil, fmt.Errorf("%w: transform version %d (this program reads version %d)", fault.ErrUnsupported, v, version)
	}
	layout := Layout(head[len(magic)+1])
	if !layout.valid() {
		return nil, fmt.Errorf("%w: %v", fault.ErrUnsupported, layout)
	}
	id, err := readNumber(in)
	if err != nil {
		return nil, err
	}
	var d *static.Dictionary
	if id != 0 {
		if d, err = resolve(static.ID(id)); err != nil {
			return nil, err
		}
	}
	return newBlockCoder(layout, d), nil
}

func decodeBlocks(ctx context.Context, w io.Writer, in *bufio.Reader, coder blockCoder) error {
	sum := xxhash.New()
	for block := 1; ; block++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		dst, err := decodeBlock(in, coder, sum)
		if err != nil {
			return fmt.Errorf("block %d: %w", block, err)
		}
		if dst == nil {
			return nil
		}
		if _, err := w.Write(dst); err != nil {
			return err
		}
	}
}

// decodeBlock returns the text of the next block, or nil at the end of a stream.
func decodeBlock(in *bufio.Reader, coder blockCoder, sum *xxhash.Digest) ([]byte, error) {
	size, err := readNumber(in)
	if err != nil || size == 0 {
		return nil, err
	}
	length, err := readNumber(in)
	if err != nil {
		return nil, err
	}
	if size > maxBlock || length > uint64(maxPayload(int(size))) {
		return nil, fault.Corrupt("it is larger than the format allows")
	}
	stored := length == 0
	if stored {
		length = size
	}
	body := make([]byte, 8+length)
	if _, err := io.ReadFull(in, body); err != nil {
		return nil, readError(err)
	}
	want, dst := binary.LittleEndian.Uint64(body), body[8:]
	if !stored {
		if dst, err = decodeText(coder, dst, int(size)); err != nil {
			return nil, err
		}
	}
	if _, _ = sum.Write(dst); sum.Sum64() != want {
		return nil, fault.Corrupt("the text does not match its checksum")
	}
	return dst, nil
}

func readNumber(in *bufio.Reader) (uint64, error) {
	var b []byte
	for len(b) < binary.MaxVarintLen64 && (b == nil || b[len(b)-1] >= 0x80) {
		next, err := in.ReadByte()
		if err != nil {
			return 0, readError(err)
		}
		b = append(b, next)
	}
	n, size := binary.Uvarint(b)
	if size <= 0 {
		return 0, fault.Corrupt("a number has more than 64 bits")
	}
	return n, nil
}

func readError(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w: the input ends early", fault.ErrTruncated)
	}
	return err
}
