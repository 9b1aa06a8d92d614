package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/internal/search"
)

// A Search goes through the files of one archive after another.
type Search struct {
	*search.Search
	Include Inclusions
	Gunzip  bool // a gzip file stands for its text

	Line func(h *tarc.Header, l search.Line) error
	// Done is called after each file. Its failure names the archive and the entry.
	Done func(h *tarc.Header, selected int64, failure error) error
	// Idle is called before each wait for input from a pipe.
	Idle func() error
	// Missing, unless it is nil, is called in place of failing when a pattern
	// selects nothing. What the others select is then searched.
	Missing func()

	archive *Archive // the one being searched
}

// Attach returns the context in which the archives of s must be opened.
func (s *Search) Attach(ctx context.Context) context.Context {
	return search.WithJob(ctx, &search.Job[*tarc.Header]{Search: s.Search, Line: s.Line, Done: s.done})
}

func (s *Search) done(h *tarc.Header, selected int64, err error) error {
	if _, named := errors.AsType[*namedError](err); !named {
		err = Named(s.archive.Name, Named(h.Name, err))
	}
	return s.Done(h, selected, err)
}

// Search runs s on the selected files.
func (a *Archive) Search(s *Search, patterns []string, report Reporter) error {
	s.archive = a
	selection := Select(patterns)
	if a.pipe != nil {
		return a.searchPipe(s, selection, report)
	}
	chosen, err := a.choose(selection)
	if err != nil && s.Missing != nil {
		s.Missing()
		var found []string
		for _, p := range selection.patterns {
			if p.matched {
				found = append(found, p.given)
			}
		}
		if found == nil {
			return nil
		}
		chosen, err = a.choose(Select(found))
	}
	if err != nil {
		return err
	}
	keep := func(e *tarc.Entry) bool { return chosen(e) && s.Include.match(e.Name) }
	if err := a.Reader.Ready(keep); err != nil {
		return Named(a.Name, err)
	}
	if s.Gunzip { // a stream can be read only from its start
		p := &pass{archive: a, selection: Select(nil), report: report, stream: a.Reader.Stream(keep)}
		defer p.close()
		_, err := s.readEach(p)
		return err
	}
	return a.Reader.Search(tarc.Query{}, keep) // its context has the job
}

func (a *Archive) searchPipe(s *Search, selection *Selection, report Reporter) error {
	stopped, err := s.readEach(&pass{archive: a, selection: selection, report: report, stream: a.pipe})
	if s.Missing != nil && selection.Err() != nil && !stopped {
		if _, end := a.pipe.Next(); end == io.EOF { //nolint:errorlint // damage may wrap it
			s.Missing() // the pipe was read to its end, so err is of the patterns
			return nil
		}
	}
	return err
}

// readEach searches the files of a pass, and reports whether one of them ended it.
func (s *Search) readEach(p *pass) (stopped bool, err error) {
	buffer := make([]byte, search.ReadSize)
	var unzipper gunzipper
	_, err = p.each(func(h *tarc.Header, content io.Reader) error {
		if h.Kind != tarc.File && h.Kind != tarc.HardLink || !s.Include.match(h.Name) {
			return nil
		}
		if s.Gunzip {
			content = unzipper.reset(content)
		}
		err := s.read(h, content, buffer)
		stopped = err != nil
		return err
	})
	return stopped, err
}

// read searches a file as it comes.
func (s *Search) read(h *tarc.Header, content io.Reader, buffer []byte) error {
	f := s.NewFile(func(l search.Line) error { return s.Line(h, l) })
	err := f.Read(content, buffer, s.Idle)
	if err != nil && !isLocal(err) && !errors.Is(err, errGzip) && !errors.Is(err, search.ErrLongLine) {
		return err
	}
	if err := s.done(h, f.Matches, err); err != nil {
		return err
	}
	return s.Idle()
}

// Inclusions are the globs of --include. With none, every file is included.
type Inclusions struct{ names, paths Exclusions }

// Include checks globs. One without a slash matches the last part of a file's
// name, as in grep, and any other as it would for Exclude.
func Include(patterns []string) (Inclusions, error) {
	var in Inclusions
	for _, given := range patterns {
		one, err := Exclude([]string{given})
		if err != nil {
			return in, fmt.Errorf("--include %q is not a valid glob", given)
		}
		if strings.Contains(given, "/") {
			in.paths.globs = append(in.paths.globs, one.globs...)
		} else {
			in.names.globs = append(in.names.globs, one.globs...)
		}
	}
	return in, nil
}

func (in Inclusions) match(name string) bool {
	return in.names.globs == nil && in.paths.globs == nil || in.names.match(path.Base(name), false) || in.paths.match(name, false)
}
