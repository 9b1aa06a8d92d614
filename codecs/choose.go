package codecs

import (
	"context"
	"errors"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/codecs/internal/split"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/meter"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

const (
	firstBinaryCM = 7 // the first level that gives binary data to cm
	firstTextCM   = 8 // and the first that tries it on text

	// Below these sizes, speed matters too little to give up what the stand-in gains.
	smallBlock = 1 << 20
	smallPart  = 32 << 10

	packedSlices = 8
	packedSlice  = 32 << 10

	trialSize  = 128 << 10 // of the slice on which a large part is tried
	wholeTrial = 512 << 10 // a part up to this size is tried whole
	// The usual codec gains more from the rest of a part than its rival does, so
	// on a slice the rival must win by one in this many.
	trialMargin = 20
)

// binaryEffort is, by level, the level at which zstd gets binary data in a
// large part. At its best it is slower than wide is on text.
var binaryEffort = [firstBinaryCM]int{1: 1, 2: 2, 3: 3, 4: 3, 5: 3, 6: 6}

// part encodes one part with the codec that suits it, or stores it.
func (e *encoder) part(ctx context.Context, p split.Part) (r part, err error) {
	switch p.Kind {
	case split.Text:
		r, err = e.text(ctx, p)
	case split.Packed:
		r, err = e.packed(ctx, p.Data)
	default:
		r, err = e.bytes(ctx, p.Data, false)
	}
	if err == nil && len(r.payload) >= len(p.Data) && (r.codec != Store || r.layout != wordrep.None) {
		return stored(p.Data), nil
	}
	return r, err
}

// bare returns a job for a codec that is to see bytes, not words.
func (e *encoder) bare(c Codec, level int) job {
	return job{Settings: Settings{Codec: c, Layout: wordrep.None, Level: level, Threads: e.Threads, NoVerify: e.NoVerify}}
}

// stored returns src as a part, without copying it.
func stored(src []byte) part {
	return part{codec: Store, layout: wordrep.None, size: len(src), payload: src}
}

// bytes encodes data that no word model is to see.
func (e *encoder) bytes(ctx context.Context, src []byte, isText bool) (part, error) {
	switch to := table[e.Codec].otherData; {
	case to == byLevel && e.Level < firstBinaryCM:
		// zstd is the quicker to unpack, but xz is far smaller on tables of numbers.
		effort := e.Level
		if len(src) >= smallBlock {
			effort = binaryEffort[e.Level]
		}
		return contest(ctx, src, e.bare(Zstd, effort), e.bare(XZ, e.Level))
	case to == byLevel, to == toByteModel:
		return e.byteModel(isText).run(ctx, src)
	case to == toZstd:
		return e.bare(Zstd, e.Level).run(ctx, src)
	}
	return e.bare(e.Codec, e.Level).run(ctx, src)
}

func (e *encoder) byteModel(isText bool) job {
	j := e.bare(CM, e.Level)
	j.isText = isText
	return j
}

// packed encodes what looks compressed already. Its long repeats have been cut
// out. If zstd finds nothing in a few slices either, it is stored.
func (e *encoder) packed(ctx context.Context, src []byte) (part, error) {
	sample := src
	if len(src) > packedSlices*packedSlice {
		sample = text.Gather(src, packedSlices, packedSlice, (len(src)-packedSlice)/(packedSlices-1))
	}
	quick := e.bare(Zstd, 1)
	r, err := quick.run(ctx, sample)
	switch gain := len(sample) - len(r.payload); {
	case err != nil || table[e.Codec].verbatim || gain <= len(sample)/512:
		return stored(src), err
	case gain <= len(sample)/32 && (e.asked.Codec == Default || table[e.Codec].otherData == byLevel):
		return quick.run(ctx, src) // a slower codec would spend its time on the noise
	}
	return e.bytes(ctx, src, false)
}

// text encodes a part that is text.
func (e *encoder) text(ctx context.Context, p split.Part) (r part, err error) {
	j := job{Settings: e.Settings, encoding: p.Encoding, isText: true, optional: e.asked.Layout == wordrep.Default}
	if e.suited[p.Class] {
		j.static = e.static
	}
	if e.standsIn() && (j.static != nil || len(p.Data) < smallPart) {
		j.Codec = table[e.Codec].standIn
	}
	if e.mayTryCM() && text.Structured(p.Data) {
		r, err = contest(ctx, p.Data, j, e.byteModel(true))
	} else {
		r, err = j.run(ctx, p.Data)
	}
	if errors.Is(err, words.ErrUnsuited) || errors.Is(err, errGrew) {
		return e.bytes(ctx, p.Data, true)
	}
	return r, err
}

// standsIn reports whether the codec's stand-in may take parts.
func (e *encoder) standsIn() bool {
	return e.asked.Codec == Default && table[e.Codec].standIn != Default
}

// mayTryCM reports whether the level has time for the byte model, and nothing
// was asked for that only the word model can give.
func (e *encoder) mayTryCM() bool {
	return e.asked.Codec == Default && e.Level >= firstTextCM && e.Order == online.Auto && e.MinCount == 0 &&
		(len(e.Dictionaries) == 0 || e.Choose)
}

// contest encodes src by the usual job, or by its rival if that wins a trial.
func contest(ctx context.Context, src []byte, usual, rival job) (part, error) {
	sample := src
	if len(src) > wholeTrial {
		sample = src[(len(src)-trialSize)/2:][:trialSize]
	}
	var results [2]part
	unmetered := meter.With(ctx, meter.Packing, func(int64) {})
	for i, j := range [2]job{usual, rival} {
		j.NoVerify = true // the loser needs none, and the winner gets it with the block
		r, err := j.run(unmetered, sample)
		if errors.Is(err, words.ErrUnsuited) {
			return rival.run(ctx, src)
		} else if err != nil {
			return r, err
		}
		if results[i] = r; rival.Codec == XZ && len(r.payload) > len(sample)*7/8 {
			results[1] = r // on what is mostly noise, xz is not worth even its trial
			break
		}
	}
	usualSize, rivalSize := len(results[0].payload), len(results[1].payload)
	switch {
	case len(sample) == len(src) && rivalSize < usualSize:
		return results[1], nil
	case len(sample) == len(src):
		return results[0], nil
	case rivalSize < usualSize-usualSize/trialMargin:
		return rival.run(ctx, src)
	}
	return usual.run(ctx, src)
}

// chooseDictionary finds the block's static dictionary and the parts that it
// suits. The largest text that gains by a candidate decides.
func (e *encoder) chooseDictionary(parts []split.Part) {
	candidates := e.Dictionaries
	e.suited = map[split.Class]bool{}
	bySize := func(p, q split.Part) int { return len(q.Data) - len(p.Data) }
	for _, p := range slices.SortedStableFunc(slices.Values(parts), bySize) {
		if p.Kind != split.Text || len(candidates) == 0 {
			continue
		}
		d := candidates[0]
		if e.Choose {
			d = mix.Pick(p.Data, p.Encoding, candidates, e.Level)
		}
		if d != nil {
			e.static, e.suited[p.Class], candidates = d, true, []*static.Dictionary{d}
		}
	}
}
