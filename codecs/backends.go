package codecs

import (
	"context"
	"fmt"

	"github.com/tarc-project/tarc/codecs/internal/dynamic"
	"github.com/tarc-project/tarc/codecs/internal/lz"
	"github.com/tarc-project/tarc/codecs/internal/repair"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// within refuses a part that needs more memory than its block declared.
func within(need, limit int64) error {
	if need > limit {
		return fmt.Errorf("%w: a part needs %d MiB of memory, more than its block declares", fault.ErrLimit, need>>20+1)
	}
	return nil
}

type lzBackend lz.Backend

func (b lzBackend) encode(ctx context.Context, w *relay, src []byte, j job) error {
	if j.optional && j.Layout == wordrep.Dense {
		j.Layout = wordrep.Default
	}
	payload, err := lz.Encode(ctx, src, lz.Options{
		Backend: lz.Backend(b), Level: j.Level, Layout: j.Layout, Order: j.Order, MinCount: j.MinCount,
		Encoding: j.encoding, Static: j.static, Threads: j.Threads,
	})
	return w.take(payload, err)
}

func (b lzBackend) decode(ctx context.Context, dst []byte, r source, p part, d *static.Dictionary, limit int64) error {
	if err := within(lz.Memory(len(dst), lz.Backend(b), p.layout), limit); err != nil {
		return err
	}
	return lz.Decode(ctx, dst, r.rest(), lz.Backend(b), p.layout, d)
}

func (b lzBackend) memory(p part) (int64, error) {
	return lz.Memory(p.size, lz.Backend(b), p.layout), nil
}

func (b lzBackend) inspect(info *PartInfo, p part, d *static.Dictionary, _ int64) error {
	found, err := lz.Inspect(p.payload, p.size, lz.Backend(b), p.layout, d)
	info.Layout, info.Order, info.MinCount, info.Words = found.Layout, found.Order, found.MinCount, found.Words
	for _, s := range found.Parts {
		info.Sections = append(info.Sections, Section{s.Name, s.Size})
	}
	return err
}

type liveBackend dynamic.Code

func (b liveBackend) encode(_ context.Context, w *relay, src []byte, j job) error {
	return w.take(dynamic.NewEncoder(dynamic.Code(b), j.encoding).Encode(nil, src), nil)
}

func (b liveBackend) decode(_ context.Context, dst []byte, r source, _ part, _ *static.Dictionary, limit int64) error {
	if err := within(dynamic.Memory(len(dst)), limit); err != nil {
		return err
	}
	return dynamic.NewDecoder(dynamic.Code(b)).Decode(dst, r.rest())
}

func (liveBackend) memory(p part) (int64, error) { return dynamic.Memory(p.size), nil }

func (liveBackend) inspect(*PartInfo, part, *static.Dictionary, int64) error { return nil }

type repairBackend struct{}

func (repairBackend) encode(ctx context.Context, w *relay, src []byte, j job) error {
	if j.Layout == wordrep.None {
		payload, err := repair.EncodeBytes(ctx, src)
		return w.take(payload, err)
	}
	payload, err := repair.EncodeWords(ctx, src, j.encoding)
	return w.take(payload, err)
}

func (repairBackend) decode(ctx context.Context, dst []byte, r source, _ part, _ *static.Dictionary, limit int64) error {
	if err := within(repair.Memory(len(dst)), limit); err != nil {
		return err
	}
	return repair.Decode(ctx, dst, r.rest())
}

func (repairBackend) memory(p part) (int64, error) { return repair.Memory(p.size), nil }

func (repairBackend) inspect(*PartInfo, part, *static.Dictionary, int64) error { return nil }
