package codecs

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/unwrap"
	"github.com/tarc-project/tarc/internal/unwrap/wraptest"
	"github.com/tarc-project/tarc/wordrep"
)

func TestWhichSettingsUnwrap(t *testing.T) {
	gz := wraptest.GzipAt(1, story(t, 30_000))
	for _, c := range []struct {
		Settings
		want bool
	}{
		{Settings{}, true},
		{Settings{Level: 3}, false},
		{Settings{Level: 4}, true},
		{Settings{Level: 3, Unwrap: UnwrapAlways}, true},
		{Settings{Unwrap: UnwrapNever}, false},
		{Settings{Codec: CM, Level: 4}, true},
		{Settings{Codec: XZ}, true},
		{Settings{Codec: XZ, Layout: wordrep.None}, false},
		{Settings{Codec: Store, Layout: wordrep.None, Unwrap: UnwrapAlways}, false}, // it would only grow
		{Settings{Codec: ETDC}, false},
	} {
		p := pack(t, c.Settings, gz)
		if got := p.info.Unwrapped != nil; got != c.want || got != (p.method.Settings().Unwrap == UnwrapAlways) {
			t.Errorf("%+v: unwrapped is %v", c.Settings, got)
		}
	}
}

func TestWrappedTextCostsWhatTheTextDoes(t *testing.T) {
	text := story(t, 60_000)
	pdf := wraptest.PDF(text)
	p := pack(t, Settings{}, wraptest.Gzip(wraptest.Mail(wraptest.Base64(pdf, 76, "\r\n"))))
	if plain := len(pack(t, Settings{}, text).payload); len(p.payload) > plain+plain/10 {
		t.Errorf("got %d bytes, and %d for the text", len(p.payload), plain)
	}
	u := p.info.Unwrapped
	if len(u.Wrappers) != 2 || u.Wrappers[0].Count != 2 || u.Wrappers[1].Kind != "base64" || u.Wrappers[1].Content != int64(len(pdf)) {
		t.Errorf("got %+v", u)
	}
}

func TestNothingToUnwrapChangesNothing(t *testing.T) {
	files := [][]byte{story(t, 5000), wraptest.Gzip(noise(5000)), wraptest.Mail()}
	if with, without := pack(t, Settings{}, files...), pack(t, Settings{Unwrap: UnwrapNever}, files...); !reflect.DeepEqual(with, without) {
		t.Error("the blocks differ")
	}
}

// The plan of another block stands for any fault in unwrapping.
func TestAWrongPlanCostsNoByte(t *testing.T) {
	src := wraptest.Gzip(story(t, 30_000))
	other := bytes.Clone(src)
	other[len(other)-1]++
	for threads := 1; threads <= 2; threads++ {
		ctx := unwrap.WithPlan(t.Context(), unwrap.Find(other, nil, unwrapRoom))
		m, payload, err := Encode(ctx, src, nil, Settings{NoVerify: true, Threads: threads})
		got := make([]byte, len(src))
		if err = errors.Join(err, Decode(t.Context(), got, payload, m, nil)); err != nil || !bytes.Equal(got, src) {
			t.Errorf("the block does not come back: %v", err)
		}
	}
}

func TestUnwrappedBlocksDeclareTheirMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("it unwraps megabytes")
	}
	text := bytes.Repeat(story(t, 3000), 1500)
	src := wraptest.Gzip(wraptest.Tar(text, wraptest.Zip(text[:9000])))
	for _, s := range []Settings{{Codec: Zstd, Layout: wordrep.None, Unwrap: UnwrapAlways}, {Codec: Mix}} {
		p := pack(t, s, src)
		if p.info.Unwrapped == nil || p.method.Memory(len(src)) < 2*int64(len(text)) {
			t.Errorf("%+v: %d bytes are declared", s, p.method.Memory(len(src)))
		}
		p.method.memory--
		if err := Decode(t.Context(), make([]byte, len(src)), p.payload, p.method, nil); !errors.Is(err, fault.ErrLimit) {
			t.Errorf("%+v: with only %d bytes, got %v", s, p.method.Memory(len(src)), err)
		}
	}
}

// unwrappedMethod has all the defaults, and 32 MiB.
func unwrappedMethod(t testing.TB) Method {
	m, _, err := ParseMethod([]byte("\x80\x00\x00\x60"))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestUnwrapExampleInSpec(t *testing.T) {
	const want = "SGVsbG8h\nSGk=\n=E9"
	payload, _ := io.ReadAll(listedPayload(t, "unwrap.md"))
	got := make([]byte, len(want))
	if err := Decode(t.Context(), got, payload, unwrappedMethod(t), nil); err != nil || string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
	for n := range payload {
		if err := Decode(t.Context(), got, payload[:n], unwrappedMethod(t), nil); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("its first %d bytes: got %v", n, err)
		}
	}
}

func TestUnwrappedMethods(t *testing.T) {
	for method, want := range map[string]error{"\xFE\x00\x00\x60": fault.ErrUnsupported, "\x86\x80\x00\x00": fault.ErrCorrupt} {
		if _, _, err := ParseMethod([]byte(method)); !errors.Is(err, want) {
			t.Errorf("%x: got %v, want %v", method, err, want)
		}
	}
}

func FuzzDecodeUnwrapped(f *testing.F) {
	text := story(f, 2000)
	for _, src := range [][]byte{wraptest.GzipAt(0, text), wraptest.Mail(wraptest.Quoted(text, true), wraptest.Base64(text, 76, "\n"))} {
		f.Add(pack(f, Settings{Codec: Zstd}, src).payload, uint16(len(src)))
	}
	m := unwrappedMethod(f)
	f.Fuzz(func(t *testing.T, payload []byte, size uint16) {
		if Decode(t.Context(), make([]byte, size), payload, m, nil) == nil {
			if _, err := Inspect(payload, int(size), m, nil); err != nil {
				t.Errorf("it decodes, but: %v", err)
			}
		}
	})
}
