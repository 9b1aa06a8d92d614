package words

import (
	"github.com/tarc-project/tarc/internal/capitals"
	"github.com/tarc-project/tarc/internal/search"
	"github.com/tarc-project/tarc/internal/text"
)

// Abridge leaves out all of a block if its words cannot make a match, and
// otherwise returns nil: the block must be decoded. It is sound only for text
// that was cut as spec/mix.md says under "Cuts", as a Parser does.
func (l *Lexicon) Abridge(b *search.Block) search.Abridged {
	if b.Open || l.encoding != text.UTF8 {
		return nil
	}
	table := search.NewTable(l.Dictionary.Len() + l.Spelled.Len())
	l.eachWord(func(w Word) { table.Add([]byte(w.Text), false) })
	if l.prior != nil { // only the tokens tell which static words are used
		for i := range l.prior.list.Len() {
			table.Add([]byte(l.prior.list.Word(i)), false)
		}
	}
	if keys, ok := b.Keys(&search.TokenList{Table: table, Folded: true, Pairs: capitals.ConvertPairs[capitals.Pair](l.Pairs), Joined: b.Joined}); !ok || len(keys) > 0 {
		return nil
	}
	return b.Nothing()
}
