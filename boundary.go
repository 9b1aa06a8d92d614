package tarc

import (
	"github.com/tarc-project/tarc/internal/repeats"
	"github.com/tarc-project/tarc/wordrep"
)

const (
	// maxGrownSize bounds a block that grows: the memory to unpack it, and what
	// damage to it costs.
	maxGrownSize = 128 << 20
	// maxGrownFresh bounds what is left of it for the codec, once the repeats
	// are cut out.
	maxGrownFresh = 32 << 20
	// growthStep is how much is added to a full block before it is judged again.
	growthStep = 2 << 20
	// repeatingShare says of how many bytes one must be a repeat. Samples miss
	// some, and in a tar stream all headers and small files, so it is far from all.
	repeatingShare = 3
	// trialSize is how much of a file is taken to see whether it is a version
	// of what the block holds.
	trialSize = 512 << 10
)

// A boundary decides where one block ends. Repeats are cut out before a codec
// sees them, so unless the size of blocks was given, a full block grows for as
// long as it gains by that. The decision rests on the content and the sizes
// that were announced alone, and only a full block is sampled.
type boundary struct {
	limit    int  // the content that the block may have, as far as is decided
	elastic  bool // limit may rise
	promised int  // the content up to which entries were to share the block
	// While a file that does not fit is on trial, limit is lowered to the end of
	// its first bytes, and this is what it was before.
	suspended int

	sampler repeats.Sampler
	hits    []int // how many of the samples up to each lie in repeats
}

// newBoundary returns the boundary of an empty block.
func newBoundary(o *Options) boundary {
	if o.BlockSize != 0 {
		return boundary{limit: o.BlockSize}
	}
	// Without a layout, most codecs are given the block as it is.
	return boundary{limit: DefaultBlockSize, elastic: o.Layout != wordrep.None}
}

// fix keeps the block from growing any further, and ends any trial.
func (b *boundary) fix() {
	b.endEntry()
	b.elastic = false
}

// endEntry ends the trial of a file that was shorter than announced.
func (b *boundary) endEntry() { b.limit, b.suspended = max(b.limit, b.suspended), 0 }

// promise notes that size more bytes are to share the block, which has filled.
func (b *boundary) promise(filled int, size int64) {
	b.promised = filled + int(min(size, maxGrownSize))
}

// fits reports whether size more bytes are expected to fit in the block. It has
// filled bytes, which are content unless it is fixed.
func (b *boundary) fits(content []byte, filled int, size int64) bool {
	switch {
	case size <= int64(b.limit-filled):
		return true
	case !b.elastic || size > int64(maxGrownSize-filled):
		return false
	case size <= int64(b.promised-filled):
		return true
	}
	return b.grow(content, int(size))
}

// try reports whether a file that does not fit may start in the block all the
// same, to stay there if its first bytes are repeats.
func (b *boundary) try(filled int, size int64) bool {
	if !b.elastic || size <= trialSize || size > int64(maxGrownSize-filled) {
		return false
	}
	// A block that has not grown has no buffer beyond its limit.
	if b.limit == DefaultBlockSize && b.limit-filled < trialSize {
		return false
	}
	b.limit, b.suspended = filled+trialSize, b.limit
	return true
}

// reached is asked when content has reached the limit, and more is to come. It
// raises the limit, or reports that the block ends: there, or before its last
// file if that has failed a trial.
func (b *boundary) reached(content []byte) (ends, beforeFile bool) {
	if b.suspended == 0 {
		return !b.elastic || !b.grow(content, 1), false
	}
	b.endEntry()
	if b.sample(content); b.repeated(len(content)-trialSize) < trialSize/2 {
		return true, true
	}
	b.limit = max(b.limit, min(len(content)+growthStep, maxGrownSize))
	return false, false
}

// grow makes room for need more bytes, and at least for a step, if the block
// gains by its repeats even should these bytes be new.
func (b *boundary) grow(content []byte, need int) bool {
	if len(content)+need > maxGrownSize {
		return false
	}
	b.sample(content)
	limit, repeated := min(len(content)+max(need, growthStep), maxGrownSize), b.repeated(0)
	switch fresh := limit - repeated; {
	case fresh > maxGrownFresh:
		return false
	case len(content)+need <= b.promised:
	case need <= growthStep && b.repeated(len(content)-growthStep) >= growthStep/repeatingShare: // what is being added repeats
	case repeated >= limit/repeatingShare: // versions have new files here and there
	case repeated >= limit/(2*repeatingShare) && fresh <= DefaultBlockSize:
	default:
		return false
	}
	b.limit = limit
	return true
}

// sample takes the samples of content that are still missing: one from the middle
// of each stretch of repeats.Spacing bytes.
func (b *boundary) sample(content []byte) {
	hits := b.repeated(0) / repeats.Spacing
	for at := len(b.hits)*repeats.Spacing + repeats.Spacing/2; at+repeats.MinSize <= len(content); at += repeats.Spacing {
		if b.sampler.Repeats(content, at) {
			hits++
		}
		b.hits = append(b.hits, hits)
	}
}

// repeated estimates how many of the sampled bytes from start on are repeats.
func (b *boundary) repeated(start int) int {
	upTo := func(samples int) int {
		if samples <= 0 {
			return 0
		}
		return b.hits[samples-1]
	}
	return (upTo(len(b.hits)) - upTo(min((start+repeats.Spacing/2)/repeats.Spacing, len(b.hits)))) * repeats.Spacing
}
