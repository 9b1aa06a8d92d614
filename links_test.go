package tarc

import (
	"bytes"
	"errors"
	"testing"
)

func TestLinkedFilesOfAPipeAreCounted(t *testing.T) {
	l := links{maxMemory: 1, cost: minListMemory - linkCost}
	_, fits := l.start("a")
	_, over := l.start("b")
	l.forget()
	_, again := l.start("c")
	if _, ok := errors.AsType[*MemoryError](over); !ok || fits != nil || again != nil {
		t.Errorf("got %v, then %v, and in the next archive %v", fits, over, again)
	}
}

func TestShelfAcrossItsMemory(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	var s shelf
	const start, text = keptInMemory - 3, "abcdef"
	if err := errors.Join(s.add(make([]byte, start)), s.add([]byte(text))); err != nil {
		t.Fatal(err)
	}
	for from := range int64(len(text)) + 1 {
		for to := from; to <= int64(len(text)); to++ {
			if got, err := s.read(start+from, to-from); err != nil || !bytes.Equal(got, []byte(text[from:to])) {
				t.Errorf("from %d to %d: got %q, %v", from, to, got, err)
			}
		}
	}
	if err := s.close(); err != nil {
		t.Error(err)
	}
}
