package codecs

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
)

func decodeStored(method, payload []byte, size int) ([]byte, error) {
	m, _, err := ParseMethod(method)
	if err != nil {
		return nil, err
	}
	dst := make([]byte, size)
	return dst, Decode(context.Background(), dst, payload, m, nil)
}

func TestExampleOfTheSpec(t *testing.T) {
	payload := "\x40\x04\x01\x03" + "\x01\x02" + "\x80\x00\x06" + "\x01\x01\x03ab\n" + "\x01\x01\x00\x01"
	got, err := decodeStored([]byte("\x00\x00\x00\x60"), []byte(payload), 10)
	if want := "ab\r\n\x00\x01ab\r\n"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestBadBlocks(t *testing.T) {
	const method, whole = "\x00\x00\x00\x60", "\x00\x00"
	for _, r := range []struct {
		name, method, payload string
		want                  error
	}{
		{"short method", "\x00\x00\x00", "", fault.ErrCorrupt},
		{"level 10", "\x00\x0A\x00\x60", "", fault.ErrUnsupported},
		{"no dictionary ID", "\x00\x20\x00\x60", "", fault.ErrCorrupt},
		{"live zstd", "\x02\x80\x00\x60", "", fault.ErrCorrupt},
		{"later codec", "\x63\x00\x00\x60", "", fault.ErrUnsupported},
		{"later layout", "\x00\x00\x40\x60", "", fault.ErrUnsupported},
		{"dictionary not given", "\x00\x20\x00\x60\x01", "", fault.ErrDictionary},
		{"no part", method, whole, fault.ErrCorrupt},
		{"part without a codec", method, whole + "\x00\x00abc", fault.ErrCorrupt},
		{"part with a later codec", method, whole + "\x63\x00abc", fault.ErrUnsupported},
		{"mix with a layout", method, whole + "\x04\x03abc", fault.ErrCorrupt},
		{"part with a dictionary", method, whole + "\x04\x80abc", fault.ErrCorrupt},
		{"wide with a layout", method, whole + "\x09\x03abc", fault.ErrCorrupt},
		{"part too short", method, whole + "\x01\x01ab", fault.ErrCorrupt},
		{"part past the end", method, "\x00\x01\x01\x00" + "\x01\x01\x09a", fault.ErrCorrupt},
		{"unknown form", method, "\x40\x00\x70\x03" + "\x01\x01abc", fault.ErrUnsupported},
		{"too little memory declared", "\x00\x00\x00\x00", whole + "\x05\x01\x1F\x00\x00\x00\x00\x00\x00\x00\x00\x00\x10\x10\x01\x01\x01\x01", fault.ErrLimit},
	} {
		if _, err := decodeStored([]byte(r.method), []byte(r.payload), 3); !errors.Is(err, r.want) {
			t.Errorf("%s: got %v, want %v", r.name, err, r.want)
		}
	}
}

// A faulty backend encodes something else than it is given.
type faulty struct{ backend }

func (f faulty) encode(ctx context.Context, w *relay, src []byte, j job) error {
	return f.backend.encode(ctx, w, bytes.Replace(src, []byte("north"), []byte("south"), 1), j)
}

func TestVerificationCatchesAFaultyCodec(t *testing.T) {
	src := story(t, 5000)
	for _, s := range combinations() {
		sound := table[s.Codec].backend
		table[s.Codec].backend = faulty{sound}
		for s.Threads = 1; s.Threads <= 2; s.Threads++ {
			if _, _, err := Encode(context.Background(), src, nil, s); err == nil || !strings.Contains(err.Error(), "verification") {
				t.Errorf("%+v: got %v", s, err)
			}
		}
		s.NoVerify = true
		if _, _, err := Encode(context.Background(), src, nil, s); err != nil {
			t.Errorf("%+v: got %v", s, err)
		}
		table[s.Codec].backend = sound
	}
}

func FuzzDecode(f *testing.F) {
	prose := sample(f, "en.txt")
	files := [][]byte{bytes.ReplaceAll(prose, []byte("\n"), []byte("\r\n")), make([]byte, 200), prose[:300], prose[:300]}
	for _, s := range combinations() {
		p := pack(f, s, files...)
		f.Add(p.method.Append(nil), p.payload, uint16(len(slices.Concat(files...))))
	}
	kinds := []error{nil, fault.ErrCorrupt, fault.ErrTruncated, fault.ErrUnsupported, fault.ErrLimit, fault.ErrDictionary}
	f.Fuzz(func(t *testing.T, method, payload []byte, size uint16) {
		m, _, err := ParseMethod(method)
		if err != nil || m.Memory(int(size)) > 128<<20 {
			return
		}
		_, inspectErr := Inspect(payload, int(size), m, nil)
		for _, err := range []error{inspectErr, Decode(context.Background(), make([]byte, size), payload, m, nil)} {
			if !slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) }) {
				t.Fatalf("an error of no known kind: %v", err)
			}
		}
	})
}
