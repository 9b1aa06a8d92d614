package disk

import (
	"bytes"
	"testing"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/internal/unwrap/wraptest"
)

func TestFitThreads(t *testing.T) {
	stream, slow := load{size: 16 << 20}, load{settings: codecs.Settings{Level: 9}, size: 16 << 20, single: true}
	for _, c := range []struct {
		name  string
		limit int64
		loads []load
		want  int
	}{
		{"ample memory", 1 << 40, []load{stream}, 64},
		{"too little for one", 64 << 20, []load{stream}, 1},
		{"just enough for five", packingMemory([]load{stream}, 5), []load{stream}, 5},
		{"a byte less", packingMemory([]load{stream}, 5) - 1, []load{stream}, 4},
		{"one block shares its threads", 2 << 30, []load{slow}, 64},
		{"an old block needs more than the new", 2 << 30, []load{stream, slow}, 1},
	} {
		if got := fitThreads(64, c.limit, c.loads, withoutNotices{}); got != c.want {
			t.Errorf("%s: %d threads, want %d", c.name, got, c.want)
		}
	}
}

func TestRepackingIsJudgedByWhatTheCodecSees(t *testing.T) {
	text := randomText(1, 300_000)
	for name, content := range map[string][]byte{"grown": bytes.Repeat(text, 60), "unwrapped": wraptest.Gzip(text)} {
		archive, err := tarc.Compress(t.Context(), content, tarc.Options{Level: 1, Unwrap: codecs.UnwrapAlways})
		check(t, err)
		r, err := tarc.NewReader(t.Context(), bytes.NewReader(archive), int64(len(archive)), tarc.ReadOptions{})
		check(t, err)
		if l := loadOf(t.Context(), r.Blocks[0]); l.size < len(text) || l.size > 2*len(text) || l.size+l.unseen < len(content) {
			t.Errorf("%s: %+v for %d bytes of text", name, l, len(text))
		}
	}
}

func TestSpareMemory(t *testing.T) {
	none := func() (uint64, error) { return 0, memlimit.ErrNoLimit }
	if got := spareMemory(memlimit.Limit(8<<30), none, memlimit.Limit(400<<20)); got != 300<<20 {
		t.Errorf("got %d MiB, want 300", got>>20)
	}
}
