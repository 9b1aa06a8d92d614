package mix

import (
	"bytes"
	"context"

	"github.com/tarc-project/tarc/internal/search"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/static"
)

// Abridge leaves out all of a payload if its lexicon cannot make a match, and
// otherwise returns nil. It does not run the word model.
func Abridge(ctx context.Context, payload []byte, d *static.Dictionary, b *search.Block, maxMemory int64) (search.Abridged, error) {
	if b.Open {
		return nil, nil
	}
	o, err := open(ctx, bytes.NewReader(payload), b.Size, d, maxMemory)
	if err != nil || o.encoding != text.UTF8 {
		return nil, err
	}
	table := search.NewTable(o.dictionary.len() + o.spelled.len())
	o.eachWord(func(w word) { table.Add([]byte(w.text), false) })
	if o.prior != nil {
		for i := range d.Len() {
			table.Add([]byte(d.Word(i)), false)
		}
	}
	if keys, ok := b.Keys(&search.Lexicon{Table: table, Folded: true, Pairs: o.pairs, Joined: b.Joined}); !ok || len(keys) > 0 {
		return nil, nil
	}
	return b.Nothing(), nil
}
