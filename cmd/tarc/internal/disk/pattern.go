package disk

import (
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// A Selection picks entries by the patterns a user gave. A pattern is an exact
// name first, else a glob, and a folder selects all below it. One that ends in
// a slash matches only folders. With no patterns everything is selected.
type Selection struct {
	patterns []*pattern
	exact    map[exactName]*pattern
	longest  int // of the exact names; a longer one need not be hashed
	wild     []*pattern
}

type exactName struct {
	text       string
	folderOnly bool
}

type pattern struct {
	given   string
	globs   []glob
	named   bool // an entry has this very name, so it is no glob
	matched bool
	// deep is globs behind **/, and isDeep says that the pattern would match so.
	deep   []glob
	isDeep bool
}

// Select returns the selection that patterns make.
func Select(patterns []string) *Selection {
	s := &Selection{exact: make(map[exactName]*pattern, len(patterns))}
	for _, given := range patterns {
		text, _ := entryName(given)
		name, p := exactName{text, meansFolder(given)}, &pattern{given: given}
		switch {
		case given != "" && path.Clean(given) == ".":
			p.globs = compileGlob(anyFolders, false)
		case s.exact[name] != nil:
			continue
		default:
			s.exact[name], s.longest = p, max(s.longest, len(text))
			if strings.ContainsAny(text, `*?[{\`) {
				p.globs = compileGlob(text, name.folderOnly)
				p.deep = compileGlob(anyFolders+"/"+text, name.folderOnly)
			}
		}
		s.patterns = append(s.patterns, p)
		if p.globs != nil {
			s.wild = append(s.wild, p)
		}
	}
	return s
}

// meansFolder reports whether a pattern ends as only the path of a folder can.
func meansFolder(pattern string) bool {
	_, last := path.Split(filepath.ToSlash(pattern))
	return last == "" || last == "." || last == ".."
}

// learn tells s of an entry ahead of match. A pattern that is the name of a
// known entry, or of a folder above one, is not used as a glob.
func (s *Selection) learn(name string, isFolder bool) {
	if len(s.wild) > 0 {
		s.matchExactly(name, isFolder)
	}
}

func (s *Selection) matchExactly(name string, isFolder bool) bool {
	found := false
	try := func(name string, folderOnly bool) {
		if p := s.exact[exactName{name, folderOnly}]; p != nil {
			p.named, p.matched, found = true, true, true
		}
	}
	try(name, false)
	if isFolder {
		try(name, true)
	}
	for folder := range folders(name[:min(len(name), s.longest+1)]) {
		try(folder, false)
		try(folder, true)
	}
	return found
}

// match reports whether the entry called name is selected.
func (s *Selection) match(name string, isFolder bool) bool {
	if len(s.patterns) == 0 {
		return true
	}
	found := s.matchExactly(name, isFolder)
	for _, p := range s.wild {
		if !p.named && (!found || !p.matched) && matchAny(p.globs, name, isFolder) {
			p.matched, found = true, true
		}
		p.isDeep = p.isDeep || !p.matched && matchAny(p.deep, name, isFolder)
	}
	if p := s.exact[exactName{text: path.Base(name)}]; p != nil && p.globs == nil {
		p.isDeep = true
	}
	return found
}

// Err returns an error that names each pattern that has matched nothing.
func (s *Selection) Err() error {
	var errs []error
	for _, p := range s.patterns {
		if p.matched {
			continue
		}
		err := errors.New("not found in the archive")
		if p.isDeep {
			text, _ := entryName(p.given)
			err = fmt.Errorf("%w; to look in every folder, write '%s/%s'", err, anyFolders, Escape(text))
		}
		errs = append(errs, missing(p.given, err))
	}
	return errors.Join(errs...)
}

// Exclusions are the globs of --exclude, in the form that matches whole names.
type Exclusions struct{ globs []glob }

// Exclude checks globs. One that starts with "/" or "./" matches from the start
// of an entry's name, and any other from the start of any part of it.
func Exclude(patterns []string) (Exclusions, error) {
	var x Exclusions
	for _, given := range patterns {
		text, stripped := entryName(given)
		globs := compileGlob(text, meansFolder(given))
		if globs == nil {
			return x, fmt.Errorf("--exclude %q is not a valid glob", given)
		}
		for _, g := range globs {
			if stripped == "" && !strings.HasPrefix(filepath.ToSlash(given), "./") {
				g.parts = slices.Insert(g.parts, 0, anyFolders)
			}
			x.globs = append(x.globs, g)
		}
	}
	return x, nil
}

// match reports whether name, or a folder above it, is excluded.
func (x Exclusions) match(name string, isFolder bool) bool {
	return matchAny(x.globs, name, isFolder)
}
