package frame

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/iotest"
)

func inputs(b []byte) map[string]Input {
	return map[string]Input{
		"file": NewFile(bytes.NewReader(b), int64(len(b))),
		"pipe": NewPipe(iotest.HalfReader(bytes.NewReader(b))),
	}
}

func TestMovedFrameTellsItsOffset(t *testing.T) {
	const position = page + 100
	for _, offset := range []int64{5, 6, 300, 1<<32 - 9, 1<<32 + 9, 7 << 40} {
		for _, moved := range []int64{0, -1, 4, -100000, 1000000} {
			b := Append(bytes.Repeat([]byte("Some Examples of Bytes, and more besides.."), position)[:position], offset, Whole, []byte("\x00head"), []byte("payload"))
			for name, in := range inputs(b) {
				f := (&Finder{In: in}).Find(0, int64(len(b)), position-offset-moved)
				if f.Position != position || f.Offset != offset || f.End() != int64(len(b)) || !f.Sound(in) {
					t.Errorf("%s: offset %d, moved by %d: %+v", name, offset, moved, f)
				}
			}
		}
	}
}

// Every few bytes, this declares a head that is most of the input.
func TestFindingTakesLinearTime(t *testing.T) {
	b := bytes.Repeat([]byte("E\x80\x80\x40\x00"), 1<<19)
	s := Finder{In: inputs(b)["file"]}
	if f := s.Find(0, int64(len(b)), 0); f.Exists() || !s.Exhausted() {
		t.Errorf("got %+v after %d bytes of work", f, s.work)
	}
}

func TestPipeForgetsAndKeepsItsError(t *testing.T) {
	b := bytes.Repeat([]byte("0123456789"), page)
	failure := errors.New("no more")
	in := NewPipe(io.MultiReader(bytes.NewReader(b), iotest.ErrReader(failure)))
	in.Forget(3*page + 1)
	if got := in.Peek(4*page-3, 2*page); !bytes.HasPrefix(b[4*page-3:], got) || len(got) < 2*page || in.Err() != nil {
		t.Errorf("got %d bytes, %v", len(got), in.Err())
	}
	if in.Peek(3*page, 1) != nil || len(in.(*pipe).pages) > 4 {
		t.Errorf("%d pages are held", len(in.(*pipe).pages))
	}
	if got := in.Peek(int64(len(b)-2), 5); string(got) != "89" || !errors.Is(in.Err(), failure) {
		t.Errorf("got %q, %v", got, in.Err())
	}
}

// FuzzResume checks that resuming moves forward, to a frame that is really there.
func FuzzResume(f *testing.F) {
	archive := Append([]byte(Signature), 5, Whole, []byte("\x00a"), []byte("first"))
	second := len(archive)
	archive = Append(archive, int64(second), Whole, []byte("\x00b"), nil)
	archive = Append(archive, int64(len(archive)), End, []byte{5, byte(second - 5), 2}, nil)
	f.Add(slices.Delete(bytes.Clone(archive), 6, 9))
	f.Add(slices.Concat(archive[:20], archive))
	f.Fuzz(func(t *testing.T, b []byte) {
		for name, in := range inputs(b) {
			l := Loss{Position: FirstOffset, End: func() []byte { return archive[len(archive)-14:] }}
			if l.Last, _ = At(in, FirstOffset, 0); l.Last.Exists() {
				l.Position = l.Last.End()
			}
			found, _ := (&Tracker{Finder: Finder{In: in}}).Resume(l)
			if again, _ := At(in, found.Position, found.Base()); found.Exists() && (again != found || found.Position <= l.Last.Position) {
				t.Errorf("%s: found %+v, but there is %+v", name, found, again)
			}
		}
	})
}
