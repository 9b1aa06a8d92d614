// Package codecs compresses blocks of bytes. It finds the text in a block and
// gives it to a codec that works on words, gives the rest to one that works on
// bytes, and stores what does not compress. It knows no container: the caller
// keeps each payload's Method and decoded size. spec/codecs.md defines both.
package codecs

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// DefaultLevel is the level that a zero in [Settings] stands for.
const DefaultLevel = 5

const maxLevel = 9

// Settings say how to compress. The zero value is the default. A level is a
// preset, and each other field that is set overrides its part of it.
type Settings struct {
	Level    int            // 1 (fastest) to 9 (smallest); 0 means DefaultLevel
	Codec    Codec          // for text; other data may get another
	Layout   wordrep.Layout // how words are written for a codec that works on bytes
	Order    online.Order   // of the online dictionary
	MinCount int            // how often a word must occur to be in it; 0 lets the encoder choose
	Unwrap   Unwrapping

	// Dictionaries holds the one static dictionary to use or, with Choose, the
	// candidates, of which each block takes the one that suits it, if any.
	Dictionaries []*static.Dictionary
	Choose       bool

	Threads  int  // for one block; the payload does not depend on it
	NoVerify bool // do not decode and compare each payload
}

// resolved fills in the level, the codec and the layout. The layout stays
// Default for a codec that has its own way of coding words.
func (s Settings) resolved() Settings {
	if s.Level == 0 {
		s.Level = DefaultLevel
	}
	if s.Codec == Default {
		s.Codec = defaultAt(s.Level)
	}
	if s.Layout == wordrep.Default {
		s.Layout = table[s.Codec].layouts[0]
	}
	return s
}

// Check returns an error that says why, if the settings do not go together.
func (s Settings) Check() error {
	if err := s.checkRanges(); err != nil {
		return err
	}
	r := s.resolved()
	subject := "codec " + r.Codec.String()
	if s.Codec == Default {
		subject += fmt.Sprintf(", which level %d uses,", r.Level)
	}
	if !slices.Contains(table[r.Codec].layouts, r.Layout) {
		return fmt.Errorf("%s does not take layout %s: %s", subject, r.Layout, table[r.Codec].why)
	}
	if r.hasDictionary() {
		if len(s.Dictionaries) > 0 && s.Codec != Default && !r.takesStatic() {
			return fmt.Errorf("%s cannot use a static dictionary: codec %s can", subject, table[r.Codec].standIn)
		}
		return nil
	}
	if slices.ContainsFunc(table[r.Codec].layouts, hasCodewords) { // another layout would have one
		subject += " with layout none"
	}
	switch {
	case s.Order != online.Auto:
		return fmt.Errorf("%s has no online dictionary to put in %s order", subject, s.Order)
	case s.MinCount != 0:
		return fmt.Errorf("%s has no online dictionary, so a minimum count does not apply", subject)
	case len(s.Dictionaries) > 0:
		return fmt.Errorf("%s cannot use a static dictionary", subject)
	}
	return nil
}

func (s Settings) checkRanges() error {
	_, codec := s.Codec.MarshalText()
	_, layout := s.Layout.MarshalText()
	_, order := s.Order.MarshalText()
	switch {
	case s.Level < 0 || s.Level > maxLevel:
		return fmt.Errorf("level %d is not from 1 to %d", s.Level, maxLevel)
	case s.MinCount < 0 || s.MinCount > math.MaxInt32:
		return fmt.Errorf("minimum count %d is not from 1 to %d", s.MinCount, math.MaxInt32)
	case s.Unwrap > UnwrapNever:
		return fmt.Errorf("unknown choice of unwrapping %d", s.Unwrap)
	case s.Threads < 0:
		return fmt.Errorf("the number of threads, %d, is negative", s.Threads)
	case slices.Contains(s.Dictionaries, nil):
		return errors.New("a static dictionary is nil")
	case len(s.Dictionaries) > 1 && !s.Choose:
		return errors.New("a block can use only one static dictionary: give one, or let the encoder choose")
	}
	return errors.Join(codec, layout, order)
}

// hasDictionary reports whether resolved settings count words into a dictionary.
func (s Settings) hasDictionary() bool {
	return table[s.Codec].ownDictionary || hasCodewords(s.Layout)
}

// takesStatic reports whether resolved settings can use a static dictionary.
func (s Settings) takesStatic() bool { return s.hasDictionary() && table[s.Codec].standIn == Default }

func hasCodewords(l wordrep.Layout) bool { return l == wordrep.Classic || l == wordrep.Dense }

// Live reports whether the codec works in one pass, as NewLiveEncoder needs.
func (s Settings) Live() bool { return s.Codec.known() && table[s.Codec].live }
