package tarc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sort"

	"github.com/tarc-project/tarc/internal/block"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/search"
)

// A Query says what [Reader.Search] looks for, and where the results go.
type Query struct {
	// Pattern is a regular expression as in package regexp, or several on lines
	// of their own. It is tried on each line of a file, without the line feed.
	Pattern    string
	Fixed      bool // Pattern is plain text
	IgnoreCase bool
	Words      bool // a match must not touch a letter, a digit or an underscore
	Numbers    bool // Line is given line numbers, from 1, in place of 0
	First      bool // the search of a file may end once a line has matched

	// Text makes a NUL a character like any other. Without it, as in GNU grep,
	// a NUL ends a line and makes the file binary: matches from shortly before
	// it on are counted, but not given to Line.
	Text bool

	// Line, unless it is nil, is called for each matching line. The text is
	// valid until it returns.
	Line func(h *Header, number int64, text []byte) error
	// Done, unless it is nil, is called after each file with its number of
	// matching lines, and with the damage or limit that ended its search early,
	// if any. Without Done such an error ends the whole search.
	Done func(h *Header, matches int64, err error) error
}

// Search finds the lines that match q in the files and hard links that keep
// chooses, or in all of them if keep is nil. It searches blocks in parallel,
// and decodes no more of each than its dictionary makes necessary. Results come
// in the order of the archive, on the caller's goroutine. An error from q.Line
// or q.Done ends the search and is returned.
func (r *Reader) Search(q Query, keep func(*Entry) bool) error {
	pattern, err := search.Compile(q.Pattern, search.Syntax{Fixed: q.Fixed, IgnoreCase: q.IgnoreCase, Words: q.Words})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(r.ctx)
	defer cancel()
	s := &searcher{
		Query: q, ctx: ctx, uses: map[*Entry]int{}, kept: map[*Entry][]finding{},
		search: &search.Search{Pattern: pattern, Lines: q.Line != nil, Numbers: q.Numbers && q.Line != nil, Text: q.Text, MaxLine: r.options.MaxMemory / 4},
		queue:  block.NewQueue[*blockSearch](ctx, r.options.Threads, r.options.MaxMemory),
	}
	var files []*Entry
	for _, e := range r.choose(keep) {
		if e.Kind == File || e.Kind == HardLink {
			files = append(files, e)
			s.plan(e.File())
		}
	}
	for _, e := range files {
		if err := s.file(e); err != nil {
			return err
		}
	}
	return nil
}

// A searcher goes through files in order, and searches the blocks ahead of it.
type searcher struct {
	Query
	ctx    context.Context
	search *search.Search

	planned []*blockSearch // not yet queued
	queue   *block.Queue[*blockSearch]
	current *blockSearch
	passed  *Entry // the last file whose search is over, so that blocks with no more than its rest are not needed

	uses map[*Entry]int       // of each file, by names still to come
	kept map[*Entry][]finding // of the files that hard links will repeat
}

// A blockSearch is the search of some of a block's pieces, in order.
type blockSearch struct {
	block    *Block
	places   []place
	open     bool // one of them starts or ends within a line
	findings []finding
}

// A finding is what the sound part of a piece holds, and why that is not all.
type finding struct {
	search.Findings
	err error
}

// plan adds a file's pieces to the searches, unless it has been planned before.
func (s *searcher) plan(file *Entry) {
	if s.uses[file]++; s.uses[file] > 1 {
		return
	}
	startsLine := true
	for _, p := range file.places {
		n := len(s.planned)
		if n == 0 || s.planned[n-1].block != p.block {
			s.planned, n = append(s.planned, &blockSearch{block: p.block}), n+1
		}
		b, piece := s.planned[n-1], p.piece()
		b.places = append(b.places, p)
		b.open = b.open || !startsLine || piece.More && !piece.EndsLine
		startsLine = piece.EndsLine
	}
}

