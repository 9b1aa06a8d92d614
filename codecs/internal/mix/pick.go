package mix

import (
	"context"
	"math/bits"

	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/static"
)

const (
	gainPerDoubling = 15      // thousandths
	shortText       = 1 << 20 // bytes: the right language always helps up to this size
	proseScore      = 8       // a token, on average, in a text of the dictionary's language
	samplePieces    = 4
	samplePiece     = 8 << 10
)

// Pick returns the candidate that would make the payload of src smallest, or
// nil if none would help. It guesses the language from the words, and then
// tries that dictionary on a sample.
func Pick(src []byte, e text.Encoding, candidates []*static.Dictionary, level int) *static.Dictionary {
	sample := src
	if len(src) > samplePieces*samplePiece {
		sample = nil
		for i := range samplePieces {
			at := (len(src) - samplePiece) / (2 * samplePieces) * (2*i + 1)
			sample = append(sample, src[at:at+samplePiece]...)
		}
	}
	best, sure := likeliest(sample, e, candidates)
	if best == nil || sure && len(src) <= shortText {
		return best
	}
	var with, without counter
	o := Options{Level: min(level, defaultLevel), Encoding: e}
	if Encode(context.Background(), &without, sample, o) != nil {
		return nil
	}
	if o.Static = best; Encode(context.Background(), &with, sample, o) != nil {
		return nil
	}
	// A long text teaches the model much of what the dictionary knows, and its
	// own tree fits it better. So each doubling asks for more gain on the sample.
	percent := counter(gainPerDoubling * bits.Len(uint(len(src)/(len(sample)+1))) / 10)
	if with*100 >= without*(100-percent) {
		return nil
	}
	return best
}

// A counter counts the bytes written to it.
type counter int64

func (c *counter) Write(p []byte) (int, error) {
	*c += counter(len(p))
	return len(p), nil
}

// likeliest returns the candidate that has most of the sample's words, counting
// a word for more the earlier it is listed. It is sure if the sample is prose,
// and that candidate has nine in ten of its tokens.
func likeliest(sample []byte, e text.Encoding, candidates []*static.Dictionary) (best *static.Dictionary, sure bool) {
	p := newParser(e)
	tokens, _ := p.parse(sample, false)
	bestScore := 0
	for _, d := range candidates {
		score, found := 0, 0
		for id, n := range p.words.Counts {
			if n == 0 {
				continue
			}
			if i, ok := d.Lookup(asBytes(p.word(uint32(id)).text)); ok {
				found += int(n)
				score += int(n) * (20 - bits.Len(uint(i))) * truth(p.words.Kinds[id] == text.Word)
			}
		}
		if score > bestScore {
			best, bestScore, sure = d, score, 10*found >= 9*len(tokens) && score >= proseScore*len(tokens)
		}
	}
	return best, sure
}
