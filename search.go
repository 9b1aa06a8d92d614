package tarc

import (
	"cmp"
	"context"
	"errors"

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
	job, err := r.jobFor(q)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(r.ctx)
	defer cancel()
	s := &searcher{
		job: job, ctx: ctx, links: map[*Entry]int{}, kept: map[*Entry]result{},
		journal: search.Journal{Memory: int(min(r.options.MaxMemory/16, maxJournalMemory))},
		queue:   newQueue[*blockSearch](ctx, r.options.Threads, r.options.MaxMemory),
	}
	defer s.journal.Clear()
	chosen := r.choose(keep)
	for _, e := range chosen {
		if e.holder() != e {
			s.links[e.holder()]++
		}
	}
	// A link, like a copy, comes after its file. So to take each file in its own
	// place, even if only its links are chosen, goes through the blocks once and
	// in order.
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
		if e := step.entry; e.holder() != e {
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

// jobFor returns what q asks for, unless the command has asked for more.
func (r *Reader) jobFor(q Query) (*search.Job[*Header], error) {
	if job := search.JobIn[*Header](r.ctx); job != nil {
		return job, nil
	}
	pattern, err := search.Compile(q.Pattern, search.Syntax{Fixed: q.Fixed, IgnoreCase: q.IgnoreCase, Words: q.Words})
	if err != nil {
		return nil, err
	}
	return &search.Job[*Header]{
		Search: &search.Search{
			Pattern: pattern, Lines: q.Line != nil, Numbers: q.Numbers && q.Line != nil,
			Text: q.Text, First: q.First, MaxLine: r.options.MaxMemory / 4,
		},
		Line: func(h *Header, l search.Line) error { return q.Line(h, l.Number, l.Text) },
		Done: q.Done,
	}, nil
}

// maxJournalMemory holds the matches of all but the widest searches.
const maxJournalMemory = 16 << 20

// A searcher goes through files in order, and searches the blocks ahead of it.
type searcher struct {
	job *search.Job[*Header]
	ctx context.Context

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
	lines := s.job.NewFile(func(l search.Line) error {
		if linked {
			unkept = s.journal.Add(l)
		}
		if !shown {
			return nil
		}
		return s.job.Line(&e.Header, l)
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

// link reports on a hard link or a copy what was kept of its file.
func (s *searcher) link(e *Entry) error {
	file := e.holder()
	kept := s.kept[file]
	if err := s.journal.Replay(kept.start, kept.end, func(l search.Line) error { return s.job.Line(&e.Header, l) }); err != nil {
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
	if err := s.ctx.Err(); err != nil || s.job.Done == nil {
		return cmp.Or(err, failure)
	}
	return s.job.Done(&e.Header, matches, failure)
}

// read gives a file's pieces to lines. A failure ends the search of this file,
// and an error the whole search.
func (s *searcher) read(file *Entry, lines *search.File) (failure, err error) {
	var skipped []place // not yet given to lines, since a later line may have context in them
	for i := 0; i < len(file.places) && failure == nil && !lines.Enough(); i++ {
		p := file.places[i]
		f, err := s.reach(p)
		switch {
		case err != nil:
			return nil, err
		case f.marked || lines.NeedsBytes():
			if f.content == nil && f.err == nil {
				f.content, f.err = p.load()
			}
			err = lines.Write(f.content)
		case f.skipped && lines.Trails():
			f = findIn(p, s.job.Search)
			err = lines.Add(f.Findings)
		case f.skipped:
			skipped = append(skipped, p)
		default:
			if failure, err = s.catchUp(lines, skipped, f); failure == nil && err == nil {
				skipped, err = nil, lines.Add(f.Findings)
			}
		}
		if err != nil && !errors.Is(err, search.ErrLongLine) {
			return nil, err
		}
		failure = cmp.Or(failure, err, f.err)
	}
	if len(file.places) > 0 {
		s.passed = file
	}
	if lines.Enough() {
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

// catchUp gives lines the pieces that were skipped before next, and decodes as
// many of them after all as may hold context.
func (s *searcher) catchUp(lines *search.File, skipped []place, next finding) (failure, err error) {
	if len(skipped) == 0 {
		return nil, nil
	}
	from := len(skipped)
	for lacks := s.job.Lacks(next.Findings); lacks > 0 && from > 0; from-- {
		lacks -= int64(skipped[from-1].piece().Lines)
	}
	for i, p := range skipped {
		f := finding{Findings: search.Skipped(p.piece().Lines)}
		if i >= from {
			f = findIn(p, s.job.Search)
		}
		if err := lines.Add(f.Findings); err != nil || f.err != nil {
			return f.err, err
		}
	}
	return nil, nil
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
			if err := s.queue.Add(b.block.Memory(), func() (*blockSearch, error) { return b.run(s.ctx, s.job.Search), nil }); err != nil {
				return finding{}, err
			}
		}
		if s.current, err = s.queue.Take(); err != nil {
			return finding{}, err
		}
	}
}
