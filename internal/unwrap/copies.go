package unwrap

import (
	"bytes"

	"github.com/cespare/xxhash/v2"

	"github.com/tarc-project/tarc/internal/repeats"
)

// The codecs would find the copies of wrapped files and streams in their unwrapped
// form too. But those would fill the block first, and each would need its recipe.

// remember notes that data, which lies at an offset in the block, is unwrapped.
func (f *Finder) remember(at int, data []byte) {
	if f.seen == nil {
		f.seen = map[uint64]int{}
	}
	f.seen[xxhash.Sum64(data)] = at
}

// earlier returns how far before an offset the block has unwrapped data, or 0.
func (f *Finder) earlier(at int, data []byte) (distance int) {
	if first, ok := f.seen[xxhash.Sum64(data)]; ok && first < at && bytes.HasPrefix(f.block[first:at], data) {
		return at - first
	}
	return 0
}

// addCopy adds a whole file as a copy, if it is one.
func (f *Finder) addCopy(at int, data []byte) bool {
	if len(f.seen) == 0 || recognise(data) == other {
		return false
	}
	distance := f.earlier(at, data)
	if distance > 0 {
		f.nodes = append(f.nodes, node{kind: copied, start: int64(at), end: int64(at + len(data)), distance: distance})
		f.grown -= int64(len(data))
	}
	return distance > 0
}

// orCopy returns a node of the file, or a copy in its place.
func (f *Finder) orCopy(n node) node {
	at := int(n.start - f.origin)
	data := f.block[at : n.end-f.origin]
	distance := f.earlier(at, data)
	if distance == 0 {
		f.remember(at, data)
		return n
	}
	f.leans = f.leans || int64(distance) > n.start
	return node{kind: copied, start: n.start, end: n.end, distance: distance}
}

// losesRepeats reports whether data is better kept in one block as it is, than
// unwrapped and divided into blocks of about size bytes: each version of a large
// file would then be stored again.
func losesRepeats(data []byte, size int) bool {
	var finder repeats.Finder
	finder.Scan(data, 0, len(data))
	fresh, lost := len(data), 0
	for _, r := range finder.Found {
		if fresh -= r.Size(); r.Distance >= size {
			lost += r.Size()
		}
	}
	return lost > fresh/4*3
}
