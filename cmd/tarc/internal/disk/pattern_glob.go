package disk

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bmatcuk/doublestar/v4"
)

// A glob is matched against a name part by part, in one pass. Package
// doublestar sees only single parts: given whole names, it lets [!x] match a
// slash, and would have to be asked again for each folder above the name.
type glob struct {
	parts []string
	// folderOnly says that the last part must match a folder.
	folderOnly bool
}

const (
	// anyFolders is the part of a glob that stands for any number of parts.
	anyFolders = "**"
	// maxAlternatives bounds what braces may expand to, since they multiply.
	maxAlternatives = 1 << 16
)

// compileGlob returns a glob for each alternative in text, or none if text is
// not valid.
func compileGlob(text string, folderOnly bool) []glob {
	if !doublestar.ValidatePattern(text) {
		return nil
	}
	var globs []glob
	for pending := []string{text}; len(pending) > 0; {
		if len(globs)+len(pending) > maxAlternatives {
			return nil
		}
		text, pending = pending[len(pending)-1], pending[:len(pending)-1]
		if expanded := expandBraces(text); expanded != nil {
			pending = append(pending, expanded...)
		} else if parts := splitGlob(text); len(parts) > 0 {
			globs = append(globs, newGlob(parts, folderOnly || strings.HasSuffix(text, "/")))
		}
	}
	return globs
}

// newGlob drops a final **, since a folder selects all below it anyway.
func newGlob(parts []string, folderOnly bool) glob {
	end := len(parts)
	for end > 0 && parts[end-1] == anyFolders {
		end--
	}
	if end == 0 {
		return glob{[]string{"*"}, folderOnly}
	}
	return glob{parts[:end], folderOnly || end < len(parts)}
}

// skipTerm returns the index after the byte, escape or class at text[i], in a
// valid glob.
func skipTerm(text string, i int) int {
	switch text[i] {
	case '\\':
		return i + 2
	case '[':
		if i++; text[i] == '!' || text[i] == '^' {
			i++
		}
		for first := i; i == first || text[i] != ']'; i++ {
			if text[i] == '\\' {
				i++
			}
		}
	}
	return i + 1
}

// expandBraces returns text with each alternative in the place of its first
// pair of braces, or nil if it has none.
func expandBraces(text string) []string {
	var marks []int // of the braces, and the commas between them
	for i, depth := 0, 0; i < len(text) && (depth > 0 || marks == nil); i = skipTerm(text, i) {
		if text[i] == '{' {
			depth++
		}
		if depth == 1 && strings.IndexByte("{,}", text[i]) >= 0 {
			marks = append(marks, i)
		}
		if text[i] == '}' {
			depth--
		}
	}
	var expanded []string
	for i := 1; i < len(marks); i++ {
		expanded = append(expanded, text[:marks[0]]+text[marks[i-1]+1:marks[i]]+text[marks[len(marks)-1]+1:])
	}
	return expanded
}

// splitGlob cuts text at the slashes that are in no class.
func splitGlob(text string) []string {
	var parts []string
	start := 0
	for i := 0; i < len(text); i = skipTerm(text, i) {
		if text[i] == '/' || strings.HasPrefix(text[i:], `\/`) {
			parts, start = append(parts, text[start:i]), skipTerm(text, i)
		}
	}
	return slices.DeleteFunc(append(parts, text[start:]), func(part string) bool { return part == "" })
}

// match reports whether g matches name or a folder above it.
func (g glob) match(name string, isFolder bool) bool {
	// reached[i] says that g.parts[:i] match the parts of name read so far.
	reached := make([]bool, len(g.parts)+1)
	reached[0] = true
	for more := true; more && slices.Contains(reached, true); {
		var part string
		part, name, more = strings.Cut(name, "/")
		arrives := false // at g.parts[i], by matching part with the one before
		empty := false   // at g.parts[i] before part, since the one before is **
		for i, want := range g.parts {
			here := reached[i] || empty
			empty = here && want == anyFolders
			reached[i] = arrives || empty
			arrives = here && !empty && matchPart(want, part)
		}
		if arrives && (more || isFolder || !g.folderOnly) {
			return true
		}
	}
	return false
}

// matchPart matches one part of a name. Doublestar takes each byte that is not
// UTF-8 for U+FFFD, so where a glob could name such a byte, bytes are compared.
func matchPart(want, part string) bool {
	if strings.ContainsRune(want, utf8.RuneError) && (!utf8.ValidString(want) || !utf8.ValidString(part)) {
		want, part = runePerByte(want), runePerByte(part)
	}
	return doublestar.MatchUnvalidated(want, part)
}

func runePerByte(s string) string {
	wide := make([]byte, 0, 2*len(s))
	for _, b := range []byte(s) {
		wide = utf8.AppendRune(wide, rune(b))
	}
	return string(wide)
}

func matchAny(globs []glob, name string, isFolder bool) bool {
	return slices.ContainsFunc(globs, func(g glob) bool { return g.match(name, isFolder) })
}
