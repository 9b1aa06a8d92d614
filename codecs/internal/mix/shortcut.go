package mix

import (
	"bytes"
	"context"

	"github.com/tarc-project/tarc/internal/search"
	"github.com/tarc-project/tarc/static"
)

// Abridge leaves out all of a payload if its lexicon cannot make a match, and
// otherwise returns nil. It does not run the word model.
func Abridge(ctx context.Context, payload []byte, d *static.Dictionary, b *search.Block, maxMemory int64) (search.Abridged, error) {
	if b.Open {
		return nil, nil
	}
	o, err := open(ctx, bytes.NewReader(payload), b.Size, d, maxMemory)
	if err != nil {
		return nil, err
	}
	return o.lexicon.Abridge(b), nil
}
