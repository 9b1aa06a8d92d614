package mix

import (
	"bytes"
	"context"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/static"
)

// Inspect describes the payload of size bytes of text, without running the word model.
func Inspect(payload []byte, size int, d *static.Dictionary, maxMemory int64) (words.Info, error) {
	r := bytes.NewReader(payload)
	o, err := open(context.Background(), r, size, d, maxMemory)
	if err != nil {
		return words.Info{}, err
	}
	body, coder := r.Len(), engine.NewDecoder(r)
	tree, err := words.NewEntries(o.lexicon).CodeTree(coder, nil)
	if err != nil {
		return words.Info{}, err
	}
	// A decoder reads ahead, so the shares are right only to within a few bytes.
	lexicon := min(o.lexiconSize, len(payload)-body)
	dictionary, order := int(min(o.lexicon.DictionarySize, int64(lexicon))), int(min(coder.Len(), int64(body)))
	info := words.Info{Order: o.order, MinCount: o.minCount, Parts: []words.Part{
		{Name: "header", Size: len(payload) - body - lexicon},
		{Name: "dictionary", Size: dictionary},
		{Name: "spelling", Size: lexicon - dictionary},
		{Name: "order", Size: order},
		{Name: "words", Size: body - order},
	}}
	for _, s := range tree.Leaves() {
		if s > 0 {
			info.Words = append(info.Words, o.lexicon.Dictionary.At(int(s-1)).Text)
		}
	}
	return info, nil
}