// file reports on one name.
func (s *searcher) file(e *Entry) error {
	file := e.File()
	findings, repeat := s.kept[file]
	if s.uses[file]--; s.uses[file] == 0 {
		delete(s.kept, file)
	}
	lines := s.search.NewFile(func(number int64, text []byte) error { return s.Line(&e.Header, number, text) })
	var failure error
	enough := func() bool { return s.First && lines.Matches > 0 }
	for i := 0; i < len(file.places) && failure == nil && !enough(); i++ {
		var f finding
		var err error
		if repeat {
			f = findings[i]
		} else if f, err = s.reach(file.places[i]); err != nil {
			return err
		} else if s.uses[file] > 0 {
			s.kept[file] = append(s.kept[file], f)
		}
		if err = lines.Add(f.Findings); err != nil && !errors.Is(err, search.ErrLongLine) {
			return err
		}
		failure = cmp.Or(err, f.err)
	}
	if !repeat && len(file.places) > 0 {
		s.passed = file
	}
	if enough() {
		failure = nil
	} else if failure = cmp.Or(failure, file.err); failure == nil {
		if err := lines.Close(); err != nil {
			return err
		}
	}
	if err := s.ctx.Err(); err != nil || s.Done == nil {
		return cmp.Or(err, failure)
	}
	return s.Done(&e.Header, lines.Matches, failure)
}

// reach returns the finding of a planned piece, passing over those before it.
func (s *searcher) reach(p place) (_ finding, err error) {
	for {
		for b := s.current; b != nil && len(b.places) > 0; {
			next, f := b.places[0], b.findings[0]
			if b.places, b.findings = b.places[1:], b.findings[1:]; next == p {
				return f, nil
			}
		}
		for len(s.planned) > 0 && s.queue.HasRoom(s.planned[0].block.Memory()) {
			b := s.planned[0]
			s.planned[0], s.planned = nil, s.planned[1:]
			if b.places[len(b.places)-1].piece().Entry == s.passed {
				continue
			}
			if err := s.queue.Add(b.block.Memory(), func() (*blockSearch, error) { return b.run(s.ctx, s.search), nil }); err != nil {
				return finding{}, err
			}
		}
		if s.current, err = s.queue.Take(); err != nil {
			return finding{}, err
		}
	}
}

func (b *blockSearch) run(ctx context.Context, s *search.Search) *blockSearch {
	whole := &search.Block{Search: s, Size: b.block.Size, Open: b.open}
	for _, p := range b.block.Pieces {
		if p.Start > 0 && p.Size > 0 {
			whole.Cuts = append(whole.Cuts, p.Start)
		}
	}
	short, err := b.block.abridge(ctx, whole)
	var content []byte
	if short == nil && err == nil {
		content, err = b.block.Decode(ctx)
	}
	b.findings = make([]finding, len(b.places))
	for i, p := range b.places {
		piece := p.piece()
		if short == nil {
			text, err := p.cut(content, err)
			b.findings[i] = finding{s.Find(text, piece.Offset), err}
		} else if text := short[sort.SearchInts(whole.Cuts, piece.Start+1)]; len(text) > 0 {
			b.findings[i].Findings = s.Find(text, piece.Offset)
		} else {
			b.findings[i].Findings = search.Skipped(piece.Lines)
		}
	}
	return b
}

// abridge takes the codec's shortcut. It returns nil if there is none.
func (b *Block) abridge(ctx context.Context, whole *search.Block) (short search.Abridged, err error) {
	if !whole.Selective() {
		return nil, nil
	}
	if _, err := b.admit(); err != nil {
		return nil, err
	}
	memory := b.reader.memory
	if err := memory.Acquire(ctx, b.Memory()); err != nil {
		return nil, err
	}
	defer memory.Release(b.Memory())
	payload, dictionary, err := b.Raw()
	if payload == nil || err != nil {
		return nil, err
	}
	defer func() { // as in block.Unpacker
		if cause := recover(); cause != nil {
			short, err = nil, fault.Corrupt(fmt.Sprintf("the decoder failed: %v", cause))
		}
	}()
	return search.AbridgePayload(ctx, whole, b.chunks[0].method, payload, dictionary)
}
