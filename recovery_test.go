package tarc_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/tarc-project/tarc"
)

func repaired(t *testing.T, archive []byte) ([]byte, bool, error) {
	var out bytes.Buffer
	damaged, err := tarc.Repair(t.Context(), &out, bytes.NewReader(archive), int64(len(archive)))
	return out.Bytes(), damaged, err
}

func TestRecoveryData(t *testing.T) {
	for name, o := range sampleOptions {
		o.Recovery = 25.5
		archive, items := sample(t, o)
		expect(t, archive, items...)
		if r := open(t, archive, tarc.ReadOptions{}); r.Recovery != o.Recovery {
			t.Errorf("%s: the archive has %v%%", name, r.Recovery)
		}
		if got, damaged, err := repaired(t, archive); !bytes.Equal(got, archive) || damaged || err != nil {
			t.Errorf("%s: a sound archive: %v, %v", name, damaged, err)
		}
		if got, damaged, err := repaired(t, slices.Delete(bytes.Clone(archive), 3, 100)); !bytes.Equal(got, archive) || !damaged || err != nil {
			t.Errorf("%s: a damaged archive: %v, %v", name, damaged, err)
		}
		if _, _, err := repaired(t, archive[500:]); !errors.Is(err, tarc.ErrCorrupt) {
			t.Errorf("%s: with too much damage: %v", name, err)
		}
	}
}

func TestRecoveryDataOfNothing(t *testing.T) {
	archive := pack(t, tarc.Options{Recovery: 0.001})
	expect(t, archive)
	if got, _, err := repaired(t, archive[7:]); !bytes.Equal(got, archive) {
		t.Error(err)
	}
}

func TestRecoveryOutOfRange(t *testing.T) {
	for _, percent := range []float64{-1, 100.5, math.NaN()} {
		if _, err := tarc.NewWriter(t.Context(), io.Discard, tarc.Options{Recovery: percent}); err == nil {
			t.Errorf("%v%% was accepted", percent)
		}
	}
}

// A file goes on across recovery data, even if that is damaged.
func TestRecoveryGroups(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes 100 MB")
	}
	const description = "recovery\x00\x01"
	o := stored(4 << 20)
	o.Recovery, o.NoVerify = 2, true
	content := noise(1, 52<<20)
	one, two := pack(t, o, file("a", content[:40<<20])), pack(t, o, file("a", content))
	if first := bytes.Index(one, []byte(description)); first < 40<<20 {
		t.Errorf("a group of %d bytes leaves little for the last", first)
	}
	first := bytes.Index(two, []byte(description))
	if first > 37<<20 || len(two) > len(content)*1025/1000 {
		t.Errorf("the first group has %d bytes, and the archive %d", first, len(two))
	}
	damaged := slices.Delete(bytes.Clone(two), first+1000, first+2000)
	if got, err := ways["stream"](t, bytes.NewReader(damaged), tarc.ReadOptions{}); err == nil || sameItems(got, []item{file("a", content)}) != nil {
		t.Errorf("the file was not restored, or the damage not reported: %v", err)
	}
	clear(damaged[1<<20:][:500000])
	if got, _, err := repaired(t, damaged[:len(damaged)-300000]); !bytes.Equal(got, two) {
		t.Error(err)
	}
}
