package unwrap

import (
	"github.com/tarc-project/tarc/internal/deflate"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/fields"
)

var (
	errTable  = fault.Corrupt("the table of the block's wrappers is not valid")
	errRecipe = fault.Corrupt("the recipe of a wrapper is not valid")
)

// A Wrapping is what it takes to make a block from its flat form.
type Wrapping struct {
	Size         int // of the block
	Plain, Aside int // the two stretches that the flat block has
	Table        []byte
	Recipe       []byte // for all DEFLATE streams
}

// A piece is a row of the table. If it is a wrapper, the pieces of its content follow.
type piece struct {
	kind     Kind
	size     int
	distance int    // of a copy
	content  int    // the size of a wrapper's
	window   int    // of DEFLATE
	recipe   []byte // of the other wrappers
}

// readPiece reads a piece that starts at an offset in total bytes.
func readPiece(r *fields.Reader, at, total int) (p piece) {
	p.kind, p.size = Kind(r.Known("wrapper", int(Quoted))), r.Int(total-at)
	if p.size == 0 {
		p.size = total - at
	}
	switch p.kind {
	case copied:
		p.distance = r.Int(at)
		r.Require(p.distance >= p.size)
	case Deflate:
		p.content, p.window = r.Int(maxHeld), r.Int(deflate.WindowSize)
	case Base64, Quoted:
		p.content, p.recipe = r.Int(p.size), r.Bytes(r.Uint(maxHeld))
	}
	return p
}

// allPlain takes the next piece if it is plain and all of a wrapper's content,
// which then need not be copied.
func allPlain(r *fields.Reader) bool {
	const row = "\x00\x00"
	if !hasPrefix(r.Rest, row) {
		return false
	}
	r.Bytes(uint64(len(row)))
	return true
}

// A Tally counts the wrappers of one kind.
type Tally struct {
	Count         int
	Size, Content int64
}

// A Survey is what a table says as a whole.
type Survey struct {
	Wrappers [Quoted + 1]Tally // by kind
	Copied   int64             // bytes
	Memory   int64             // what Wrap takes beside its arguments and the Wrapping
}

// Survey checks the table, and sums it up.
func (w *Wrapping) Survey() (Survey, error) {
	s := surveyor{r: fields.NewReader(w.Table, errTable), room: int64(Limit(w.Size))}
	s.Memory = s.pieces(w.Size, 0)
	s.r.Require(len(s.r.Rest) == 0 && s.taken == [2]int64{plain: int64(w.Plain), aside: int64(w.Aside)})
	if s.Wrappers[Deflate].Count > 0 {
		s.Memory += deflate.Memory
	} else {
		s.r.Require(len(w.Recipe) == 0)
	}
	return s.Survey, s.r.Err()
}

type surveyor struct {
	Survey
	r     fields.Reader
	taken [2]int64 // of the plain bytes, and of those aside
	room  int64    // what is left of the Limit
}

// pieces goes through those that make total bytes inside depth wrappers, and
// returns the memory that they take.
func (s *surveyor) pieces(total, depth int) (memory int64) {
	for at := 0; at < total && s.r.Err() == nil; {
		p := readPiece(&s.r, at, total)
		switch at += p.size; p.kind {
		case plain, aside:
			s.taken[p.kind] += int64(p.size)
		case copied:
			s.Copied += int64(p.size)
		default:
			memory = max(memory, s.wrapper(p, depth))
		}
	}
	return memory
}

func (s *surveyor) wrapper(p piece, depth int) (memory int64) {
	s.room -= int64(p.content) + int64(p.window)
	if !s.r.Require(depth < MaxDepth && p.content > 0 && s.room >= 0) {
		return 0
	}
	t := &s.Wrappers[p.kind]
	t.Count, t.Size, t.Content = t.Count+1, t.Size+int64(p.size), t.Content+int64(p.content)
	if p.kind != Base64 { // DEFLATE is made in a buffer, and so are the escapes
		memory = int64(p.size) + 1
	}
	if s.taken[plain] += int64(p.window); allPlain(&s.r) {
		s.taken[plain] += int64(p.content)
		return memory
	}
	return int64(p.content) + max(memory, s.pieces(p.content, depth+1))
}
