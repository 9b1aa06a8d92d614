package codecs

import (
	"bytes"
	"context"
	"errors"

	"github.com/tarc-project/tarc/codecs/internal/dynamic"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/text"
)

// A LiveEncoder compresses a block a chunk at a time. Each chunk can be decoded
// as soon as it arrives, and the vocabulary carries on from one to the next.
// Its first error sticks.
type LiveEncoder struct {
	method  Method
	encoder *dynamic.Encoder
	checker *LiveDecoder // nil with NoVerify
	err     error
}

func liveCode(c Codec) dynamic.Code {
	if c == Huffman {
		return dynamic.Huffman
	}
	return dynamic.ETDC
}

// NewLiveEncoder returns an encoder for settings whose Live method reports true.
func NewLiveEncoder(s Settings) *LiveEncoder {
	e := &LiveEncoder{method: newMethod(s), err: s.Check()}
	if e.err == nil && !s.Live() {
		e.err = errors.New("only the codecs etdc and huffman work a chunk at a time")
	}
	if e.method.live = e.err == nil; e.method.live && !s.NoVerify {
		e.checker = NewLiveDecoder(e.method)
	}
	return e
}

// Method returns the method of the block.
func (e *LiveEncoder) Method() Method { return e.method }

// Encode returns the payload of the next chunk, which is at most an eighth and
// 256 bytes longer than the chunk.
func (e *LiveEncoder) Encode(chunk []byte) ([]byte, error) {
	if e.err != nil {
		return nil, e.err
	}
	if e.encoder == nil {
		encoding, _ := text.Detect(chunk)
		if encoding == text.UTF16LE || encoding == text.UTF16BE {
			encoding = text.SingleByte // a chunk may end inside a unit, so it stays bytes
		}
		e.encoder = dynamic.NewEncoder(liveCode(e.method.codec), encoding)
	}
	payload := e.encoder.Encode(nil, chunk)
	if e.checker != nil {
		decoded := make([]byte, len(chunk))
		err := e.checker.Decode(decoded, payload)
		if err == nil && !bytes.Equal(decoded, chunk) {
			err = errDiffers
		}
		if e.err = failed(context.Background(), err); e.err != nil {
			return nil, e.err
		}
	}
	return payload, nil
}

// A LiveDecoder decodes the chunks of one block, in order. Its first error sticks.
type LiveDecoder struct {
	method  Method
	decoder *dynamic.Decoder // nil if the block came from Encode, in one chunk
	begun   bool
	err     error
}

// NewLiveDecoder returns a decoder for a block with the method m.
func NewLiveDecoder(m Method) *LiveDecoder {
	d := &LiveDecoder{method: m}
	if m.live {
		d.decoder = dynamic.NewDecoder(liveCode(m.codec))
	}
	return d
}

// Decode fills dst, which has the next chunk's size, from its payload.
func (d *LiveDecoder) Decode(dst, payload []byte) error {
	switch {
	case d.err != nil:
	case d.decoder == nil && d.begun:
		d.err = fault.Corrupt("a block has a second chunk, but its method is not live")
	case d.decoder == nil:
		d.begun = true
		d.err = Decode(context.Background(), dst, payload, d.method, nil)
	default:
		d.err = d.decoder.Decode(dst, payload)
	}
	return d.err
}
