package codecs

import (
	"errors"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
)

// What follows an unknown number may have any shape, so these end right after it.
func TestUnknownNumbersAreUnsupported(t *testing.T) {
	m, _, err := ParseMethod([]byte("\x00\x00\x00\x60"))
	if err != nil {
		t.Fatal(err)
	}
	for name, payload := range map[string]string{
		"span tag 130":  "\x00\x01\x82",
		"span tag 255":  "\xFF",
		"text form 16":  "\x40\x00\x10",
		"arrangement 2": "\x00\x00" + "\x01\x03\x02",
	} {
		_, inspected := Inspect([]byte(payload), 3, m, nil)
		for _, err := range []error{inspected, Decode(t.Context(), make([]byte, 3), []byte(payload), m, nil)} {
			if !errors.Is(err, fault.ErrUnsupported) || errors.Is(err, fault.ErrCorrupt) || !strings.Contains(err.Error(), name) {
				t.Errorf("%s: got %v", name, err)
			}
		}
	}
}
