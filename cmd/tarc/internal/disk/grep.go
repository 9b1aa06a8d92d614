package disk

import (
	"errors"
	"io"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/internal/search"
)

// Search runs q on the selected files. Their failures go to q.Done with the
// names of the archive and the entry. For a pipe, idle is called before each
// wait for input, and a line may have up to maxLine bytes.
func (a *Archive) Search(q tarc.Query, patterns []string, report Reporter, maxLine int64, idle func() error) error {
	done := q.Done
	q.Done = func(h *tarc.Header, matches int64, err error) error {
		if _, named := errors.AsType[*namedError](err); !named {
			err = Named(a.Name, Named(h.Name, err))
		}
		return done(h, matches, err)
	}
	if a.pipe != nil {
		return a.searchPipe(q, patterns, report, maxLine, idle)
	}
	keep, err := a.choose(Select(patterns))
	if err != nil {
		return err
	}
	if err := a.Reader.Ready(keep); err != nil {
		return Named(a.Name, err)
	}
	return a.Reader.Search(q, keep)
}

func (a *Archive) searchPipe(q tarc.Query, patterns []string, report Reporter, maxLine int64, idle func() error) error {
	pattern, err := search.Compile(q.Pattern, search.Syntax{Fixed: q.Fixed, IgnoreCase: q.IgnoreCase, Words: q.Words})
	if err != nil {
		return err
	}
	s := &search.Search{Pattern: pattern, Lines: q.Line != nil, Numbers: q.Numbers, Text: q.Text, MaxLine: maxLine}
	p := &pass{archive: a, selection: Select(patterns), report: report, stream: a.pipe}
	buffer := make([]byte, search.ReadSize)
	_, err = p.each(func(h *tarc.Header, content io.Reader) error {
		if h.Kind != tarc.File && h.Kind != tarc.HardLink {
			return nil
		}
		f := s.NewFile(func(number int64, text []byte) error { return q.Line(h, number, text) })
		err := f.Read(content, buffer, q.First, idle)
		if err != nil && !isLocal(err) && !errors.Is(err, search.ErrLongLine) {
			return err
		}
		if err := q.Done(h, f.Matches, err); err != nil {
			return err
		}
		return idle()
	})
	return err
}
