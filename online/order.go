package online

import (
	"fmt"
	"slices"
	"strings"
)

// An Order says how a dictionary's words are arranged, and so which words get
// similar codewords. Its numbers are stored in archives.
type Order uint8

// The orderings. Freq, Prefix, Suffix and Weight are Batista and Alexandre's.
const (
	Auto    Order = iota // whichever suits the codec
	Freq                 // by falling count
	Prefix               // alphabetically
	Suffix               // alphabetically, reading each word from its end
	Weight               // by falling count × length
	Context              // words that have the same neighbours stand together
)

var orderNames = []string{"auto", "freq", "prefix", "suffix", "weight", "context"}

// String returns the name that the --order flag takes.
func (o Order) String() string {
	if int(o) < len(orderNames) {
		return orderNames[o]
	}
	return fmt.Sprintf("order(%d)", uint8(o))
}

// MarshalText returns the ordering's name, or an error if it has none.
func (o Order) MarshalText() ([]byte, error) {
	if int(o) >= len(orderNames) {
		return nil, fmt.Errorf("unknown ordering %d", uint8(o))
	}
	return []byte(orderNames[o]), nil
}

// UnmarshalText sets o to the ordering of the given name.
func (o *Order) UnmarshalText(name []byte) error {
	i := slices.Index(orderNames, string(name))
	if i < 0 {
		return fmt.Errorf("unknown ordering %q: choose from %s", name, strings.Join(orderNames, ", "))
	}
	*o = Order(i)
	return nil
}
