package wide

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/online"
)

// A tuning is all that the encoder chose about the models.
type tuning struct {
	dictionary              predict.Tuning
	words, shapes, spelling lockstep.Config
	spellingLanes           int

	usuals    lockstep.FlagConfig
	sureShape uint8 // the logit above which the usual shape gets a flag, in units of sureUnit

	runs       [2]int // the words in the run that finds each match; zero turns both off
	finderBits int
	skims      lockstep.FlagConfig
	sure       uint8 // as sureShape, for a match's guess
}

const sureUnit = 64

func (t *tuning) matching() bool { return t.runs[0] != 0 }

// The codes that follow a header.
const (
	dictionaryCode = iota // the lexicon, without its spelled words
	spellingCode
	treeCode // the phrases, and the tree
	tokenCode
	codes
)

// A header starts a payload. It has every count that memory is allocated by.
type header struct {
	encoding text.Encoding
	order    online.Order // this and minCount are only for people to read
	minCount int

	dictionaryWords, dictionarySize int
	phrases, tokens                 int
	spelled                         []int // how many words each lane spells
	spelledSize                     int
	tuning

	codes [codes][]byte
}

func (h *header) spelledWords() (n int) {
	for _, count := range h.spelled {
		n += count
	}
	return n
}

// marshal returns the payload.
func (h *header) marshal() []byte {
	b := appendNumbers(nil, int(h.encoding), int(h.order), h.minCount, h.dictionaryWords, h.dictionarySize, h.phrases, h.tokens, len(h.spelled))
	b = appendNumbers(appendNumbers(b, h.spelled...), h.spelledSize, h.spellingLanes)
	b = h.dictionary.Append(b)
	for _, c := range []lockstep.Config{h.spelling, h.words, h.shapes} {
		b = append(b, byte(c.TableBits), c.BiasRate, c.GuessRate, byte(len(c.Contexts)))
		for _, x := range c.Contexts {
			b = append(b, x.Features[0]|x.Features[1]<<4, x.Features[2]|byte(bit(x.Eager))<<4, x.Floor, x.Boost)
		}
	}
	b = append(appendFlags(b, h.usuals, h.sureShape), byte(h.runs[0]))
	if h.matching() {
		b = appendFlags(append(b, byte(h.runs[1]), byte(h.finderBits)), h.skims, h.sure)
	}
	for _, code := range h.codes[:tokenCode] {
		b = appendNumbers(b, len(code))
	}
	return bytes.Join(append([][]byte{b}, h.codes[:]...), nil)
}

func appendNumbers(b []byte, numbers ...int) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

func appendFlags(b []byte, c lockstep.FlagConfig, sure uint8) []byte {
	return append(append(append(b, byte(c.TableBits)), c.Rates[:]...), sure)
}

var errHeader = fault.Corrupt("the wide header is cut short or out of range")

type headerReader struct{ fields.Reader }

// between reads a byte that must lie within limits.
func (r *headerReader) between(least, most int) int {
	n := int(r.Byte())
	r.Require(n >= least && n <= most)
	return max(least, min(n, most))
}

func (r *headerReader) config() (c lockstep.Config) {
	c.TableBits, c.BiasRate, c.GuessRate = r.between(lockstep.MinTableBits, lockstep.MaxTableBits), r.Byte(), r.Byte()
	for range r.between(lockstep.MinContexts, lockstep.MaxContexts) {
		first, last := r.Byte(), r.Byte()
		if last>>5 != 0 {
			r.Fail(fmt.Errorf("%w: a context of the wide model has an unknown option", fault.ErrUnsupported))
		}
		c.Contexts = append(c.Contexts, lockstep.Context{
			Features: [3]uint8{first & 15, first >> 4, last & 15}, Eager: last>>4 != 0, Floor: r.Byte(), Boost: r.Byte(),
		})
	}
	return c
}

