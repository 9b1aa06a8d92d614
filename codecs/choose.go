package codecs

import (
	"context"

	"github.com/tarc-project/tarc/codecs/internal/split"
	"github.com/tarc-project/tarc/wordrep"
)

// part encodes one part with the codec that suits it, or stores it.
func (e *encoder) part(ctx context.Context, p split.Part) (r result, err error) {
	switch p.Kind {
	case split.Text:
		r, err = job{e.Settings, p.Encoding, e.static}.run(ctx, p.Data)
	case split.Packed:
		r, err = e.packed(ctx, p.Data)
	default:
		r, err = e.binary().run(ctx, p.Data)
	}
	if err == nil && len(r.payload) >= len(p.Data) && (r.codec != Store || r.layout != wordrep.None) {
		return e.stored(ctx, p.Data)
	}
	return r, err
}

// bare returns a job for a codec that is to see bytes, not words.
func (e *encoder) bare(c Codec, level int) job {
	return job{Settings: Settings{Codec: c, Layout: wordrep.None, Level: level, Threads: e.Threads, NoVerify: e.NoVerify}}
}

func (e *encoder) stored(ctx context.Context, src []byte) (result, error) {
	return e.bare(Store, 1).run(ctx, src)
}

// binary returns the job for data that is not text.
func (e *encoder) binary() job {
	if e.Codec == Mix || e.Live() {
		return e.bare(Zstd, e.Level)
	}
	return e.bare(e.Codec, e.Level)
}

// packed encodes what looks compressed already. Only repeats can be found in
// it, and zstd's fastest level skips through data that has none.
func (e *encoder) packed(ctx context.Context, src []byte) (result, error) {
	if e.Codec == Store {
		return e.stored(ctx, src)
	}
	quick, err := e.bare(Zstd, 1).run(ctx, src)
	if err != nil || len(quick.payload) > len(src)-len(src)/64 {
		return quick, err
	}
	r, err := e.binary().run(ctx, src)
	if len(quick.payload) < len(r.payload) {
		r = quick
	}
	return r, err
}

func (e *encoder) chooseDictionary([]split.Part) {
	if len(e.Dictionaries) > 0 && !e.Choose {
		e.static = e.Dictionaries[0]
	}
}
