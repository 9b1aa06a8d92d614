package filter

import (
	"slices"

	"github.com/tarc-project/tarc/capconv"
	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/internal/stage"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/static"
)

// An m190Coder numbers words as they are written, capitals and all.
type m190Coder struct{ list lister }

func newM190(d *static.Dictionary) *m190Coder {
	return &m190Coder{lister{
		ends: stage.RadixEnds, static: writtenForms(d), numbers: true,
		minCount: 6, minAdded: 4, minMoved: 30, // the best in front of bzip2, with flat optima
	}}
}

func (c *m190Coder) encode(head, src []byte, e text.Encoding, o Options) ([]byte, error) {
	b := newBuffers(len(src))
	t, runs := stage.CutBinary(b.spare(src), src, e != text.UTF8)
	tokens, v, ok := text.TokeniseUpTo(t, e, maxVocabulary)
	if !ok {
		return nil, nil
	}
	own := c.list.choose(tokens, v, c.list.ends, o)
	t = stage.NumberWords(b.spare(t), tokens, v, finder(c.list.merge(own)))
	t = stage.AttachRuns(b.spare(t), t, runs)
	return append(own.appendTo(append(b.spare(t), head...)), t...), nil
}

func (c *m190Coder) decode(payload []byte, size int, _ text.Encoding) ([]byte, error) {
	f := fields.NewReader(payload, errField)
	own := readOwnWords(&f, c.list.ends)
	if f.Err() != nil {
		return nil, f.Err()
	}
	b := newBuffers(size)
	t, runs, err := stage.DetachRuns(b.spare(payload), f.Rest, size)
	if err != nil {
		return nil, err
	}
	if t, err = stage.RestoreNumbered(b.spare(t), t, c.list.merge(own), size); err != nil {
		return nil, err
	}
	return stage.RestoreBinary(b.spare(t), t, runs), nil
}

// writtenForms lists the words of a static dictionary in small letters, with a
// first capital, and in capitals, by how common each form is likely to be.
func writtenForms(d *static.Dictionary) []string {
	if d == nil {
		return nil
	}
	file := (*wordlist.File)(d)
	var pairs []capconv.Pair
	for _, p := range file.Pairs() {
		pairs = append(pairs, capconv.Pair(p))
	}
	restorer := capconv.NewRestorer(nil, pairs)

	// A key is a form's weight, negated, above its place in forms.
	const placeBits = 18
	forms, keys := make([]string, 0, 3*file.Len()), make([]int64, 0, 3*file.Len())
	add := func(form string, count, share int) {
		keys = append(keys, -int64(count)*int64(share)<<placeBits|int64(len(forms)))
		forms = append(forms, form)
	}
	var small, first, all []byte
	for i := range file.Len() {
		word, count, capitals := file.Word(i), file.Count(i), int(file.Capitals(i))
		if !isListed(text.Kind(file.Kind(i)), word[0], true) {
			continue
		}
		small = append(small[:0], word...)
		first, all = restorer.Append(first[:0], small, capconv.First), restorer.Append(all[:0], small, capconv.All)
		// The dictionary does not count the two flags apart. About one flag in
		// sixteen is for all capitals.
		add(word, count, 16*(256-capitals))
		if string(first) != word {
			add(string(first), count, 16*(capitals+1))
		}
		if string(all) != string(first) {
			add(string(all), count, capitals+1)
		}
	}
	slices.Sort(keys)
	sorted := make([]string, len(keys))
	for i, key := range keys {
		sorted[i] = forms[key&(1<<placeBits-1)]
	}
	return sorted
}