func (r *headerReader) flags() (c lockstep.FlagConfig, sure uint8) {
	c.TableBits = r.between(lockstep.MinFlagBits, lockstep.MaxFlagBits)
	copy(c.Rates[:], r.Bytes(lockstep.FlagContexts))
	return c, r.Byte()
}

func (r *headerReader) tuning() (t tuning) {
	t.spellingLanes = r.between(1, lockstep.MaxLanes)
	rest := bytes.NewReader(r.Rest)
	dictionary, err := words.SpellingDesign.ReadTuning(rest)
	r.Fail(err)
	r.Bytes(uint64(rest.Size()) - uint64(rest.Len()))
	t.dictionary, t.spelling, t.words, t.shapes = dictionary, r.config(), r.config(), r.config()
	t.usuals, t.sureShape = r.flags()
	if t.runs[0] = r.between(0, maxRun); t.matching() {
		r.Require(t.runs[0] >= minRun)
		t.runs[1], t.finderBits = r.between(minRun, maxRun), r.between(minFinderBits, maxFinderBits)
		t.skims, t.sure = r.flags()
	}
	return t
}

// parse takes apart the payload of size bytes of text.
func parse(payload []byte, size int) (*header, error) {
	if size > words.MaxSize {
		return nil, fmt.Errorf("%w: the block is too large for the word model", fault.ErrLimit)
	}
	r, h := headerReader{fields.NewReader(payload, errHeader)}, new(header)
	h.encoding = text.Encoding(r.Known("encoding", int(text.UTF16LE)-1))
	h.order, h.minCount = online.Order(r.Known("ordering", int(online.Context))), r.Int(math.MaxInt32)
	// Putting a word in small letters can make it longer, but not twice as long.
	h.dictionaryWords, h.dictionarySize = r.Int(min(size, words.MaxDictionary)), r.Int(2*size)
	h.phrases, h.tokens = r.Int(maxPhrases), r.Int(size)
	left := min(h.tokens, maxWords-1-h.dictionaryWords-h.phrases)
	for range r.between(1, lockstep.MaxLanes) {
		h.spelled = append(h.spelled, r.Int(left))
		left -= h.spelled[len(h.spelled)-1]
	}
	h.spelledSize = r.Int(2 * size)
	h.tuning = r.tuning()
	var lengths [tokenCode]uint64
	for i := range lengths {
		lengths[i] = r.Uint(math.MaxInt32)
	}
	for i, n := range lengths {
		h.codes[i] = r.Bytes(n)
	}
	h.codes[tokenCode] = r.Rest
	return h, r.Err()
}

// lexiconBound is the size of text by which the lexicon's own limits are set.
func (h *header) lexiconBound() int { return min(h.dictionarySize+h.dictionaryWords, words.MaxSize) }

// memory returns the bytes that it takes to decode the payload, by the sum in
// spec/wide.md. Blocks declare this figure and readers hold them to it, so it
// must never rise.
func (h *header) memory() int64 {
	const (
		perLeaf    = 384 // its leaf, entries, word, stamp and share of the tree
		perPhrase  = 4 * words.MaxWordLen
		perSpelled = 56 // its word, its stamp, and its end in two lists
		perToken   = 4
		// The tree of units and its model, and all that has a fixed size.
		fixed = 6 << 20
	)
	total := fixed + words.LexiconMemory(h.lexiconBound()) + h.dictionary.Memory() +
		perLeaf*int64(h.dictionaryWords+h.phrases) + perPhrase*int64(h.phrases) + 2*int64(h.dictionarySize) +
		perSpelled*int64(h.spelledWords()) + 4*int64(h.spelledSize) + perToken*int64(h.tokens) +
		int64(len(h.codes[spellingCode])+len(h.codes[tokenCode])) +
		h.spelling.Memory()*9/8 + h.words.Memory() + h.shapes.Memory() + h.usuals.Memory()
	if h.matching() {
		total += h.skims.Memory() + 2*4<<h.finderBits
	}
	return total
}
