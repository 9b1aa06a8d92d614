package mix

import (
	"context"
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/nocopy"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/static"
)

const (
	samplePieces = 4
	guessSize    = 32 << 10  // bytes from which the language is guessed
	trialSize    = 256 << 10 // bytes on which a doubtful dictionary is tried
	trialLevel   = 6         // the highest at which it is tried: those above are too slow
	sureSize     = 16 << 20  // the right language helps at least up to this size
	proseScore   = 8         // a token, on average, in a text of the dictionary's language

	// A long text teaches the model much of what a dictionary knows. So each time
	// it is twice as long, the sample must gain this many thousandths more.
	gainPerDoubling = 15
)

// Pick returns the candidate that would make the payload of src smallest, or
// nil if none would help. It guesses the language from the words, and if it is
// in doubt, tries that dictionary on a sample.
func Pick(src []byte, e text.Encoding, candidates []*static.Dictionary, level int) *static.Dictionary {
	best, sure := likeliest(sampleOf(src, guessSize), e, candidates)
	if best == nil || sure && len(src) <= sureSize {
		return best
	}
	var with, without counter
	sample, o := sampleOf(src, trialSize), Options{Level: min(level, trialLevel), Encoding: e}
	if Encode(context.Background(), &without, sample, o) != nil {
		return nil
	}
	if o.Static = best; Encode(context.Background(), &with, sample, o) != nil {
		return nil
	}
	if margin := counter(gainPerDoubling * bits.Len(uint((len(src)-1)/trialSize))); with*1000 >= without*(1000-margin) {
		return nil
	}
	return best
}

// sampleOf returns src, or if it is longer than size, that much of it from a few places.
func sampleOf(src []byte, size int) []byte {
	if len(src) <= size {
		return src
	}
	piece, margin := size/samplePieces, (len(src)-size)/(2*samplePieces) // on each side of a piece
	return text.Gather(src[margin:], samplePieces, piece, piece+2*margin)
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
	p := words.NewParser(e)
	tokens, err := p.Parse(sample, false)
	if err != nil {
		return nil, false
	}
	bestScore := 0
	for _, d := range candidates {
		score, found := 0, 0
		for id := range uint32(p.Len()) {
			n := p.Count(id)
			if n == 0 {
				continue
			}
			if i, ok := d.Lookup(nocopy.Bytes(p.Word(id).Text)); ok {
				found += n
				score += n * (20 - bits.Len(uint(i))) * engine.Bit(p.Kind(id) == text.Word)
			}
		}
		if score > bestScore {
			best, bestScore, sure = d, score, 10*found >= 9*len(tokens) && score >= proseScore*len(tokens)
		}
	}
	return best, sure
}
