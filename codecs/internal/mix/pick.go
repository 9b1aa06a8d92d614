package mix

import (
	"context"
	"math/bits"

	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/static"
)

const (
	gainPerDoubling = 15 // thousandths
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
	best := likeliest(sample, e, candidates)
	if best == nil {
		return nil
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
// a word for more the earlier it is listed.
func likeliest(sample []byte, e text.Encoding, candidates []*static.Dictionary) (best *static.Dictionary) {
	p := newParser(e)
	p.parse(sample, false)
	var bestScore int64
	for _, d := range candidates {
		var score int64
		for id, n := range p.words.Counts {
			if i, ok := d.Lookup(asBytes(p.word(uint32(id)).text)); ok && p.words.Kinds[id] == text.Word {
				score += int64(n) * int64(20-bits.Len(uint(i)))
			}
		}
		if score > bestScore {
			best, bestScore = d, score
		}
	}
	return best
}
