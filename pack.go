package tarc

import (
	"context"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
)

// A packedChunk is a chunk that is ready to be written.
type packedChunk struct {
	chunk   format.Chunk
	payload []byte
}

// describe completes records, whose sizes are set, from their content.
func describe(records []format.Record, content []byte) {
	for i := range records {
		r := &records[i]
		r.Describe(content[:r.Size])
		content = content[r.Size:]
	}
}

// pieceStarts returns the offsets at which pieces with content start.
func pieceStarts(records []format.Record) (cuts []int) {
	start := 0
	for i := range records {
		r := &records[i]
		if r.Size > 0 {
			cuts = append(cuts, start)
		}
		start += r.Size
	}
	return cuts
}

// packBlock makes a block of one chunk from records, whose hashes and line counts
// it fills in, and the content of their pieces.
func packBlock(ctx context.Context, records []format.Record, content []byte, s codecs.Settings) (packedChunk, error) {
	p := packedChunk{chunk: format.Chunk{Role: format.Whole, Records: records}}
	describe(records, content)
	if len(content) == 0 {
		return p, nil
	}
	method, payload, err := codecs.Encode(ctx, content, pieceStarts(records), s)
	if err != nil {
		return packedChunk{}, err
	}
	p.chunk.Method, p.payload = method.Append(nil), payload
	return p, nil
}

// A livePacker packs the chunks of one live block, in order.
type livePacker struct {
	encoder *codecs.LiveEncoder
	size    int
}

// newLivePacker returns a packer for settings whose codec works in one pass.
func newLivePacker(s codecs.Settings) *livePacker {
	return &livePacker{encoder: codecs.NewLiveEncoder(s)}
}

// filled returns the bytes of content packed so far. A nil livePacker has none.
func (l *livePacker) filled() int {
	if l == nil {
		return 0
	}
	return l.size
}

// pack is like packBlock for the next chunk. The first must have
// content.
func (l *livePacker) pack(records []format.Record, content []byte) (p packedChunk, err error) {
	p.chunk = format.Chunk{Role: format.Next, Records: records}
	if l.size == 0 {
		p.chunk.Role, p.chunk.Method = format.Live, l.encoder.Method().Append(nil)
	}
	describe(records, content)
	if len(content) > 0 {
		l.size += len(content)
		p.payload, err = l.encoder.Encode(content)
	}
	return p, err
}
