package codecs

import (
	"context"
	"errors"
	"math"

	"github.com/tarc-project/tarc/codecs/internal/split"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// maxBlock keeps the size of normalised text within 31 bits.
const maxBlock = math.MaxInt32 / 3 * 2

// A job is how one part is to be encoded. Its settings are resolved.
type job struct {
	Settings
	encoding text.Encoding
	static   *static.Dictionary
	isText   bool
	optional bool // no layout was asked for, so the codec may do without
}

// A result is an encoded part, and the memory it takes to decode.
type result struct {
	part
	memory int64
}

// Encode compresses a block of up to 1 GiB. cuts lists the offsets at which its
// files start, in ascending order; it may be nil. The payload is at most 8
// bytes longer than src, and unless s.NoVerify is set, is known to decode to it.
func Encode(ctx context.Context, src []byte, cuts []int, s Settings) (Method, []byte, error) {
	if err := s.Check(); err != nil {
		return Method{}, nil, err
	}
	if len(src) > maxBlock {
		return Method{}, nil, errors.New("a block is too large to compress")
	}
	e := encoder{Settings: s.resolved(), asked: s}
	b, memory, err := e.block(ctx, src, cuts)
	if err != nil {
		return Method{}, nil, err
	}
	m := newMethod(s)
	m.memory = memoryCode(memory)
	for _, p := range b.parts {
		if p.static {
			m.dictionary = e.static.ID()
		}
	}
	payload := b.marshal()
	if !s.NoVerify {
		if err := verify(ctx, src, payload, m, e.static, b.parts); err != nil {
			return Method{}, nil, err
		}
	}
	return m, payload, nil
}

// An encoder encodes one block.
type encoder struct {
	Settings
	asked  Settings             // before they were resolved
	static *static.Dictionary   // the block's, once chosen
	suited map[split.Class]bool // the parts that are to use it
}

// block encodes the parts of src, and returns the memory it takes to decode them.
func (e *encoder) block(ctx context.Context, src []byte, cuts []int) (b block, memory int64, err error) {
	var parts []split.Part
	b.spans, parts = e.cut(src, cuts)
	e.chooseDictionary(parts)
	size := len(b.spans.Append(nil))
	for _, p := range parts {
		r, err := e.part(ctx, p)
		if err != nil {
			return b, 0, err
		}
		b.parts, memory = append(b.parts, r.part), max(memory, r.memory)
		size += partHeader + len(r.payload)
	}
	if size > len(src) && len(src) > 0 && !b.spans.IsWhole() {
		r := e.stored(src)
		b, memory = block{split.Whole(len(src)), []part{r.part}}, r.memory
	}
	return b, memory + b.spans.Memory(), ctx.Err()
}

// cut divides a block. With layout none, all codecs but cm get it as it is.
func (e *encoder) cut(src []byte, cuts []int) (split.Map, []split.Part) {
	if e.Layout == wordrep.None && e.Codec != CM && len(src) > 0 {
		return split.Whole(len(src)), []split.Part{{Class: split.Class{Kind: split.Binary}, Data: src}}
	}
	return split.Cut(src, cuts, split.Options{
		KeepEnds:   e.Layout == wordrep.Dense || e.Live() || e.Codec == RePair,
		Repeats:    e.Codec == Mix || e.Codec == CM,
		WholeFiles: e.Layout == wordrep.None, // one model serves text and other data
	})
}

// run encodes src, with a decoder beside it if the codec and the threads allow.
func (j job) run(ctx context.Context, src []byte) (result, error) {
	c := table[j.Codec]
	r := result{part{codec: j.Codec, layout: j.Layout, static: j.static != nil, size: len(src)}, c.memory(len(src), j)}
	out := newRelay()
	if !c.streams || j.NoVerify || j.Threads < 2 {
		err := c.encode(ctx, out, src, j)
		r.payload = out.close()
		return r, err
	}
	decoded, done := make([]byte, len(src)), make(chan error, 1)
	go func(r result) { done <- c.decode(ctx, decoded, out, r.part, j.static, r.memory) }(r)
	err := c.encode(ctx, out, src, j)
	r.payload = out.close()
	if decodeErr := <-done; err == nil {
		r.decoded, err = decoded, failed(ctx, decodeErr)
	}
	return r, err
}
