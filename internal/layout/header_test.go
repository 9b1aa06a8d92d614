package layout

import (
	"errors"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
)

// What follows an unknown number may have any shape, so these end right after it.
func TestUnknownNumbersAreUnsupported(t *testing.T) {
	dense := func(part string) error { _, _, err := ParseDense([]byte(part), 9); return err }
	classic := func(part string) error { _, _, err := ParseClassic([]byte(part), 9, 9); return err }
	for name, err := range map[string]error{
		"ordering 6":   dense("\x06"),
		"ordering 128": classic("\x80\x01"),
		"encoding 7":   classic("\x05\x01\x00\x07"),
	} {
		if !errors.Is(err, fault.ErrUnsupported) || errors.Is(err, fault.ErrCorrupt) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if err := classic("\x05\x01\x00\x06\x00"); err != nil {
		t.Errorf("the last known numbers: %v", err)
	}
	if err := classic("\x05\x01\x00"); !errors.Is(err, fault.ErrCorrupt) {
		t.Errorf("a header that is cut short: %v", err)
	}
}
