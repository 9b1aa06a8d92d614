package codecs

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/codecs/internal/cm"
	"github.com/tarc-project/tarc/codecs/internal/mix"
	"github.com/tarc-project/tarc/codecs/internal/mixtest"
)

func listedPayload(t *testing.T, page string) *bytes.Reader {
	return bytes.NewReader(mixtest.ListedPayload(t, readFile(t, "../spec/"+page)))
}

func TestMixExampleInSpec(t *testing.T) {
	want := strings.Repeat("A rose is a rose is a rose.\n", 2) + "A rose is red.\n"
	got := make([]byte, len(want))
	if err := mix.Decode(t.Context(), got, listedPayload(t, "mix.md"), nil, 1<<30); err != nil || string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestCMExampleInSpec(t *testing.T) {
	want := strings.Repeat("a rose is ", 4) + "a rose\n"
	got := make([]byte, len(want))
	if err := cm.Decode(t.Context(), got, listedPayload(t, "cm.md"), 1<<30); err != nil || string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestMemoryOfTheExamplesInSpec(t *testing.T) {
	model := func(tableBits, sets int) int64 { return int64(64<<tableBits + 128*sets + 1<<14) }
	payload, _ := io.ReadAll(listedPayload(t, "mix.md"))
	want := 5*71 + 96*71 + 1<<22 + 8<<8 + model(6, 496) + model(4, 35) + model(4, 44) + model(5, 384)
	if got, err := mix.Memory(payload, 71); got != want {
		t.Errorf("mix: got %d, %v; want %d", got, err, want)
	}
	payload, _ = io.ReadAll(listedPayload(t, "cm.md"))
	want = model(int(payload[10]), 412) + 12<<payload[11] + 1<<20
	if got, err := cm.Memory(payload); got != want {
		t.Errorf("cm: got %d, %v; want %d", got, err, want)
	}
}
