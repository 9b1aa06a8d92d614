package predict

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/internal/fault"
)

// A Design is what the format fixes about one stream's model. A design that
// archives use may gain recipes and profiles at the ends of its lists, and may
// not change otherwise.
type Design struct {
	Sets     [engine.Selectors]int // how many weight sets each selector has
	Recipes  []engine.Recipe       // roughly by worth; a mask picks from these
	Profiles []Profile             // numbered from 1, so that a header names one in three bits
}

// Fleeting is a feature that is always zero. A recipe that ends with it adapts
// quickly, because its counts stop at fleetingCount. A stream numbers its own
// features from Fleeting + 1.
const Fleeting engine.Feature = 1

const fleetingCount = 5

// A Profile is a choice of contexts and rates.
type Profile struct {
	Mask  uint64 // a bit for each recipe
	Rates engine.Rates
}

// A Tuning is what the encoder chose for one stream's model, within a design.
type Tuning struct {
	Design *Design
	Profile
	TableBits int
	Guesses   bool // the first given input is the caller's to fill; Append does not store this
}

const (
	profileShift = 5                    // of the profile's number in a tuning's first byte, above the table's bits
	minContexts  = 3                    // Familiarity reads three
	maxContexts  = engine.MaxInputs - 2 // which leaves room for guesses and advice
)

// Append appends the stored form of t: one byte if its profile is one of the
// design's, and otherwise the profile in full after it.
func (t Tuning) Append(b []byte) []byte {
	number := slices.Index(t.Design.Profiles, t.Profile) + 1
	if b = append(b, byte(number<<profileShift|t.TableBits)); number == 0 {
		b = append(binary.AppendUvarint(b, t.Mask), t.Rates.Mixer, t.Rates.Boost, t.Rates.Residual, t.Rates.Floor)
	}
	return b
}

var errTuning = fault.Corrupt("a model's tuning is cut short or out of range")

// ReadTuning reads what Append wrote. New accepts whatever it returns.
func (d *Design) ReadTuning(r io.ByteReader) (Tuning, error) {
	b, err := r.ReadByte()
	t := Tuning{Design: d, TableBits: int(b & (1<<profileShift - 1))}
	switch number := int(b >> profileShift); {
	case err != nil:
	case number == 0:
		t.Profile, err = readProfile(r)
	case number <= len(d.Profiles):
		t.Profile = d.Profiles[number-1]
	default:
		return t, fmt.Errorf("%w: profile %d of the word model", fault.ErrUnsupported, number)
	}
	if err != nil {
		return t, errTuning
	}
	if err := d.CheckMask(t.Mask); err != nil {
		return t, err
	}
	if n := bits.OnesCount64(t.Mask); n < minContexts || n > maxContexts || t.TableBits < engine.MinTableBits || t.TableBits > engine.MaxTableBits {
		return t, errTuning
	}
	return t, nil
}

func readProfile(r io.ByteReader) (p Profile, err error) {
	p.Mask, err = binary.ReadUvarint(r)
	for _, rate := range []*uint8{&p.Rates.Mixer, &p.Rates.Boost, &p.Rates.Residual, &p.Rates.Floor} {
		if err == nil {
			*rate, err = r.ReadByte()
		}
	}
	return p, err
}

// CheckMask returns an error if a mask picks a recipe of a later version.
func (d *Design) CheckMask(mask uint64) error {
	if last := bits.Len64(mask) - 1; last >= len(d.Recipes) {
		return fmt.Errorf("%w: recipe %d of the word model", fault.ErrUnsupported, last)
	}
	return nil
}

// config puts the inputs in their order: contexts, guesses, advice.
func (t Tuning) config(advised bool) engine.Config {
	return engine.Config{
		Contexts: bits.OnesCount64(t.Mask), Given: engine.Bit(t.Guesses) + engine.Bit(advised),
		TableBits: t.TableBits, Sets: t.Design.Sets, Rates: t.Rates,
	}
}

// Memory returns the bytes that a Predictor with this tuning takes.
func (t Tuning) Memory() int64 { return t.config(true).Memory() }

// GuessBit marks the guesses' input in a set of inputs.
const GuessBit = 1 << 62

// Inputs returns the mask, with GuessBit if there are guesses. Trained weights
// fit only a model with the very same inputs.
func (t Tuning) Inputs() uint64 { return t.Mask | uint64(engine.Bit(t.Guesses))*GuessBit }
