package tarc

import (
	"context"
	"errors"
	"testing"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/fault"
)

// This holds for all the tests and fuzz targets of the folder.
func init() { fault.ShowPanics = true }

// A trap panics when a decoder asks whether to go on.
type trap struct{ context.Context }

func (trap) Err() error { panic("planted") }

func TestOnlyTestsSeeAPanic(t *testing.T) {
	p, err := packBlock(t.Context(), []format.Record{{Name: "a", Size: 4}}, []byte("text"), codecs.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	var u unpacker
	if u.method, err = methodOf(&p.chunk); err != nil {
		t.Fatal(err)
	}
	unpack := func() (cause any, err error) {
		defer func() { cause = recover() }()
		return nil, u.unpack(trap{t.Context()}, make([]byte, 4), &p.chunk, p.payload)
	}
	if cause, err := unpack(); cause != "planted" {
		t.Errorf("a test got the error %v, and the panic %v", err, cause)
	}
	fault.ShowPanics = false
	defer func() { fault.ShowPanics = true }()
	if cause, err := unpack(); cause != nil || !errors.Is(err, ErrCorrupt) {
		t.Errorf("a user got the error %v, and the panic %v", err, cause)
	}
}
