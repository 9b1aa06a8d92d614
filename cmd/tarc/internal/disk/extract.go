package disk

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"syscall"

	"github.com/tarc-project/tarc"
)

// Extract unpacks the selected entries into dir. What was there already is kept,
// unless force is set. Of several entries with one name the last wins.
func (a *Archive) Extract(patterns []string, dir string, force bool, report Reporter) (Totals, error) {
	p, err := a.start(patterns, report, withoutReplacedFolders)
	if err != nil {
		return Totals{}, err
	}
	defer p.close()
	t, err := openTree(within(dir, "."))
	if err != nil {
		return Totals{}, Named(dir, err)
	}
	defer t.close()
	r := newRestorer(t, dir, force, a.info, report)
	defer r.finish()
	p.relink = r.relink
	return p.each(func(h *tarc.Header, content io.Reader) error {
		// A Reader has counted its names already.
		if a.pipe != nil && r.memory > max(a.memory, minNameMemory) {
			return Named(a.Name, fmt.Errorf("the list of entries: %w", &tarc.MemoryError{Need: r.memory, Limit: a.memory}))
		}
		err := r.restore(h, content)
		_, isNamed := errors.AsType[*namedError](err)
		_, isKept := errors.AsType[keptError](err)
		switch {
		case err == nil || isNamed:
			return err
		case errors.Is(err, syscall.ENOSPC): // the rest would fail too
			return r.named(h.Name, err)
		case isKept:
			r.keep(h.Name, err)
		case errors.Is(err, tarc.ErrUnsafePath):
			report.Fail(Named(a.Name, Named(h.Name, err)))
		default:
			report.Fail(r.named(h.Name, err))
		}
		return errPassed
	})
}

// withoutReplacedFolders leaves out the entries of a folder that a later file or
// link replaces. If that link is on disk already, they would go through it.
func withoutReplacedFolders(entries []*tarc.Entry, keep choice) choice {
	later, dropped := map[string]bool{}, map[*tarc.Entry]bool{}
	longest := 0 // of those names; a longer one need not be hashed
	for _, e := range slices.Backward(entries) {
		for folder := range folders(e.Name[:min(len(e.Name), longest+1)]) {
			if later[folder] {
				dropped[e] = checkName(e.Name, runtime.GOOS) == nil // an unsafe one is reported
				break
			}
		}
		if e.Kind != tarc.Folder && keep(e) {
			later[e.Name], longest = true, max(longest, len(e.Name))
		}
	}
	return func(e *tarc.Entry) bool { return keep(e) && !dropped[e] }
}

// WriteContents writes the content of each selected file to w, in order, whether
// or not its name comes again. It stops at damage, since nothing in its output
// could mark a gap.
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
