package disk

import (
	"io/fs"
	"os"
	"slices"

	"github.com/tarc-project/tarc"
)

// compare marks the sources that old has as they are, and returns the entries
// that have no source.
func (w *walker) compare(old *tarc.Reader) (unfound []*tarc.Entry) {
	for _, e := range old.Entries { // the last of a name counts
		if s := w.byName[e.Name]; s != nil {
			s.unchanged = w.isUnchanged(s, e)
		} else {
			unfound = append(unfound, e)
		}
	}
	return unfound
}

// gone returns the names that the walk would have found, were they still on
// disk. Of what it passed by, or could not look into, nothing is known.
func (w *walker) gone(unfound []*tarc.Entry) (names []string) {
	for _, e := range unfound {
		if isWithin(w.roots, e.Name) && !isWithin(w.passed, e.Name) &&
			!w.Exclude.match(e.Name, e.Kind == tarc.Folder) && checkName(e.Name, "") == nil {
			names = append(names, e.Name)
		}
	}
	return names
}

// isWithin reports whether set has name, a folder above it, or the top, which is "".
func isWithin(set map[string]bool, name string) bool {
	for folder := range folders(name) {
		if set[folder] {
			return true
		}
	}
	return set[name] || set[""]
}

// dropUnchanged forgets the sources that compare has marked, and returns how many.
func (w *walker) dropUnchanged() int {
	// The names of a file are packed together, or they would come apart.
	renewed := map[fileID]bool{}
	for _, s := range w.sources {
		if !s.unchanged && s.isFile() && hasOtherNames(s.info) {
			renewed[identify(s.name, s.info)] = true
		}
	}
	before := len(w.sources)
	w.sources = slices.DeleteFunc(w.sources, func(s *source) bool {
		return s.unchanged && (len(renewed) == 0 || !renewed[identify(s.name, s.info)])
	})
	w.byName = make(map[string]*source, len(w.sources))
	for _, s := range w.sources {
		w.byName[s.name] = s
	}
	return before - len(w.sources)
}

// isUnchanged compares the time on disk, never a clamped one, which would hide
// a change.
func (w *walker) isUnchanged(s *source, e *tarc.Entry) bool {
	if s.isStream() || s.info.Mode().Type() != e.FileInfo().Mode().Type() {
		return false
	}
	sameTime := s.info.ModTime().Equal(e.ModTime)
	switch s.info.Mode().Type() {
	case fs.ModeDir: // each update changes the time of the archive's own folder
		return sameTime || os.SameFile(s.info, w.home)
	case fs.ModeSymlink:
		target, err := readLink(s.path)
		return sameTime && err == nil && target == e.Link
	}
	return sameTime && s.info.Size() == e.Size
}

// prune drops the entries that are gone, unless a source replaces them anyway.
func (p *packer) prune(gone []string) {
	for _, name := range gone {
		if !p.replaces[name] {
			p.replaces[name] = true
			p.totals.Removed++
			p.report.Entry(name + " (removed)")
		}
	}
}
