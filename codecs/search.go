package codecs

import (
	"context"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/lz"
	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/internal/search"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// Abridge serves the search of package tarc, which is the way to use it. It
// returns as little of a block as the search needs, or nil if the block has to
// be decoded.
func (m Method) Abridge(ctx context.Context, payload []byte, d *static.Dictionary, whole *search.Block) (*search.Abridged, error) {
	if err := m.checkDictionary(d); err != nil {
		return nil, err
	}
	b, err := parseBlock(payload, whole.Size, m)
	if err != nil || !b.spans.KeepsLines(whole.Cuts) {
		return nil, err
	}
	if slices.ContainsFunc(b.parts, func(p part) bool { _, ok := table[p.codec].backend.(abridger); return !ok }) {
		return nil, nil
	}
	// Where line ends were swapped, a part has no places that match the cuts.
	form, single := b.spans.Single()
	spell := single && (form == 0 || len(whole.Cuts) == 0)
	if whole.Open && !spell {
		return nil, nil
	}
	short := new(search.Abridged)
	for _, p := range b.parts {
		part := *whole
		part.Size, part.Spell = p.size, spell
		short, err = table[p.codec].backend.(abridger).abridge(ctx, p, p.dictionary(d), &part, m.Memory(whole.Size))
		if short == nil || err != nil {
			return nil, err
		}
	}
	if short.Text != nil {
		short.Text = form.RestoreLines(short.Text)
	}
	return short, nil
}

// An abridger is a backend with a shortcut for searches.
type abridger interface {
	abridge(ctx context.Context, p part, d *static.Dictionary, b *search.Block, limit int64) (*search.Abridged, error)
}

func (b lzBackend) abridge(ctx context.Context, p part, d *static.Dictionary, whole *search.Block, limit int64) (*search.Abridged, error) {
	if p.layout != wordrep.Dense {
		return nil, nil
	}
	if err := within(lz.Memory(p.size, lz.Backend(b), p.layout), limit); err != nil {
		return nil, err
	}
	return lz.Abridge(ctx, p.payload, lz.Backend(b), d, whole)
}

func (mixBackend) abridge(ctx context.Context, p part, d *static.Dictionary, whole *search.Block, limit int64) (*search.Abridged, error) {
	return mix.Abridge(ctx, p.payload, d, whole, limit)
}
