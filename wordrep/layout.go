package wordrep

import (
	"fmt"
	"slices"
	"strings"
)

// A Layout says how words are written as codeword bytes. Its numbers are
// stored in archives.
type Layout uint8

// The layouts.
const (
	Default Layout = iota // whichever suits the codec
	None                  // the text as it is
	Classic               // codewords of up to three bytes above 127, amid the text
	Dense                 // spaceless (s,c)-dense codewords over all byte values
)

var layoutNames = []string{"default", "none", "classic", "dense"}

// String returns the name that the --layout flag takes.
func (l Layout) String() string {
	if int(l) < len(layoutNames) {
		return layoutNames[l]
	}
	return fmt.Sprintf("layout(%d)", uint8(l))
}

// MarshalText returns the layout's name, or an error if it has none.
func (l Layout) MarshalText() ([]byte, error) {
	if int(l) >= len(layoutNames) {
		return nil, fmt.Errorf("unknown layout %d", uint8(l))
	}
	return []byte(layoutNames[l]), nil
}

// UnmarshalText sets l to the layout of the given name.
func (l *Layout) UnmarshalText(name []byte) error {
	i := slices.Index(layoutNames, string(name))
	if i < 0 {
		return fmt.Errorf("unknown layout %q: choose from %s", name, strings.Join(layoutNames[None:], ", "))
	}
	*l = Layout(i)
	return nil
}
