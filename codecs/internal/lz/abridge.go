package lz

import (
	"context"

	"github.com/tarc-project/tarc/internal/layout"
	"github.com/tarc-project/tarc/internal/search"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// Abridge searches a payload in the dense layout by its codewords. It returns
// nil if that would be no quicker than decoding it.
func Abridge(ctx context.Context, payload []byte, b Backend, d *static.Dictionary, whole *search.Block) (search.Abridged, error) {
	f, err := parseFrame(payload, whole.Size, wordrep.Dense)
	if err != nil || !f.hasWords {
		return nil, err
	}
	lists, err := f.unpack(ctx, b, len(f.parts)-1)
	if err != nil {
		return nil, err
	}
	return layout.DenseText{
		Dictionary: lists.Dictionary, Spelled: lists.Spelled,
		Codes: func() ([]byte, error) {
			p, err := f.unpack(ctx, b, len(f.parts))
			if err != nil {
				return nil, err
			}
			return p.Codes, nil
		},
		OpenList: func(list []byte) layout.List { return online.NewListReader(list, d) },
	}.Abridge(whole)
}
