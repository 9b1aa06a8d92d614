package codecs

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/tarc-project/tarc/codecs/internal/cm"
	"github.com/tarc-project/tarc/codecs/internal/lz"
	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/codecs/internal/train"
	"github.com/tarc-project/tarc/codecs/internal/wide"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// Train returns a static dictionary file of at most maxSize bytes, made from
// texts in UTF-8 or UTF-16. static.Parse reads it.
func Train(ctx context.Context, texts [][]byte, maxSize int) ([]byte, error) {
	normal := make([][]byte, len(texts))
	for i, t := range texts {
		e, _ := text.Detect(t)
		normal[i], _, _ = text.Normalise(t, e)
	}
	return train.Train(ctx, normal, maxSize)
}

type mixBackend struct{}

func (mixBackend) encode(ctx context.Context, w *relay, src []byte, j job) error {
	return mix.Encode(ctx, w, src, mix.Options{
		Level: j.Level, Order: j.Order, MinCount: j.MinCount,
		Encoding: j.encoding, Static: j.static, Threads: j.Threads,
	})
}

func (mixBackend) decode(ctx context.Context, dst []byte, r source, _ part, d *static.Dictionary, limit int64) error {
	return mix.Decode(ctx, dst, r, d, limit)
}

func (mixBackend) memory(p part) (int64, error) { return mix.Memory(p.payload, p.size) }

func (mixBackend) inspect(info *PartInfo, p part, d *static.Dictionary, limit int64) error {
	found, err := mix.Inspect(p.payload, p.size, d, limit)
	info.describe(found)
	return err
}

// describe fills in what a word model says of its payload.
func (info *PartInfo) describe(found words.Info) {
	info.Order, info.MinCount, info.Words = found.Order, found.MinCount, found.Words
	for _, s := range found.Parts {
		info.Sections = append(info.Sections, Section{s.Name, s.Size})
	}
}

type wideBackend struct{}

func (wideBackend) encode(ctx context.Context, w *relay, src []byte, j job) error {
	return w.take(wide.Encode(ctx, src, wide.Options{Level: j.Level, Order: j.Order, MinCount: j.MinCount, Encoding: j.encoding}))
}

func (wideBackend) decode(ctx context.Context, dst []byte, r source, _ part, _ *static.Dictionary, limit int64) error {
	return wide.Decode(ctx, dst, r.rest(), limit)
}

func (wideBackend) memory(p part) (int64, error) { return wide.Memory(p.payload, p.size) }

func (wideBackend) inspect(info *PartInfo, p part, _ *static.Dictionary, limit int64) error {
	found, err := wide.Inspect(p.payload, p.size, limit)
	info.describe(found)
	return err
}

// cmBackend is the byte model. Behind a layout, it codes what the store codec
// would have written, whose length goes first.
type cmBackend struct{}

const lengthSize = 4

// maxLaidOut bounds what a layout makes of size bytes.
func maxLaidOut(size int) int { return int(min(2*int64(size)+1024, math.MaxInt32)) }

var errGrew = errors.New("the layout made the text too large")

func cmOptions(j job) cm.Options {
	o := cm.Options{Profile: cm.Binary, Level: j.Level}
	if j.Layout == wordrep.Dense {
		o.Profile = cm.Codewords
	} else if j.isText {
		o.Profile = cm.Text
	}
	return o
}

func (cmBackend) encode(ctx context.Context, w *relay, src []byte, j job) error {
	if j.Layout != wordrep.None {
		laid := newRelay()
		if err := lzBackend(lz.Store).encode(ctx, laid, src, j); err != nil {
			return err
		}
		limit := maxLaidOut(len(src))
		if src = laid.close(); len(src) > limit {
			return errGrew
		}
		if _, err := w.Write(binary.LittleEndian.AppendUint32(nil, uint32(len(src)))); err != nil {
			return err
		}
	}
	return cm.Encode(ctx, w, src, cmOptions(j))
}

func (cmBackend) decode(ctx context.Context, dst []byte, r source, p part, d *static.Dictionary, limit int64) error {
	if p.layout == wordrep.None {
		return cm.Decode(ctx, dst, r, limit)
	}
	laid, err := decodeLaidOut(ctx, r, len(dst), limit)
	if err != nil {
		return err
	}
	return lzBackend(lz.Store).decode(ctx, dst, &whole{laid}, p, d, limit-int64(len(laid)))
}

// readLaidOutLength reads the length of what the layout made of size bytes.
func readLaidOutLength(r io.Reader, size int) (int64, error) {
	var field [lengthSize]byte
	_, err := io.ReadFull(r, field[:])
	length := int64(binary.LittleEndian.Uint32(field[:]))
	if err != nil || length > int64(maxLaidOut(size)) {
		return 0, fault.Corrupt("the length of the text in its layout is not valid")
	}
	return length, nil
}

// decodeLaidOut returns what the layout made of a text of size bytes.
func decodeLaidOut(ctx context.Context, r io.Reader, size int, limit int64) ([]byte, error) {
	length, err := readLaidOutLength(r, size)
	if err != nil {
		return nil, err
	}
	if err := within(length, limit); err != nil {
		return nil, err
	}
	laid := make([]byte, length)
	return laid, cm.Decode(ctx, laid, r, limit-length)
}

func (cmBackend) memory(p part) (int64, error) {
	if p.layout == wordrep.None {
		return cm.Memory(p.payload)
	}
	r := &whole{p.payload}
	length, err := readLaidOutLength(r, p.size)
	if err != nil {
		return 0, err
	}
	// The model is freed before the layout is undone.
	model, err := cm.Memory(r.rest())
	return length + max(model, lz.Memory(p.size, lz.Store, p.layout)), err
}

func (cmBackend) inspect(info *PartInfo, p part, d *static.Dictionary, limit int64) (err error) {
	if p.layout == wordrep.None {
		return nil
	}
	if p.payload, err = decodeLaidOut(context.Background(), &whole{p.payload}, p.size, limit); err != nil {
		return err
	}
	err = lzBackend(lz.Store).inspect(info, p, d, limit)
	info.Sections = nil // they are all coded as one
	return err
}
