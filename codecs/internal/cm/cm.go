// Package cm is the byte-level context-mixing codec. Each byte is eight binary
// decisions, which the engine predicts from contexts that describe the latest
// bytes, the words and markup around them, and the line or record before, and
// from matches with earlier data. spec/cm.md defines the payload.
package cm

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/meter"
)

// A Profile says what kind of data to expect. Any data suits any profile.
type Profile uint8

// The profiles.
const (
	Text      Profile = iota
	Binary            // programs, tables and pictures
	Codewords         // text in a layout
)

// Options say how to encode.
type Options struct {
	Profile Profile
	Level   int // 1 to 9
}

// checkEvery is how many bytes pass between looks at the context and the coder.
const checkEvery = 16 << 10

// Encode writes the payload for src to w as it goes.
func Encode(ctx context.Context, w io.Writer, src []byte, o Options) error {
	h := o.header(len(src))
	if o.Profile == Binary {
		h.stride = findStride(src)
	}
	if _, err := w.Write(h.append(nil)); err != nil {
		return err
	}
	return run(ctx, h, engine.NewEncoder(w), src)
}

// Decode fills dst, which has the original size, from the payload in r. It
// refuses one that needs more than maxMemory bytes.
func Decode(ctx context.Context, dst []byte, r io.Reader, maxMemory int64) error {
	h, err := readHeader(r)
	if err != nil {
		return err
	}
	if need := h.memory(); need > maxMemory {
		return fmt.Errorf("%w: the byte model needs %d MiB of memory", fault.ErrLimit, need>>20+1)
	}
	return run(ctx, h, engine.NewDecoder(r), dst)
}

// Memory returns the bytes that it takes to decode a payload.
func Memory(payload []byte) (int64, error) {
	h, err := readHeader(bytes.NewReader(payload))
	if err != nil {
		return 0, err
	}
	return h.memory(), nil
}

// run codes data, which a decoder fills in.
func run(ctx context.Context, h header, coder *engine.Coder, data []byte) error {
	m := newModel(h, coder)
	defer m.mixer.Release()
	decoding, direction := coder.Decoding(), meter.Packing
	if decoding {
		direction = meter.Unpacking
	}
	for i := range data {
		if i%checkEvery == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := coder.Err(); err != nil {
				return err
			}
			meter.Advance(ctx, direction, min(checkEvery, len(data)-i))
		}
		if decoding {
			data[i] = m.code(0)
		} else {
			m.code(data[i])
		}
		m.advance(data[:i+1])
	}
	return coder.Close()
}
