package split

import (
	"bytes"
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
	// Shared says that the stretches are not one for each entry: swapped line
	// ends have moved the places between them, or entries are put together from
	// copies. Then the part is of use only if it has no match.
	Shared bool
	Joined bool // it holds more than one entry

	size int
}

// Locate finds the entries of a block that is cut at cuts, which ascend strictly
// within it. It reports false unless each of their lines lies whole in some part.
func (m Map) Locate(cuts []int) (places []Place, parts []Stretches, ok bool) {
	if places, parts, ok = m.locateEach(cuts); ok || !m.keepsLines(cuts) {
		return places, parts, ok
	}
	return make([]Place, len(cuts)+1), slices.Repeat([]Stretches{{Shared: true, Joined: len(cuts) > 0}}, len(m.Sizes())), true
}

// keepsLines reports whether spans meet only between lines or at cuts, and no
// copy joins what lies on two sides of such a cut.
func (m Map) keepsLines(cuts []int) bool {
	var seams []int // where spans meet, perhaps within a line
	at := 0
	for i, s := range m {
		if i > 0 && !s.lines && !m[i-1].lines {
			if _, ok := slices.BinarySearch(cuts, at); !ok {
				return false
			}
			seams = append(seams, at)
		}
		next, _ := slices.BinarySearch(seams, at-s.distance+1)
		if at += s.size; !s.form.KeepsLines() || next < len(seams) && seams[next] < at-s.distance {
			return false
		}
		if s.distance != 0 && !s.lines && len(cuts) == 0 { // its source may start or end within a word
			return false
		}
	}
	return true
}

// locateEach is Locate for a block whose entries each lie in one span.
func (m Map) locateEach(cuts []int) (places []Place, parts []Stretches, ok bool) {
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

// wholeLines reports whether a copy and its source both start and end lines.
func wholeLines(block []byte, start, end, distance int) bool {
	return block[start-1] == '\n' && block[end-1] == '\n' && (start == distance || block[start-distance-1] == '\n')
}

// trimToLines shrinks a repeat to its whole lines, unless that leaves too
// little. A cut within a line would keep a search from skipping the block.
func trimToLines(block []byte, start, end, distance int) (int, int) {
	from, to := start, start+bytes.LastIndexByte(block[start:end], '\n')+1
	if to > start && !wholeLines(block, start, to, distance) {
		from += bytes.IndexByte(block[start:to], '\n') + 1
	}
	switch {
	case to-from >= minRepeat:
		return from, to
	case end-start < 2*minRepeat:
		return start, start // not worth a copy
	}
	return start, end
}
