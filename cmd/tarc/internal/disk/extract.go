package disk

import (
	"errors"
	"io"
	"path/filepath"
	"syscall"

	"github.com/tarc-project/tarc"
)

// Extract unpacks the selected entries into dir. What is there already is kept,
// unless force is set.
func (a *Archive) Extract(patterns []string, dir string, force bool, report Reporter) (Totals, error) {
	p, err := a.start(patterns, report)
	if err != nil {
		return Totals{}, err
	}
	defer p.close()
	t, err := openTree(within(dir, "."))
	if err != nil {
		return Totals{}, Named(dir, err)
	}
	defer t.close()
	onDisk := func(name string, err error) error {
		if dir != "" {
			name = filepath.Clean(dir) + string(filepath.Separator) + filepath.FromSlash(name)
		}
		return Named(name, err)
	}
	r := newRestorer(t, force)
	defer r.finishFolders(func(name string, err error) { report.Fail(onDisk(name, err)) })
	return p.each(func(h *tarc.Header, content io.Reader) error {
		err := r.restore(h, content)
		_, isNamed := errors.AsType[*namedError](err)
		_, isKept := errors.AsType[keptError](err)
		switch {
		case err == nil || isNamed:
			return err
		case errors.Is(err, syscall.ENOSPC): // the rest would fail too
			return onDisk(h.Name, err)
		case isKept:
			report.Skip(onDisk(h.Name, err))
		case errors.Is(err, tarc.ErrUnsafePath):
			report.Fail(Named(a.Name, Named(h.Name, err)))
		default:
			report.Fail(onDisk(h.Name, err))
		}
		return errPassed
	})
}

// WriteContents writes the content of each selected file to w. It stops at
// damage, since nothing in its output could mark a gap.
func (a *Archive) WriteContents(w io.Writer, patterns []string, report Reporter) (Totals, error) {
	return a.copyAll(w, patterns, true, report)
}

// Check decodes the selected entries, and reports each that is damaged.
func (a *Archive) Check(patterns []string, report Reporter) (Totals, error) {
	return a.copyAll(io.Discard, patterns, false, report)
}

func (a *Archive) copyAll(w io.Writer, patterns []string, strict bool, report Reporter) (Totals, error) {
	p, err := a.start(patterns, report)
	if err != nil {
		return Totals{}, err
	}
	defer p.close()
	p.strict = strict
	buffer := make([]byte, copyBuffer)
	return p.each(func(_ *tarc.Header, content io.Reader) error {
		_, err := copyThrough(w, content, buffer)
		return err
	})
}
