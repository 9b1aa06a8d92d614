package split

import (
	"slices"

	"github.com/tarc-project/tarc/internal/text"
)

// KeepsLines reports whether each line of the entries that start at cuts lies
// whole in one part, with at most its end changed.
func (m Map) KeepsLines(cuts []int) bool {
	at := 0
	for _, s := range m {
		if _, atCut := slices.BinarySearch(cuts, at); at > 0 && !atCut || !s.form.KeepsLines() {
			return false
		}
		at += s.size
	}
	return true
}

// Single reports whether the block is its one part, and in what form.
func (m Map) Single() (text.Form, bool) {
	if len(m) != 1 {
		return 0, false
	}
	return m[0].form, true
}
