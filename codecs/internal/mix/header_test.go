package mix

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
)

func TestPresetFollowsTheText(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	const level = 5 // it has a preset for prose
	prose := prosePresets[level]
	fresh := make([]words.Token, prose.minTokens)
	for i := range fresh {
		fresh[i] = words.MakeToken(r.Uint32N(500), words.SpaceGap, 0)
	}
	for name, c := range map[string]struct {
		tokens []words.Token
		want   *preset
	}{
		"long":     {fresh, prose.preset},
		"short":    {fresh[:1000], &presets[level]},
		"repeated": {slices.Repeat(fresh[:prose.minTokens/4], 4), &presets[level]},
	} {
		if choosePreset(level, c.tokens, false) != c.want {
			t.Errorf("%s text gets the wrong preset", name)
		}
	}
}

func TestUnknownNumbersAreUnsupported(t *testing.T) {
	const start, others = "\x05\x02\x08\xf4\x19", "\x44\x44\x45\x00"
	for header, want := range map[string]error{
		start + "\x66" + others:                                         nil,
		"\x95" + start[1:] + "\x66" + others:                            fault.ErrUnsupported, // encoding 9
		"\x06" + start[1:] + "\x66" + others:                            fault.ErrUnsupported, // ordering 6
		start + "\x66\x84" + others[1:]:                                 fault.ErrUnsupported, // gap profile 4
		start + "\x06\x87\x80\x80\x80\x80\x02\x01\x01\x01\x01" + others: fault.ErrUnsupported, // word recipe 36
		start + "\x06\x03\x01\x01\x01\x01" + others:                     fault.ErrCorrupt,     // two recipes
		start + "\x63" + others:                                         fault.ErrCorrupt,     // 3 table bits
		start:                                                           fault.ErrCorrupt,
	} {
		if _, err := readHeader(strings.NewReader(header)); !errors.Is(err, want) {
			t.Errorf("% x: got %v, want %v", header, err, want)
		}
	}
}

func TestHeaderSpellsOutOtherProfiles(t *testing.T) {
	want := presetOf(0).sized(1000, 1000)
	want.tunings[GapStream].Profile = predict.Profile{Mask: 0b1110001, Rates: engine.Rates{Mixer: 1, Boost: 2, Residual: 3, Floor: 4}}
	if got, err := readHeader(bytes.NewReader(want.append(nil))); err != nil || *got != *want {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}
