package codecs

import (
	"context"

	"github.com/tarc-project/tarc/codecs/internal/lz"
	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/codecs/internal/wide"
	"github.com/tarc-project/tarc/internal/search"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// abridge returns as little of each of a block's pieces as a search needs, or
// nil if the block has to be decoded.
func (m Method) abridge(ctx context.Context, payload []byte, d *static.Dictionary, all *search.Block) (search.Abridged, error) {
	if err := m.checkDictionary(d); err != nil {
		return nil, err
	}
	if m.unwrapped { // its words are not those of the files' own bytes
		return nil, nil
	}
	b, err := parseBlock(payload, all.Size, m)
	if err != nil {
		return nil, err
	}
	places, stretches, ok := b.spans.Locate(all.Cuts)
	limit := m.Memory(all.Size) - b.spans.Memory()
	if !ok || limit < 0 {
		return nil, nil
	}
	short, gains := make([]search.Abridged, len(b.parts)), false
	for i, p := range b.parts {
		s := stretches[i]
		if a, ok := table[p.codec].backend.(abridger); ok {
			part := &search.Block{Search: all.Search, Size: p.size, Cuts: s.Cuts, Open: all.Open, Joined: s.Joined, Spell: !s.Shared}
			if short[i], err = a.abridge(ctx, p, p.dictionary(d), part, limit); err != nil {
				return nil, err
			}
		}
		if gains = gains || short[i] != nil; short[i] == nil && s.Shared {
			return nil, nil
		}
	}
	if !gains {
		return nil, nil
	}
	for i, p := range b.parts {
		if short[i] != nil {
			continue
		}
		text := make([]byte, p.size)
		if err := table[p.codec].decode(ctx, text, &whole{p.payload}, p, p.dictionary(d), limit); err != nil {
			return nil, err
		}
		short[i] = search.Cut(text, stretches[i].Cuts)
	}
	pieces := make(search.Abridged, len(places))
	for i, p := range places {
		pieces[i] = p.Form.RestoreLines(short[p.Part][p.Stretch])
	}
	return pieces, nil
}

// An abridger is a backend with a shortcut for searches.
type abridger interface {
	abridge(ctx context.Context, p part, d *static.Dictionary, b *search.Block, limit int64) (search.Abridged, error)
}

func (b lzBackend) abridge(ctx context.Context, p part, d *static.Dictionary, part *search.Block, limit int64) (search.Abridged, error) {
	if p.layout != wordrep.Dense {
		return nil, nil
	}
	if err := within(lz.Memory(p.size, lz.Backend(b), p.layout), limit); err != nil {
		return nil, err
	}
	return lz.Abridge(ctx, p.payload, lz.Backend(b), d, part)
}

func (mixBackend) abridge(ctx context.Context, p part, d *static.Dictionary, part *search.Block, limit int64) (search.Abridged, error) {
	return mix.Abridge(ctx, p.payload, d, part, limit)
}

func (wideBackend) abridge(ctx context.Context, p part, _ *static.Dictionary, part *search.Block, limit int64) (search.Abridged, error) {
	return wide.Abridge(ctx, p.payload, part, limit)
}
