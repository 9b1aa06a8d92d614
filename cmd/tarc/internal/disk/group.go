package disk

import (
	"cmp"
	"context"
	"io"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"

	"github.com/tarc-project/tarc/internal/text"
)

const (
	// sampleSize is how much of a file is read to tell what it is like.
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
	copies    []*source
}

// group orders sources so that similar files share blocks: folders and links
// first, then files by class and extension, each followed by its copies, then
// streams. Within a group the order of the walk stays, since neighbours
// in a folder tend to be alike. What fits one block is left as it is.
func (in Inputs) group(ctx context.Context, sources []*source, blockSize int64) ([]*source, error) {
	if totalSize(sources) <= blockSize {
		return sources, nil
	}
	type fingerprint struct {
		size int64
		hash uint64
	}
	var ordered, last []*source
	var files []*likeness
	originals := map[fingerprint]*likeness{}
	buffer := make([]byte, 2*sampleSize)
	for _, s := range sources {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		switch {
		case s.isStream():
			last = append(last, s)
			continue
		case !s.isFile():
			ordered = append(ordered, s)
			continue
		}
		sample := in.sample(s, buffer)
		key := fingerprint{s.size(), xxhash.Sum64(sample)}
		if original := originals[key]; original != nil {
			original.copies = append(original.copies, s)
			original.together = int64(len(original.copies)+1) * key.size
			continue
		}
		file := &likeness{source: s, class: classify(sample[:min(len(sample), sampleSize)]), extension: extension(s.name)}
		files = append(files, file)
		if len(sample) >= minCopy {
			originals[key] = file
		}
	}
	slices.SortStableFunc(files, func(a, b *likeness) int {
		return cmp.Or(cmp.Compare(a.class, b.class), strings.Compare(a.extension, b.extension))
	})
	for _, file := range files {
		ordered = append(append(ordered, file.source), file.copies...)
	}
	return append(ordered, last...), nil
}

func totalSize(sources []*source) (total int64) {
	for _, s := range sources {
		total += s.size()
	}
	return total
}

// sample reads the start of a file and the start of its second half. Only the
// order rests on it, so a failure is left for packing to report.
func (in Inputs) sample(s *source, buffer []byte) []byte {
	if s.size() == 0 {
		return nil
	}
	f, _, err := in.open(s)
	if err != nil {
		return nil
	}
	defer closeInput(f)
	n, _ := io.ReadFull(f, buffer[:min(sampleSize, s.size())])
	if n == sampleSize {
		more, _ := f.ReadAt(buffer[n:], max(sampleSize, s.size()/2))
		n += more
	}
	return buffer[:n]
}

// extension returns the type in a name, past the numbers of rotated logs.
func extension(name string) string {
	return strings.ToLower(path.Ext(strings.TrimRight(path.Base(name), ".0123456789")))
}

func classify(sample []byte) class {
	const firstWide = 0x2e80 // the scripts of East Asia, too large to tell by high bits
	var controls, invalid, others int
	var script class
	var lead int // by how many characters script is ahead, as in a majority vote
	for rest := sample; len(rest) > 0; {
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
