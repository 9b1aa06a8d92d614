// Package split cuts a block into parts that are each of one kind, so that
// files do not spoil each other's statistics, and puts the block together again.
//
// Cutting takes four steps. Entries, and the members of tar streams in them,
// become pieces. A piece that repeats an earlier one becomes a copy. The rest
// are classed by kind, encoding and script. Last, the pieces of each class are
// normalised and joined into a part.
package split

import (
	"bytes"

	"github.com/cespare/xxhash/v2"

	"github.com/tarc-project/tarc/internal/text"
)

// A Part is all of a block's data of one class, text being normalised.
type Part struct {
	Class
	Data []byte
}

// A piece is a range of the block: of one class, or a copy.
type piece struct {
	start, end int
	class      Class
	swapsEnds  bool // its lines end in CRLF
	distance   int  // if not 0, it repeats what lies this far back
}

const (
	minPiece = 64  // a shorter entry is not worth a span, and joins its neighbour
	minCopy  = 128 // a shorter file costs less to code again than to cut out
)

type cutter struct {
	Options
	src    []byte
	pieces []piece
	seen   map[uint64]int // where the latest file with each hash starts
}

// Options say how much work Cut does.
type Options struct {
	KeepEnds   bool // normalise only UTF-16, and leave the line ends of other text
	Repeats    bool // cut out long repeats even where they are few
	MinFigures int  // a smaller log or table stays with other Latin text
	WholeFiles bool // give each file one kind
}

// Cut divides src, whose entries start at the ascending offsets in cuts. The
// parts may share memory with src.
func Cut(src []byte, cuts []int, o Options) (Map, []Part) {
	c := cutter{Options: o, src: src, seen: map[uint64]int{}}
	start := 0
	for _, cut := range cuts {
		if cut-start >= minPiece && cut <= len(src)-minPiece {
			c.entry(start, cut, 0)
			start = cut
		}
	}
	c.entry(start, len(src), 0)
	c.foldSmallClasses()
	c.cutRepeats()
	m, parts := c.gather()
	if len(m) > maxSpans(len(src)) {
		return Whole(len(src)), []Part{{Class{Kind: Binary}, src}}
	}
	return m, parts
}

// entry adds the pieces of one file, found inside depth tar streams.
func (c *cutter) entry(start, end, depth int) {
	if start == end || c.duplicate(start, end) {
		return
	}
	if depth < maxTarDepth {
		start = c.tar(start, end, depth)
	}
	c.classify(start, end)
}

// duplicate adds a copy if the same file came earlier.
func (c *cutter) duplicate(start, end int) bool {
	file := c.src[start:end]
	if len(file) < minCopy || len(file) == len(c.src) {
		return false
	}
	hash := xxhash.Sum64(file)
	// From the latest, neighbours that are copies of neighbours have one distance.
	latest, ok := c.seen[hash]
	c.seen[hash] = start
	if !ok || latest+len(file) > start || !bytes.HasPrefix(c.src[latest:], file) {
		return false
	}
	c.add(piece{start: start, end: end, distance: start - latest})
	return true
}

func (c *cutter) add(p piece) {
	if p.start < p.end {
		c.pieces = append(c.pieces, p)
	}
}

// joins reports whether q, which follows p, can share its span.
func (p piece) joins(q piece) bool {
	if p.distance != 0 || q.distance != 0 {
		return p.distance == q.distance && q.end-p.start <= p.distance
	}
	aligned := !isUTF16(p.class.Encoding) || (p.end-p.start)%2 == 0
	return p.class == q.class && p.swapsEnds == q.swapsEnds && aligned
}

// gather turns the pieces into spans and parts.
func (c *cutter) gather() (Map, []Part) {
	var (
		m      Map
		parts  []Part
		chunks [][][]byte // of each part
		index  = map[Class]int{}
	)
	for i := 0; i < len(c.pieces); {
		p := c.pieces[i]
		for i++; i < len(c.pieces) && p.joins(c.pieces[i]); i++ {
			p.end = c.pieces[i].end
		}
		s := span{size: p.end - p.start, distance: p.distance}
		if s.lines = p.distance != 0 && wholeLines(c.src, p.start, p.end, p.distance); p.distance == 0 {
			data, class := c.src[p.start:p.end], p.class
			if class.Kind == Text && (!c.KeepEnds || isUTF16(class.Encoding)) {
				data, class.Encoding, s.form = text.Normalise(data, class.Encoding)
			}
			if _, ok := index[class]; !ok {
				index[class] = len(parts)
				parts, chunks = append(parts, Part{Class: class}), append(chunks, nil)
			}
			s.part, s.stored = index[class], len(data)
			chunks[s.part] = append(chunks[s.part], data)
		}
		m = append(m, s)
	}
	for i, list := range chunks {
		if parts[i].Data = list[0]; len(list) > 1 {
			parts[i].Data = bytes.Join(list, nil)
		}
	}
	return m, parts
}
