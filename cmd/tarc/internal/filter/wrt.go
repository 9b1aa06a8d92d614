package filter

import (
	"encoding/binary"
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/capitals"
	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/internal/stage"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
)

// surroundFrom is the size from which the paper surrounds words with spaces: a
// word must be met often for that to pay.
const surroundFrom = 1 << 20

// The choices that an encoder of wrt has.
const (
	grouped    = 1 << iota // the frequency groups are sorted by suffix
	surrounded             // codewords are surrounded with spaces
)

// A wrtCoder is either variant of the word replacing transform.
type wrtCoder struct {
	lz   bool
	code *stage.Code
	list lister
}

func newWRT(d *static.Dictionary) *wrtCoder {
	return &wrtCoder{code: stage.ContextCode, list: lister{
		ends: stage.ContextCode.Ends(), static: smallWords(d),
		minCount: 25, minAdded: 16, minMoved: 200, // high, since a context model soon learns a spelling
	}}
}

func newWRTLZ(d *static.Dictionary) *wrtCoder {
	return &wrtCoder{lz: true, code: stage.ShortCode, list: lister{
		ends: stage.ShortCode.Ends(), static: smallWords(d),
		minCount: 2, minAdded: 5, minMoved: 30, // low, since LZ77 gains from whatever shortens its input
	}}
}

func (c *wrtCoder) encode(head, src []byte, e text.Encoding, o Options) ([]byte, error) {
	b := newBuffers(len(src))
	t, runs := stage.CutBinary(b.spare(src), src, e != text.UTF8)
	t, side := stage.JoinLines(b.spare(t), t, c.lz)
	if c.lz {
		stage.FlipSentenceStarts(t)
	}
	t, pairs := stage.LowerCapitals(b.spare(t), t, e, !c.lz)
	tokens, v, ok := text.TokeniseUpTo(t, e, maxVocabulary)
	if !ok {
		return nil, nil
	}
	choices, groups := 0, c.code.Ends()
	if !c.lz && o.Order == online.Auto {
		choices, groups = grouped, c.code.Groups()
	}
	own := c.list.choose(tokens, v, groups, o)
	if !c.lz && len(src) >= surroundFrom {
		choices |= surrounded
	}
	t = c.code.ReplaceWords(b.spare(t), tokens, v, finder(c.words(own, choices)))
	if choices&surrounded != 0 {
		t = c.code.Surround(b.spare(t), t)
	}
	if c.lz {
		t = c.code.DropSpaces(b.spare(t), t)
	} else {
		t = stage.ReplaceQGrams(b.spare(t), t)
	}
	t = stage.AttachRuns(b.spare(t), t, runs)
	dst := own.appendTo(appendPairs(append(append(b.spare(t), head...), byte(choices)), pairs))
	return append(appendSection(dst, t), side...), nil
}

func (c *wrtCoder) words(own ownWords, choices int) []string {
	words := c.list.merge(own)
	if choices&grouped != 0 {
		stage.SortBySuffix(words, c.code.Groups())
	}
	return words
}

func (c *wrtCoder) decode(payload []byte, size int, e text.Encoding) ([]byte, error) {
	f := fields.NewReader(payload, errField)
	mostChoices := grouped | surrounded
	if c.lz {
		mostChoices = 0
	}
	choices, pairs, own, body := f.Int(mostChoices), readPairs(&f), readOwnWords(&f, c.list.ends), readSection(&f)
	if f.Err() != nil {
		return nil, f.Err()
	}
	b := newBuffers(size)
	t, runs, err := stage.DetachRuns(b.spare(payload), body, size)
	if err != nil {
		return nil, err
	}
	if c.lz {
		t = c.code.RestoreSpaces(b.spare(t), t)
	} else if t, err = stage.RestoreQGrams(b.spare(t), t); err != nil {
		return nil, err
	}
	if choices&surrounded != 0 {
		if t, err = stage.Unsurround(t); err != nil {
			return nil, err
		}
	}
	// A letter of one byte can have become three: a flag, a space and itself.
	if t, err = c.code.RestoreWords(b.spare(t), t, c.words(own, choices), 3*size); err != nil {
		return nil, err
	}
	if t, err = stage.RestoreCapitals(b.spare(t), t, e, !c.lz, pairs); err != nil {
		return nil, err
	}
	if c.lz {
		stage.FlipSentenceStarts(t)
	}
	if t, err = stage.SplitLines(b.spare(t), t, f.Rest, size); err != nil {
		return nil, err
	}
	return stage.RestoreBinary(b.spare(t), t, runs), nil
}

// maxPairs is more than Unicode has.
const maxPairs = 1 << 12

func appendPairs(dst []byte, pairs []capitals.Pair) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(pairs)))
	for _, p := range pairs {
		dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(p.Lower)), uint64(p.Upper))
	}
	return dst
}

func readPairs(f *fields.Reader) []capitals.Pair {
	pairs := make([]capitals.Pair, f.Int(maxPairs))
	for i := range pairs {
		pairs[i] = capitals.Pair{Lower: rune(f.Int(utf8.MaxRune)), Upper: rune(f.Int(utf8.MaxRune))}
	}
	return pairs
}
