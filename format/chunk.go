package format

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"github.com/tarc-project/tarc/internal/columns"
	"github.com/tarc-project/tarc/internal/fault"
)

// A Role is the place of a chunk in its block.
type Role byte

// The roles. Each is also the tag of the chunk's frame.
const (
	Whole Role = 'B' // a block of one chunk
	Live  Role = 'L' // the first chunk of a live block
	Next  Role = 'C' // a later chunk of a live block, which keeps the model
)

// A Chunk is the head of a frame that holds pieces of entries. The frame's
// payload decodes to their contents, one after another.
type Chunk struct {
	Role    Role
	Method  []byte // how to decode the block; empty in a Next, and if Size is 0
	Records []Record

	// A Scanner sets the rest, and a Writer ignores it.
	Offset  int64 // where the frame starts in the input
	Archive int   // how many archives the input held before this chunk's
	Payload Extent

	related bool // it was read with a relation in it
}

var (
	errLargeBlock  = fmt.Errorf("%w: a block is larger than %d MiB", fault.ErrLimit, MaxBlockSize>>20)
	errManyRecords = fmt.Errorf("%w: a chunk has more than %d entries", fault.ErrLimit, MaxRecords)
	errManyNames   = fmt.Errorf("%w: a chunk has more than %d MiB of names", fault.ErrLimit, MaxNameBytes>>20)
)

// Size returns the number of bytes of content in the chunk.
func (c *Chunk) Size() int {
	size := 0
	for i := range c.Records {
		size += c.Records[i].Size
	}
	return size
}

// check holds the chunk against the rules that need no other chunk.
func (c *Chunk) check(payloadSize int) error {
	var size, names int64
	for i := range c.Records {
		r := &c.Records[i]
		if err := r.Check(); err != nil {
			return err
		}
		if r.Continued && i > 0 || r.More && i < len(c.Records)-1 {
			return invalid("a file is interrupted inside a chunk")
		}
		size += int64(r.Size)
		names += int64(len(r.Name) + len(r.Link))
	}
	switch {
	case size > MaxBlockSize:
		return errLargeBlock
	case len(c.Records) > MaxRecords:
		return errManyRecords
	case names > MaxNameBytes:
		return errManyNames
	case len(c.Records) == 0:
		return invalid("a chunk has no records")
	case c.Role != Whole && c.Role != Next && (c.Role != Live || size == 0):
		return invalid("a chunk has an impossible role")
	case len(c.Method) > maxMethod || (len(c.Method) > 0) != (size > 0 && c.Role != Next):
		return invalid("a chunk's method is missing or out of place")
	case int64(payloadSize) > 4*size+payloadSlack || size == 0 && payloadSize > 0:
		return invalid("a payload is too large for its content")
	}
	return nil
}

// head returns the chunk as it is stored.
func (c *Chunk) head() []byte {
	head := append([]byte{byte(len(c.Method))}, c.Method...)
	t, hashes := makeTable(c.Records)
	stored, count := bytes.Join(t[:], nil), uint64(len(c.Records))<<1
	if len(stored) >= minDeflate {
		deflated := columns.Deflate(t[:]...)
		deflated = append(binary.AppendUvarint(nil, uint64(len(deflated))), deflated...)
		if len(deflated) < len(stored) {
			stored, count = deflated, count|1
		}
	}
	head = append(binary.AppendUvarint(head, count), stored...)
	head = append(head, hashes...)
	if last := &c.Records[len(c.Records)-1]; last.More {
		lines := uint64(last.Lines) << 1
		if last.EndsLine {
			lines |= 1
		}
		head = binary.AppendUvarint(head, lines)
	}
	return head
}

// parse undoes head.
func (c *Chunk) parse(head []byte) error {
	p := newParser(head)
	if size := p.bytes(1); size != nil {
		c.Method = bytes.Clone(p.bytes(int(size[0])))
	}
	count := p.limited(MaxRecords<<1|1, errManyRecords)
	var twins []int
	if count&1 == 0 {
		c.Records, twins = p.table(count >> 1)
	} else {
		var inner parser
		plain, err := inflate(p.bytes(int(p.Uint(maxHead))))
		inner.Rest = plain
		inner.Fail(err)
		c.Records, twins = inner.table(count >> 1)
		p.Fail(inner.finish())
	}
	c.related = twins != nil
	for i := range c.Records {
		if r := &c.Records[i]; c.related && twins[i] != 0 {
			r.Hash = c.Records[i-twins[i]].Hash
		} else if r.Size > 0 {
			if hash := p.bytes(4); hash != nil {
				r.Hash = binary.LittleEndian.Uint32(hash)
			}
		}
	}
	if n := len(c.Records); n > 0 && c.Records[n-1].More {
		lines := int(p.Uint(MaxBlockSize<<1 | 1))
		c.Records[n-1].Lines, c.Records[n-1].EndsLine = lines>>1, lines&1 != 0
	}
	if err := p.finish(); err != nil {
		return err
	}
	return c.check(c.Payload.Size)
}

// A sequence holds chunks against the rules that bind each to the one before.
type sequence struct {
	open bool // the last piece has More
	live int  // content of the live block so far, or 0 outside one
	gap  bool // the chunk before was lost, so anything may come
}

func (s *sequence) admit(c *Chunk) error {
	switch {
	case s.gap:
	case c.Records[0].Continued != s.open:
		return invalid("the pieces of a file do not join")
	case c.Role == Next && s.live == 0:
		return invalid("a chunk belongs to no block")
	}
	live := 0
	switch c.Role {
	case Live:
		live = c.Size()
	case Next:
		live = max(s.live+c.Size(), 1)
	}
	if live > MaxBlockSize {
		return errLargeBlock
	}
	*s = sequence{open: c.Records[len(c.Records)-1].More, live: live}
	return nil
}
