package codecs

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/static/builtin"
)

func TestWhenMixStandsIn(t *testing.T) {
	english, err := builtin.Dictionary("en")
	if err != nil {
		t.Fatal(err)
	}
	dictionaries := []*static.Dictionary{english}
	// Zeros make a block large, and take no time.
	long, zeros := story(t, 2*smallPart), make([]byte, smallBlock)
	for _, c := range []struct {
		name     string
		settings Settings
		files    [][]byte
		want     Codec
	}{
		{"a large block", Settings{}, [][]byte{long, zeros}, Wide},
		{"at level 4", Settings{Level: 4}, [][]byte{long, zeros}, Wide},
		{"at level 6", Settings{Level: 6}, [][]byte{long, zeros}, Wide},
		{"at level 7", Settings{Level: 7}, [][]byte{long, zeros}, Mix},
		{"just large enough", Settings{}, [][]byte{long[:smallPart], zeros[smallPart:]}, Wide},
		{"a small block", Settings{}, [][]byte{long, zeros[len(long)+1:]}, Mix},
		{"a small part", Settings{}, [][]byte{long[:smallPart-1], zeros}, Mix},
		{"a static dictionary", Settings{Dictionaries: dictionaries}, [][]byte{long, zeros}, Mix},
		{"a dictionary that does not suit", Settings{Dictionaries: dictionaries, Choose: true}, [][]byte{shuffled(sample(t, "ru.txt"), 2*smallPart), zeros}, Wide},
		{"mix by name", Settings{Codec: Mix}, [][]byte{long, zeros}, Mix},
		{"wide by name", Settings{Codec: Wide}, [][]byte{long[:2000]}, Wide},
		{"wide by name at level 9", Settings{Codec: Wide, Level: 9}, [][]byte{long[:2000]}, Wide},
	} {
		c.settings.NoVerify = true
		p := pack(t, c.settings, c.files...)
		if got := p.info.Parts[0].Codec; got != c.want || p.method.Settings().Codec != c.settings.Codec {
			t.Errorf("%s: got %v, recorded as %v; want %v", c.name, got, p.method.Settings().Codec, c.want)
		}
	}
}

func TestAWidePartHasNoStaticDictionary(t *testing.T) {
	english, err := builtin.Dictionary("en")
	if err != nil {
		t.Fatal(err)
	}
	src := sample(t, "en.txt")
	method := pack(t, Settings{Dictionaries: []*static.Dictionary{english}}, src).method
	const whole, usesIt = "\x00\x00", 0x80
	payload := pack(t, Settings{Codec: Wide}, src).payload
	if !bytes.HasPrefix(payload, append([]byte(whole), byte(Wide), 0)) {
		t.Fatalf("the payload starts with % x", payload[:4])
	}
	method.memory = 0xA0 // plenty
	for layout, want := range map[byte]error{0: nil, usesIt: fault.ErrCorrupt} {
		changed := slices.Concat(payload[:3], []byte{layout}, payload[4:])
		if err := Decode(t.Context(), make([]byte, len(src)), changed, method, english); !errors.Is(err, want) {
			t.Errorf("layout %#x: got %v, want %v", layout, err, want)
		}
	}
}
