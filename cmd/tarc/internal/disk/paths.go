package disk

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// expandWildcards does what the shells of Windows leave to each program: it
// replaces each path that holds * or ? with the paths that match it, whatever
// their case. A path that matches nothing stays, to be reported as missing.
func expandWildcards(dir string, paths []string) []string {
	var expanded []string
	for _, p := range paths {
		matches := matchWildcard(dir, p)
		if len(matches) == 0 {
			matches = []string{p}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}

func matchWildcard(dir, p string) []string {
	volume := len(filepath.VolumeName(p))
	first := strings.IndexAny(p[volume:], "*?")
	if first < 0 {
		return nil
	}
	base, _ := filepath.Split(p[:volume+first])
	// Brackets and braces are ordinary characters in a Windows wildcard.
	literal := strings.NewReplacer("[", `\[`, "]", `\]`, "{", `\{`, "}", `\}`)
	glob := literal.Replace(filepath.ToSlash(p[len(base):]))
	matches, err := doublestar.Glob(os.DirFS(within(dir, base+".")), glob, doublestar.WithCaseInsensitive())
	if err != nil {
		return nil
	}
	for i, match := range matches {
		matches[i] = base + filepath.FromSlash(match)
	}
	return matches
}

// within returns the path of file as seen from dir. Unlike filepath.Join it
// does not clean the result, which would change its meaning after a link.
func within(dir, file string) string {
	if dir == "" || file == "" || os.IsPathSeparator(file[0]) || filepath.VolumeName(file) != "" {
		return file
	}
	if os.IsPathSeparator(dir[len(dir)-1]) {
		return dir + file
	}
	return dir + string(filepath.Separator) + file
}
