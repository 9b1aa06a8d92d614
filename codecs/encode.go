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

// Encode compresses a block of up to 1 GiB. cuts lists the offsets at which its
// files start, in ascending order; it may be nil. The payload is at most 8
// bytes longer than src, and unless s.NoVerify is set, is known to decode to it.
// If s.Unwraps, it unwraps until that has added about 64 MiB.
func Encode(ctx context.Context, src []byte, cuts []int, s Settings) (Method, []byte, error) {
	if err := s.Check(); err != nil {
		return Method{}, nil, err
	}
	if len(src) > maxBlock {
		return Method{}, nil, errors.New("a block is too large to compress")
	}
	var (
		e   encoded
		err error
	)
	if s.Unwraps() {
		e, err = encodeUnwrapped(ctx, src, cuts, s)
	}
	if err == nil && e.payload == nil {
		e, err = encodeFlat(ctx, src, cuts, s)
	}
	if err != nil {
		return Method{}, nil, err
	}
	e.method.memory = memoryCode(e.memory)
	return e.method, e.payload, nil
}

// encoded is a payload, and what it takes to decode it.
type encoded struct {
	payload []byte
	method  Method
	memory  int64
}

// encodeFlat is Encode without unwrapping.
func encodeFlat(ctx context.Context, src []byte, cuts []int, s Settings) (encoded, error) {
	e := encoder{Settings: s.resolved(), asked: s}
	b, err := e.block(ctx, src, cuts)
	if err != nil {
		return encoded{}, err
	}
	memory, err := b.memory()
	if err != nil {
		return encoded{}, err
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
		err = verify(ctx, src, payload, m, e.static, b.parts)
	}
	return encoded{payload, m, memory}, err
}

// An encoder encodes one block.
type encoder struct {
	Settings
	asked  Settings             // before they were resolved
	static *static.Dictionary   // the block's, once chosen
	suited map[split.Class]bool // the parts that are to use it
}

// block encodes the parts of src.
func (e *encoder) block(ctx context.Context, src []byte, cuts []int) (b block, err error) {
	if e.standsIn() && len(src) < smallBlock {
		e.Codec = table[e.Codec].standIn
	}
	var parts []split.Part
	b.spans, parts = e.cut(src, cuts)
	e.chooseDictionary(parts)
	size := len(b.spans.Append(nil))
	for _, p := range parts {
		r, err := e.part(ctx, p)
		if err != nil {
			return b, err
		}
		b.parts = append(b.parts, r)
		size += partHeader + len(r.payload)
	}
	if size > len(src) && len(src) > 0 && !b.spans.IsWhole() {
		b = block{split.Whole(len(src)), []part{stored(src)}}
	}
	return b, ctx.Err()
}

// memory returns what it takes to decode b, whose parts are decoded in turn. It
// asks the finished parts, since a model's tables are sized by what the text
// turned out to hold, and a bound from its length alone can be twice as much.
func (b block) memory() (int64, error) {
	var most int64
	for _, p := range b.parts {
		need, err := table[p.codec].memory(p)
		if err != nil {
			return 0, err
		}
		most = max(most, need)
	}
	return most + b.spans.Memory(), nil
}

// cut divides a block. With layout none, most codecs get it as it is.
func (e *encoder) cut(src []byte, cuts []int) (split.Map, []split.Part) {
	c := &table[e.Codec]
	if e.Layout == wordrep.None && !c.alwaysCut && len(src) > 0 {
		return split.Whole(len(src)), []split.Part{{Class: split.Class{Kind: split.Binary}, Data: src}}
	}
	return split.Cut(src, cuts, split.Options{
		KeepEnds:   e.Layout == wordrep.Dense || c.keepsEnds,
		MinFigures: c.minFigures,
		Repeats:    c.cutRepeats,
		WholeFiles: e.Layout == wordrep.None, // one model serves text and other data
	})
}

// run encodes src, with a decoder beside it if the codec and the threads allow.
func (j job) run(ctx context.Context, src []byte) (part, error) {
	c := table[j.Codec]
	r := part{codec: j.Codec, layout: j.Layout, static: j.static != nil, size: len(src)}
	out := newRelay()
	if !c.streams || j.NoVerify || j.Threads < 2 {
		err := c.encode(ctx, out, src, j)
		r.payload = out.close()
		return r, err
	}
	decoded, done := make([]byte, len(src)), make(chan error, 1)
	// The payload is our own, so its memory needs no limit.
	go func(r part) { done <- c.decode(ctx, decoded, out, r, j.static, math.MaxInt64) }(r)
	err := c.encode(ctx, out, src, j)
	r.payload = out.close()
	if decodeErr := <-done; err == nil {
		r.decoded, err = decoded, failed(ctx, decodeErr)
	}
	return r, err
}
