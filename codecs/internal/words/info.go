package words

import "github.com/tarc-project/tarc/online"

// Info describes a word model's payload.
type Info struct {
	Order    online.Order
	MinCount int
	Parts    []Part
	Words    []string // the block's own dictionary, in the order of its leaves
}

// A Part is a named share of a payload's bytes.
type Part struct {
	Name string
	Size int
}
