package disk

import (
	"cmp"
	"slices"
)

const (
	// runShare is how many runs make a block. Short runs waste little room at
	// the end of one and keep versions close, and long ones make cheaper names.
	runShare = 16
	// largeShare is how many files fill a block, if they are called large.
	largeShare = 4
	// A block grows for versions of a large file, as long as one of them and the
	// changes of the others fit in maxVersion blocks, and all in maxVersions.
	maxVersion, maxVersions = 2, 8
)

// byDescent orders files so that each is followed by its copies and versions,
// the closest first. Files without a parent keep their order.
func byDescent(files []*likeness) []*likeness {
	children := map[*likeness][]*likeness{}
	for _, f := range files {
		children[f.parent] = append(children[f.parent], f)
	}
	ordered := make([]*likeness, 0, len(files))
	for stack := []*likeness{nil}; len(stack) > 0; { // a line of versions can be too long for recursion
		f := stack[len(stack)-1]
		next := children[f]
		if stack = stack[:len(stack)-1]; f != nil {
			ordered = append(ordered, f)
			slices.SortStableFunc(next, func(a, b *likeness) int { return cmp.Compare(a.commonness, b.commonness) })
		}
		slices.Reverse(next)
		stack = append(stack, next...)
	}
	return ordered
}

// arrange cuts files, which are in order of descent, into runs that are each to
// share a block. A run that is mostly copies and versions goes back to the order
// that it had: within a block repeats are found at any distance, and one
// version's folder after another's makes cheap names and long repeats.
func arrange(files []*likeness, blockSize int64) {
	for len(files) > 0 {
		run, size, repeated := nextRun(files, blockSize, blockSize/runShare)
		if files = files[len(run):]; repeated > 0 && repeated >= size/4 {
			slices.SortFunc(run, func(a, b *likeness) int { return a.number - b.number })
			run[0].together = size
			continue
		}
		for len(run) > 0 {
			family, size, repeated := nextRun(run, blockSize, 0)
			if run = run[len(family):]; repeated > 0 {
				family[0].together = size
			}
		}
	}
}

// nextRun returns the first files, up to about wanted bytes, and then any that
// descend from them and fit. It also returns their size, and that of those which
// have a parent.
func nextRun(files []*likeness, blockSize, wanted int64) (run []*likeness, size, repeated int64) {
	for i, f := range files {
		limit := blockSize
		switch large := f.weight >= blockSize/largeShare; {
		case f.parent == nil && large:
			limit = 0 // with its own versions it may fill a block
		case f.parent == nil:
			limit = wanted
		case large && f.weight < maxVersion*blockSize:
			limit = maxVersions * blockSize
		}
		if i > 0 && size+f.weight > limit && (f.weight > 0 || f.parent == nil) {
			return files[:i], size, repeated
		}
		if size += f.weight; f.parent != nil && i > 0 {
			repeated += f.weight
		}
	}
	return files, size, repeated
}
