package disk

import (
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// A Selection picks entries by the patterns a user gave. A pattern is an exact
// name first, else a glob, and a folder selects all below it. With no patterns
// everything is selected.
type Selection struct {
	patterns []*pattern
	exact    map[string]*pattern
	globs    []*pattern
}

type pattern struct {
	given, text string
	named       bool // an entry has this very name, so it is no glob
	matched     bool
}

// Select returns the selection that patterns make.
func Select(patterns []string) *Selection {
	s := &Selection{exact: make(map[string]*pattern, len(patterns))}
	for _, given := range patterns {
		text, _ := entryName(given)
		switch {
		case given != "" && path.Clean(given) == ".":
			text = "**"
		case s.exact[text] != nil:
			continue
		}
		p := &pattern{given: given, text: text}
		s.patterns = append(s.patterns, p)
		s.exact[text] = p
		if strings.ContainsAny(text, `*?[{\`) && doublestar.ValidatePattern(text) {
			s.globs = append(s.globs, p)
		}
	}
	return s
}

// Learn tells s of an entry's name ahead of Match. A pattern that is the name
// of a known entry, or of a folder above one, is not used as a glob.
func (s *Selection) Learn(name string) {
	if len(s.globs) > 0 {
		s.matchExactly(name)
	}
}

func (s *Selection) matchExactly(name string) bool {
	found := false
	try := func(name string) {
		if p := s.exact[name]; p != nil {
			p.named, p.matched, found = true, true, true
		}
	}
	try(name)
	for folder := range folders(name) {
		try(folder)
	}
	return found
}

// Match reports whether the entry called name is selected.
func (s *Selection) Match(name string) bool {
	if len(s.patterns) == 0 {
		return true
	}
	found := s.matchExactly(name)
	for _, p := range s.globs {
		if !p.named && (!found || !p.matched) && matchOrAbove(p.text, name) {
			p.matched, found = true, true
		}
	}
	return found
}

// Err returns an error that names each pattern that has matched nothing.
func (s *Selection) Err() error {
	var errs []error
	for _, p := range s.patterns {
		if !p.matched {
			errs = append(errs, Named(p.given, errors.New("not found in the archive")))
		}
	}
	return errors.Join(errs...)
}

// matchOrAbove reports whether a valid glob matches name or a folder above it.
func matchOrAbove(glob, name string) bool {
	if doublestar.MatchUnvalidated(glob, name) {
		return true
	}
	for folder := range folders(name) {
		if doublestar.MatchUnvalidated(glob, folder) {
			return true
		}
	}
	return false
}

// Exclusions are the globs of --exclude, in the form that matches whole names.
type Exclusions struct{ globs []string }

// Exclude checks globs. One that starts with "/" or "./" matches from the start
// of an entry's name, and any other from the start of any part of it.
func Exclude(globs []string) (Exclusions, error) {
	var x Exclusions
	for _, given := range globs {
		glob, stripped := entryName(given)
		if glob == "" || !doublestar.ValidatePattern(glob) {
			return x, fmt.Errorf("--exclude %q is not a valid glob", given)
		}
		if stripped == "" && !strings.HasPrefix(filepath.ToSlash(given), "./") {
			glob = "**/" + glob
		}
		x.globs = append(x.globs, glob)
	}
	return x, nil
}

// match reports whether name, or a folder above it, is excluded.
func (x Exclusions) match(name string) bool {
	return slices.ContainsFunc(x.globs, func(glob string) bool { return matchOrAbove(glob, name) })
}
