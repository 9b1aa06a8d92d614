package disk

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"

	"github.com/tarc-project/tarc/internal/text"
)

const (
	// sampleSize is how much of a file is read at each end, to tell what it is like.
	sampleSize = 4096
	// minCopy is the size below which a copy costs too little to look for.
	minCopy = 256
)

// A class is a rough kind of content. A block of one class has one model to learn.
type class uint32

// Text comes first, by the script it is in: the classes from 1 on are the
// high bits of its characters, so that Greek, Cyrillic and Han differ.
const (
	classLatin  class = 0
	classLegacy class = 1 << 30 // text that is not UTF-8
	classBinary class = classLegacy + 1
)

// A likeness is what is known of a file for placing it beside similar ones.
type likeness struct {
	*source
	class     class
	extension string
	sketch    sketch
	look      look
	weight    int64 // the content that it adds to a block
	number    int   // its place in the order by class and extension

	parent     *likeness // the earlier file that it is to stay with
	commonness int       // of the feature that they share; 0 if they look the same
	same       bool      // it has the look of its parent

	copies   []*likeness // the identical files that follow it, and store nothing
	absorbed bool        // it is one of those
}

// A look is the same for identical files, and seldom for others.
type look struct {
	size   int64
	sample uint64
}

// group orders sources so that similar files share blocks: folders and links
// first, then files by class and extension, then streams. Within a group the
// order of the walk stays, since neighbours in a folder tend to be alike. But
// copies and versions of a file move up to it, whatever their names. What fits
// one block is left as it is, but for the copies that unwrapping would push out.
func (in Inputs) group(ctx context.Context, sources []*source, blockSize int64, unwraps bool) ([]*source, error) {
	var files []*likeness
	if totalSize(sources) > blockSize {
		files = in.survey(ctx, sources)
		slices.SortStableFunc(files, func(a, b *likeness) int {
			return cmp.Or(cmp.Compare(a.class, b.class), strings.Compare(a.extension, b.extension))
		})
		files = byDescent(in.relate(ctx, files, blockSize, unwraps))
		arrange(files, blockSize)
	} else if files = in.absorbWrapped(ctx, sources, blockSize, unwraps); files == nil {
		return sources, nil
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var ordered, last []*source
	for _, s := range sources {
		if s.isStream() {
			last = append(last, s)
		} else if !s.isFile() {
			ordered = append(ordered, s)
		}
	}
	for _, f := range files {
		ordered = append(ordered, f.source)
		for _, c := range f.copies {
			ordered = append(ordered, c.source)
		}
	}
	return append(ordered, last...), nil
}

// absorbWrapped is for sources that fit a block as they are. If they may not once
// they are unwrapped, and some of the wrapped files are identical, it returns the
// files that are not absorbed as copies. Otherwise it returns nil.
func (in Inputs) absorbWrapped(ctx context.Context, sources []*source, blockSize int64, unwraps bool) (files []*likeness) {
	var bulk int64
	alike := map[int64][]*likeness{}
	for _, s := range sources {
		if bulk += s.bulk(unwraps); !s.isFile() {
			continue
		}
		f := &likeness{source: s}
		if files = append(files, f); s.bulk(unwraps) > s.size() && s.size() >= minCopy && !hasOtherNames(s.info) {
			alike[s.size()] = append(alike[s.size()], f)
		}
	}
	if bulk <= blockSize {
		return nil
	}
	buffer := make([]byte, copyBuffer)
	for _, set := range alike {
		if len(set) > 1 {
			in.findCopies(ctx, set, buffer)
		}
	}
	all := len(files)
	if files = slices.DeleteFunc(files, func(f *likeness) bool { return f.absorbed }); len(files) == all {
		return nil
	}
	return files
}

// survey samples the files among sources, until ctx ends.
func (in Inputs) survey(ctx context.Context, sources []*source) (files []*likeness) {
	buffer := make([]byte, 2*sampleSize)
	first := map[look]*likeness{}
	for _, s := range sources {
		if !s.isFile() || ctx.Err() != nil {
			continue
		}
		sample := in.sample(s, buffer)
		f := &likeness{source: s, extension: extension(s.name), look: look{s.size(), xxhash.Sum64(sample)}, weight: s.size()}
		if other := first[f.look]; other != nil {
			f.class, f.sketch = other.class, other.sketch
		} else {
			f.class, f.sketch, first[f.look] = classify(sample[:min(len(sample), sampleSize)]), sketchOf(sample), f
		}
		files = append(files, f)
	}
	return files
}

// relate numbers files and finds their parents. It returns those that are not
// absorbed as copies.
func (in Inputs) relate(ctx context.Context, files []*likeness, blockSize int64, unwraps bool) []*likeness {
	alike := map[look][]*likeness{}
	linked := map[fileID]*likeness{}
	for _, f := range files {
		if hasOtherNames(f.info) {
			id := identify(f.name, f.info)
			if first := linked[id]; first != nil {
				f.parent, f.same, f.weight = first, true, 0
				continue
			}
			linked[id] = f
		}
		alike[f.look] = append(alike[f.look], f)
	}
	// Identical files in one block are stored once by the codec. Only those that
	// do not fit need to be entries that are copies.
	buffer := make([]byte, copyBuffer)
	for _, f := range files {
		if set := alike[f.look]; len(set) > 1 && f == set[0] && f.bulk(unwraps) > blockSize/int64(len(set)) {
			in.findCopies(ctx, set, buffer)
		}
	}
	files = slices.DeleteFunc(files, func(f *likeness) bool { return f.absorbed })
	for i, f := range files {
		f.number = i
		switch {
		case f.parent != nil && f.parent.absorbed: // a hard link to a copy, whose original is never absorbed
			f.parent = alike[f.parent.look][0]
		case f.parent == nil && f.weight >= minCopy && alike[f.look][0] != f:
			f.parent, f.same = alike[f.look][0], true
		}
	}
	findVersions(files)
	// A tiny file is too like others to go by its content, and its name would cost
	// more than that if it were left behind by its folder.
	for i, f := range files {
		if i > 0 && f.size() < minCopy && !f.same {
			if f.parent, f.commonness = nil, 0; files[i-1].parent != nil {
				f.parent = files[i-1]
			}
		}
	}
	return files
}

func totalSize(sources []*source) (total int64) {
	for _, s := range sources {
		total += s.size()
	}
	return total
}

// sample reads the start and the end of a file. Only the order rests on it, so
// a failure is left for packing to report.
func (in Inputs) sample(s *source, buffer []byte) []byte {
	if s.size() == 0 {
		return nil
	}
	f, _, err := in.open(s)
	if err != nil {
		return nil
	}
	defer closeInput(f)
	if s.size() <= int64(len(buffer)) {
		n, _ := io.ReadFull(f, buffer[:s.size()])
		return buffer[:n]
	}
	n, _ := io.ReadFull(f, buffer[:sampleSize])
	more, _ := f.ReadAt(buffer[n:], s.size()-sampleSize)
	return buffer[:n+more]
}

// extension returns the type in a name, past the numbers of rotated logs.
func extension(name string) string {
	return strings.ToLower(path.Ext(strings.TrimRight(path.Base(name), ".0123456789")))
}

// isPlain reports whether eight bytes are all ASCII, from the tab on. That lets
// rare control characters pass, but binary data has enough of the lower ones.
func isPlain(word uint64) bool {
	const ones = 0x0101010101010101
	return (word|(word-'\t'*ones))&(0x80*ones) == 0
}

func classify(sample []byte) class {
	const firstWide = 0x2e80 // the scripts of East Asia, too large to tell by high bits
	var controls, invalid, others int
	var script class
	var lead int // by how many characters script is ahead, as in a majority vote
	for rest := sample; len(rest) > 0; {
		if len(rest) >= 8 && isPlain(binary.LittleEndian.Uint64(rest)) {
			rest = rest[8:]
			continue
		}
		r, n := utf8.DecodeRune(rest)
		rest = rest[n:]
		switch {
		case r < '\t' || r > '\r' && r < ' ' && r != 0x1b:
			controls++
		case r == utf8.RuneError:
			invalid++
		case r >= utf8.RuneSelf && text.ScriptOf(r) != text.LatinScript:
			others += n
			this := class(min(r, firstWide) >> 7)
			if lead == 0 {
				script = this
			}
			if this == script {
				lead++
			} else {
				lead--
			}
		}
	}
	switch {
	case controls*50 > len(sample):
		return classBinary
	case invalid*10 > len(sample):
		return classLegacy
	case others*4 > len(sample):
		return script
	}
	return classLatin
}
