package mix

import (
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/static"
)

// A Prior is what a static dictionary knows about a language before a block
// begins, in the form that the models read. A nil one knows nothing.
type Prior struct {
	Words   *words.Prior
	Streams [Streams]predict.Prior
}

func (p *Prior) words() *words.Prior {
	if p == nil {
		return nil
	}
	return p.Words
}

func (p *Prior) stream(s Stream) *predict.Prior {
	if p == nil {
		return nil
	}
	return &p.Streams[s]
}

// priorOf returns d's prior, or nil if d is nil or has none. The dictionary
// keeps it, since building its trees takes longer than coding a short text. So
// blocks share it, and must not change it.
func priorOf(d *static.Dictionary) (*Prior, error) {
	if d == nil || d.Model() == "" {
		return nil, nil
	}
	return wordlist.Decoded((*wordlist.File)(d), func() (*Prior, error) { return ReadPrior(d) })
}

// ReadPrior returns a prior of the caller's own, from d's model section.
func ReadPrior(d *static.Dictionary) (*Prior, error) {
	sec, err := readSection(d)
	if err != nil {
		return nil, err
	}
	p := new(Prior)
	for s := range p.Streams {
		p.Streams[s] = predict.Prior{Advice: &sec.Advice[s], Weights: sec.Weights[s]}
	}
	if p.Words, err = words.NewPrior(d, sec.Symbols, &p.Streams[SpellingStream]); err != nil {
		return nil, errPrior
	}
	return p, nil
}
