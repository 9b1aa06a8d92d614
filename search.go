package tarc

import (
	"cmp"
	"context"
	"errors"
	"sort"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/search"
)

// A Query says what [Reader.Search] looks for, and where the results go.
type Query struct {
	// Pattern is a regular expression, or several on lines of their own. It is
	// tried on each line of a file, without the line feed. The syntax is that of
	// package regexp, with what docs/search.md takes from grep -E, such as \< and \>.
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
//
// A file that starts with a byte-order mark of UTF-16 is searched as text, and
// its lines are given in UTF-8. The lines that hard links will repeat are kept
// in a temporary file, once they take more than a small share of MaxMemory.
func (r *Reader) Search(q Query, keep func(*Entry) bool) error {
	pattern, err := search.Compile(q.Pattern, search.Syntax{Fixed: q.Fixed, IgnoreCase: q.IgnoreCase, Words: q.Words})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(r.ctx)
	defer cancel()
	s := &searcher{
		Query: q, ctx: ctx, links: map[*Entry]int{}, kept: map[*Entry]result{},
		journal: search.Journal{Memory: int(min(r.options.MaxMemory/16, maxJournalMemory))},
		search:  &search.Search{Pattern: pattern, Lines: q.Line != nil, Numbers: q.Numbers && q.Line != nil, Text: q.Text, MaxLine: r.options.MaxMemory / 4},
		queue:   newQueue[*blockSearch](ctx, r.options.Threads, r.options.MaxMemory),
	}
	defer s.journal.Clear()
	chosen := r.choose(keep)
	for _, e := range chosen {
		if e.File() != e {
			s.links[e.File()]++
		}
	}
	// A link comes after its file. So to take each file in its own place, even if
	// only its links are chosen, goes through the blocks once and in order.
	type step struct {
		entry *Entry
		shown bool
	}
	var steps []step
	for _, e := range r.Entries {
		shown := false
		if len(chosen) > 0 && chosen[0] == e {
			chosen, shown = chosen[1:], e.Kind == File || e.Kind == HardLink
		}
		if shown || s.links[e] > 0 {
			steps = append(steps, step{e, shown})
			s.plan(e)
		}
	}
	for _, step := range steps {
		if e := step.entry; e.File() != e {
			err = s.link(e)
		} else {
			err = s.file(e, step.shown)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// maxJournalMemory holds the matches of all but the widest searches.
const maxJournalMemory = 16 << 20

// A searcher goes through files in order, and searches the blocks ahead of it.
type searcher struct {
	Query
	ctx    context.Context
	search *search.Search

	planned []*blockSearch // not yet queued
	queue   *queue[*blockSearch]
	current *blockSearch
	passed  *Entry // the last file whose search is over, so that blocks with no more than its rest are not needed

	links   map[*Entry]int    // of each file, the chosen ones that are still to come
	kept    map[*Entry]result // of the files that those will repeat
	journal search.Journal
}

// A result is what came of the search of a file.
type result struct {
	start, end int64 // of its lines in the journal
	matches    int64
	failure    error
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

	// Findings mean nothing in UTF-16, and a worker cannot know whether a piece
	// goes on with such a file. So it keeps the content where that may be so.
	content []byte // nil if a shortcut was taken
	marked  bool   // the piece starts a file that may be UTF-16
}

// plan adds a file's pieces to the searches.
func (s *searcher) plan(file *Entry) {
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

// file searches a file, reports on it if it is shown, and keeps the result for
// its links.
func (s *searcher) file(e *Entry, shown bool) error {
	linked, start := s.links[e] > 0, s.journal.End()
	var unkept error
	lines := s.search.NewFile(func(number int64, text []byte) error {
		if linked {
			unkept = s.journal.Add(number, text)
		}
		if !shown {
			return nil
		}
		return s.Line(&e.Header, number, text)
	})
	failure, err := s.read(e, lines)
	if err != nil {
		return err
	}
	if linked {
		s.kept[e] = result{start, s.journal.End(), lines.Matches, cmp.Or(failure, unkept)}
	}
	if !shown {
		return nil
	}
	return s.done(e, lines.Matches, failure)
}

// link reports on a hard link what was kept of its file.
func (s *searcher) link(e *Entry) error {
	file := e.File()
	kept := s.kept[file]
	if err := s.journal.Replay(kept.start, kept.end, func(number int64, text []byte) error { return s.Line(&e.Header, number, text) }); err != nil {
		return err
	}
	if s.links[file]--; s.links[file] == 0 {
		delete(s.kept, file)
	}
	if len(s.kept) == 0 {
		s.journal.Clear()
	}
	return s.done(e, kept.matches, kept.failure)
}

func (s *searcher) done(e *Entry, matches int64, failure error) error {
	if err := s.ctx.Err(); err != nil || s.Done == nil {
		return cmp.Or(err, failure)
	}
	return s.Done(&e.Header, matches, failure)
}

// read gives a file's pieces to lines. A failure ends the search of this file,
// and an error the whole search.
func (s *searcher) read(file *Entry, lines *search.File) (failure, err error) {
	enough := func() bool { return s.First && lines.Matches > 0 }
	for i := 0; i < len(file.places) && failure == nil && !enough(); i++ {
		p := file.places[i]
		f, err := s.reach(p)
		if err != nil {
			return nil, err
		}
		if f.marked || lines.NeedsBytes() {
			if f.content == nil && f.err == nil {
				f.content, f.err = p.load()
			}
			err = lines.Write(f.content)
		} else {
			err = lines.Add(f.Findings)
		}
		if err != nil && !errors.Is(err, search.ErrLongLine) {
			return nil, err
		}
		failure = cmp.Or(err, f.err)
	}
	if len(file.places) > 0 {
		s.passed = file
	}
	if enough() {
		return nil, nil
	}
	if failure = cmp.Or(failure, file.err); failure != nil {
		return failure, nil
	}
	if err = lines.Close(); errors.Is(err, search.ErrLongLine) {
		return err, nil
	}
	return nil, err
}

// reach returns the finding of a planned piece, passing over those before it.
func (s *searcher) reach(p place) (_ finding, err error) {
	for {
		for b := s.current; b != nil && len(b.places) > 0; {
			next, f := b.places[0], b.findings[0]
			b.findings[0] = finding{}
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
		piece, f := p.piece(), &b.findings[i]
		var text []byte
		if short == nil {
			text, f.err = p.cut(content, err)
		} else if text = short[sort.SearchInts(whole.Cuts, piece.Start+1)]; len(text) == 0 {
			f.Findings = search.Skipped(piece.Lines)
			continue
		}
		if f.marked = piece.Offset == 0 && search.MayBeUTF16(text); !f.marked {
			f.Findings = s.Find(text, piece.Offset)
		}
		if short == nil && (f.marked || piece.Offset > 0) {
			f.content = text
		}
	}
	return b
}

// abridge takes the codec's shortcut. It returns nil if there is none.
func (b *Block) abridge(ctx context.Context, whole *search.Block) (_ search.Abridged, err error) {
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
	defer fault.Guard(&err)
	request := &search.Request{Block: whole}
	if err := codecs.Decode(search.WithRequest(ctx, request), nil, payload, b.Method, dictionary); err != nil {
		return nil, err
	}
	return request.Result, nil
}
