package split

import (
	"slices"

	"github.com/tarc-project/tarc/internal/text"
)

// A Place says where one of a block's entries is: it is one of the stretches
// that some cuts divide a part into, in some form.
type Place struct {
	Part, Stretch int
	Form          text.Form
}

// Stretches are how a part is divided.
type Stretches struct {
	Cuts []int
	// Shared says that some stretch holds several entries, because their line
	// ends were swapped together and that moved the places between them.
	Shared bool
	Joined bool // it holds more than one entry

	size int
}

// Locate finds the entries of a block that is cut at cuts, which ascend strictly
// within it. It reports false unless each lies in one part with the same lines.
func (m Map) Locate(cuts []int) (places []Place, parts []Stretches, ok bool) {
	bounds := slices.Concat([]int{0}, cuts, []int{0})
	for _, s := range m {
		bounds[len(bounds)-1] += s.size
	}
	for _, s := range m {
		first := len(places)
		n, ends := slices.BinarySearch(bounds[first:], bounds[first]+s.size)
		if !ends || !s.form.KeepsLines() {
			return nil, nil, false
		}
		if s.distance != 0 {
			from, _ := slices.BinarySearch(bounds, bounds[first]-s.distance)
			for i := range n + 1 {
				if bounds[from+i] != bounds[first+i]-s.distance {
					return nil, nil, false
				}
			}
			places = append(places, places[from:from+n]...)
			continue
		}
		if s.part == len(parts) {
			parts = append(parts, Stretches{})
		}
		p := &parts[s.part]
		p.Shared, p.Joined = p.Shared || s.form != 0 && n > 1, p.size > 0 || n > 1
		for i := range n {
			if at := p.size + bounds[first+i] - bounds[first]; at > 0 && (i == 0 || s.form == 0) {
				p.Cuts = append(p.Cuts, at)
			}
			places = append(places, Place{s.part, len(p.Cuts), s.form})
		}
		p.size += s.stored
	}
	return places, parts, true
}
