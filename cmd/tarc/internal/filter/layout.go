package filter

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tarc-project/tarc/internal/fault"
)

// A Layout is a way of writing words as codewords. Its number is stored.
type Layout uint8

// The layouts.
const (
	Classic Layout = iota + 1 // Batista and Alexandre's
	Dense                     // spaceless (s,c)-dense codewords
	WRT                       // the word replacing transform, for BWT, PPM and context mixing
	WRTLZ                     // its variant for LZ77
	M190                      // numbers in radix 190
)

var layoutNames = []string{"classic", "dense", "wrt", "wrt-lz", "m190"}

// Layouts returns the names of the layouts.
func Layouts() []string { return slices.Clone(layoutNames) }

func (l Layout) valid() bool { return l >= Classic && l <= M190 }

// String returns the name that the --layout flag takes.
func (l Layout) String() string {
	if !l.valid() {
		return fmt.Sprintf("layout %d", uint8(l))
	}
	return layoutNames[l-1]
}

// UnmarshalText sets l to the layout of the given name.
func (l *Layout) UnmarshalText(name []byte) error {
	i := slices.Index(layoutNames, string(name))
	if i < 0 {
		return fmt.Errorf("%w: no layout %q (there are %s)", fault.ErrUnsupported, name, strings.Join(layoutNames, ", "))
	}
	*l = Layout(i + 1)
	return nil
}
