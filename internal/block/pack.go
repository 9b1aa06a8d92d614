package block

import (
	"context"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
)

// A Packed is a chunk that is ready to be written.
type Packed struct {
	Chunk   format.Chunk
	Payload []byte
}

// describe completes records, whose sizes are set, from their content. It
// returns the offsets at which pieces with content start.
func describe(records []format.Record, content []byte) (cuts []int) {
	start := 0
	for i := range records {
		r := &records[i]
		r.Describe(content[start : start+r.Size])
		if r.Size > 0 {
			cuts = append(cuts, start)
		}
		start += r.Size
	}
	return cuts
}

// Pack makes a block of one chunk from records, whose hashes and line counts
// it fills in, and the content of their pieces.
func Pack(ctx context.Context, records []format.Record, content []byte, s codecs.Settings) (Packed, error) {
	p := Packed{Chunk: format.Chunk{Role: format.Whole, Records: records}}
	cuts := describe(records, content)
	if len(content) == 0 {
		return p, nil
	}
	method, payload, err := codecs.Encode(ctx, content, cuts, s)
	if err != nil {
		return Packed{}, err
	}
	p.Chunk.Method, p.Payload = method.Append(nil), payload
	return p, nil
}

// A Live packs the chunks of one live block, in order.
type Live struct {
	encoder *codecs.LiveEncoder
	size    int
}

// NewLive returns a packer for settings whose codec works in one pass.
func NewLive(s codecs.Settings) *Live {
	return &Live{encoder: codecs.NewLiveEncoder(s)}
}

// Size returns the bytes of content packed so far. A nil Live has none.
func (l *Live) Size() int {
	if l == nil {
		return 0
	}
	return l.size
}

// Pack is like the function Pack for the next chunk. The first must have
// content.
func (l *Live) Pack(records []format.Record, content []byte) (p Packed, err error) {
	p.Chunk = format.Chunk{Role: format.Next, Records: records}
	if l.size == 0 {
		p.Chunk.Role, p.Chunk.Method = format.Live, l.encoder.Method().Append(nil)
	}
	describe(records, content)
	if len(content) > 0 {
		l.size += len(content)
		p.Payload, err = l.encoder.Encode(content)
	}
	return p, err
}
