package codecs

import (
	"strings"
	"testing"

	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

func TestCheck(t *testing.T) {
	one := []*static.Dictionary{new(static.Dictionary)}
	for _, r := range []struct {
		settings Settings
		refusal  string
	}{
		{Settings{}, ""},
		{Settings{Level: 2, Layout: wordrep.Classic, Order: online.Suffix, MinCount: 4}, ""},
		{Settings{Codec: CM, Layout: wordrep.Dense, Dictionaries: one}, ""},
		{Settings{Codec: RePair, Layout: wordrep.None}, ""},
		{Settings{Level: 10}, "level 10 is not from 1 to 9"},
		{Settings{MinCount: -1}, "minimum count -1"},
		{Settings{Threads: -1}, "negative"},
		{Settings{Codec: 99}, "unknown codec 99"},
		{Settings{Layout: 9}, "unknown layout 9"},
		{Settings{Order: 9}, "unknown ordering 9"},
		{Settings{Layout: wordrep.Classic}, "codec wide, which level 5 uses, does not take layout classic"},
		{Settings{Level: 7, Layout: wordrep.Classic}, "codec mix, which level 7 uses, does not take layout classic"},
		{Settings{Dictionaries: one}, ""},
		{Settings{Codec: Wide, Order: online.Suffix, MinCount: 4}, ""},
		{Settings{Codec: Wide, Dictionaries: one}, "codec wide cannot use a static dictionary: codec mix can"},
		{Settings{Codec: Mix, Layout: wordrep.None}, "codec mix does not take layout none"},
		{Settings{Codec: ETDC, Layout: wordrep.Dense}, "its own codewords"},
		{Settings{Codec: RePair, Layout: wordrep.Dense}, "it pairs words"},
		{Settings{Codec: Zstd, Layout: wordrep.None, Order: online.Freq}, "codec zstd with layout none has no online dictionary"},
		{Settings{Codec: CM, MinCount: 2}, "codec cm with layout none has no online dictionary"},
		{Settings{Codec: Huffman, Dictionaries: one}, "cannot use a static dictionary"},
		{Settings{Dictionaries: append(one, one...)}, "only one static dictionary"},
		{Settings{Dictionaries: []*static.Dictionary{nil}}, "nil"},
	} {
		err := r.settings.Check()
		if (err == nil) != (r.refusal == "") || err != nil && !strings.Contains(err.Error(), r.refusal) {
			t.Errorf("%+v: got %v, want %q", r.settings, err, r.refusal)
		}
	}
}

func TestNamesAndNumbersAreFrozen(t *testing.T) {
	for id, name := range strings.Fields("default store zstd xz mix cm etdc huffman repair wide") {
		var c Codec
		err := c.UnmarshalText([]byte(name))
		if back, _ := c.MarshalText(); err != nil || int(c) != id || string(back) != name {
			t.Errorf("%s is codec %d, named %s: %v", name, c, back, err)
		}
	}
	if err := new(Codec).UnmarshalText([]byte("gzip")); err == nil || !strings.Contains(err.Error(), "store, zstd") {
		t.Errorf("an unknown name: %v", err)
	}
}
