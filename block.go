package tarc

import (
	"cmp"
	"context"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/static"
)

// A Block is a part of an archive that is decoded by itself. Its methods are
// safe for concurrent use, so that a program can work on many blocks at once.
type Block struct {
	Offset  int64         // where it starts in the archive
	Stored  int64         // its bytes there
	Payload int64         // those of them that the codec wrote
	Size    int           // its bytes of content
	Chunks  int           // 1, unless it was flushed as part of a live stream
	Method  codecs.Method // zero if Size is 0, or if the method is unknown
	Pieces  []Piece       // one for each entry in it, in order

	reader *Reader
	chunks []chunk
	err    error // why it cannot be decoded, whatever the options
}

// A Piece is the part of an entry's content, possibly empty, that is in one
// block.
type Piece struct {
	Entry  *Entry // nil if the start of the file was lost to damage
	Offset int64  // where it starts in the entry
	Start  int    // where it starts in the block's content
	Size   int

	// More says that the file goes on in the next block. Only then are Lines
	// and EndsLine known.
	More     bool
	Lines    int  // the line feeds in the piece
	EndsLine bool // its last byte is one
}

// A chunk is what it takes to decode or copy a frame without reading its head
// again.
type chunk struct {
	role    format.Role
	method  []byte
	payload format.Extent
	pieces  []storedPiece
}

// A storedPiece is a format.Record without a copy of the entry's header.
type storedPiece struct {
	entry                     *Entry
	size, lines               int32
	hash                      uint32
	continued, more, endsLine bool
}

// record returns the piece's record, with the header that h has if it is not nil.
func (p *storedPiece) record(h *format.Record) format.Record {
	var r format.Record
	if h != nil && !p.continued {
		r = *h
	}
	r.Continued, r.More, r.EndsLine = p.continued, p.more, p.endsLine
	r.Size, r.Lines, r.Hash = int(p.size), int(p.lines), p.hash
	return r
}

// addPiece adds the piece of e that r describes. The pieces of a file in the
// chunks of one block become one.
func (b *Block) addPiece(e *Entry, r *format.Record) {
	if !r.Continued || len(b.Pieces) == 0 {
		b.Pieces = append(b.Pieces, Piece{Entry: e, Start: b.Size})
		if e != nil {
			b.Pieces[len(b.Pieces)-1].Offset = e.Size
		}
	}
	p := &b.Pieces[len(b.Pieces)-1]
	p.Size, p.More = p.Size+r.Size, r.More
	if !r.More {
		p.Lines, p.EndsLine = 0, false
	} else if r.Size > 0 {
		p.Lines, p.EndsLine = p.Lines+r.Lines, r.EndsLine
	}
	b.Size += r.Size
	if e != nil && r.Size > 0 {
		if p.Size == r.Size {
			e.places = append(e.places, place{block: b, index: len(b.Pieces) - 1})
		}
		e.Size += int64(r.Size)
	}
}

// Memory returns how many bytes it takes to decode the block.
func (b *Block) Memory() int64 {
	return blockMemory(b.Method, b.Size, b.Payload)
}

// admit returns the block's dictionary, or why it cannot be decoded.
func (b *Block) admit() (*static.Dictionary, error) {
	if b.err != nil {
		return nil, b.err
	}
	return b.reader.options.admit(b.Method, b.Memory())
}

// Decode returns the block's content, checked against its hashes. It waits
// until the Reader has the memory to spare. With an error it returns the
// content of the sound chunks before the damaged one, if there are any.
func (b *Block) Decode(ctx context.Context) ([]byte, error) {
	if b.Size == 0 {
		return nil, nil
	}
	dictionary, err := b.admit()
	if err != nil {
		return nil, err
	}
	if err := b.reader.memory.Acquire(ctx, b.Memory()); err != nil {
		return nil, err
	}
	defer b.reader.memory.Release(b.Memory())
	u := unpacker{method: b.Method, dictionary: dictionary}
	var content []byte
	for _, stored := range b.chunks {
		payload, err := stored.payload.Load(b.reader.input)
		if err != nil {
			return content, err
		}
		if content == nil {
			content = pages.Make[byte](b.Size)[:0]
		}
		c := format.Chunk{Role: stored.role, Records: make([]format.Record, len(stored.pieces))}
		for i := range stored.pieces {
			c.Records[i] = stored.pieces[i].record(nil)
		}
		end := len(content) + c.Size()
		if err := cmp.Or(ctx.Err(), u.unpack(ctx, content[len(content):end:end], &c, payload)); err != nil {
			return content, err
		}
		content = content[:end]
	}
	return content, nil
}

// Raw returns what package codecs needs, beside Method and Size, to work on
// the block: its payload, checked, and its static dictionary, if it has one.
// The payload is nil if the block has no content or more than one chunk.
func (b *Block) Raw() ([]byte, *static.Dictionary, error) {
	if b.Size == 0 {
		return nil, nil, nil
	}
	dictionary, err := b.admit()
	if err != nil || b.Chunks > 1 {
		return nil, dictionary, err
	}
	payload, err := b.chunks[0].payload.Load(b.reader.input)
	return payload, dictionary, err
}

// Inspect tells how the block's content was compressed. It may take as long
// as Decode, and waits for memory as that does. A block of several chunks is
// reported as one part.
func (b *Block) Inspect(ctx context.Context) (_ codecs.Info, err error) {
	defer fault.Guard(&err)
	if b.Size == 0 {
		return codecs.Info{}, ctx.Err()
	}
	if _, err := b.admit(); err != nil {
		return codecs.Info{}, err
	}
	if err := b.reader.memory.Acquire(ctx, b.Memory()); err != nil {
		return codecs.Info{}, err
	}
	defer b.reader.memory.Release(b.Memory())
	payload, dictionary, err := b.Raw()
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return codecs.Info{}, err
	}
	if b.Chunks > 1 {
		part := codecs.PartInfo{Codec: b.Method.Settings().Codec, Size: b.Size, Stored: int(b.Payload)}
		return codecs.Info{Parts: []codecs.PartInfo{part}}, nil
	}
	return codecs.Inspect(payload, b.Size, b.Method, dictionary)
}
