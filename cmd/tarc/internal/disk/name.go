package disk

import (
	"fmt"
	"iter"
	"path"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/fault"
)

// entryName returns the name under which the file at a path is stored, and the
// leading part that was stripped to keep the name inside the archive. The name
// is empty for a path such as "." or "/".
func entryName(file string) (name, stripped string) {
	volume := filepath.VolumeName(file)
	clean := path.Clean(filepath.ToSlash(file[len(volume):]))
	name = strings.TrimPrefix(clean, "/")
	for name == ".." || strings.HasPrefix(name, "../") {
		name = strings.TrimPrefix(name[2:], "/")
	}
	stripped = volume + clean[:len(clean)-len(name)]
	if name == "." {
		name = ""
	}
	return name, stripped
}

// folders yields the folders above an entry, nearest first.
func folders(name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for end := len(name); ; {
			end = strings.LastIndexByte(name[:end], '/')
			if end <= 0 || !yield(name[:end]) {
				return
			}
		}
	}
}

// checkName refuses a name that could lead out of the folder being unpacked
// into, or that does not name an ordinary file on the given system.
func checkName(name, goos string) error {
	for part := range strings.SplitSeq(name, "/") {
		if part == "" || part == "." || part == ".." || strings.Contains(part, "\x00") {
			return fmt.Errorf("%w: the name is not a plain relative path", fault.ErrUnsafePath)
		}
		if goos == "windows" && reservedOnWindows(part) {
			return fmt.Errorf("%w: Windows reserves the name %s", fault.ErrUnsafePath, Escape(part))
		}
	}
	return nil
}

// reservedOnWindows reports whether Windows would take one part of a name for
// a device, a drive, a stream, a path or another name.
func reservedOnWindows(part string) bool {
	if strings.ContainsAny(part, `<>:"\|?*`) || strings.TrimRight(part, ". ") != part ||
		strings.ContainsFunc(part, func(r rune) bool { return r < ' ' }) {
		return true
	}
	stem, _, _ := strings.Cut(part, ".")
	stem = strings.ToUpper(strings.TrimRight(stem, " "))
	switch stem {
	case "CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$":
		return true
	}
	if !strings.HasPrefix(stem, "COM") && !strings.HasPrefix(stem, "LPT") {
		return false
	}
	return utf8.RuneCountInString(stem) == 4 && strings.ContainsAny(stem[3:], "0123456789¹²³")
}

// Escape makes a name safe to print on one line of a terminal. Control
// characters, marks that reorder text and bytes that are not UTF-8 become
// escapes in the manner of C. A backslash is doubled, unless it is this
// system's path separator.
func Escape(name string) string {
	if !strings.ContainsFunc(name, needsEscape) {
		return name
	}
	var out []byte
	for len(name) > 0 {
		r, n := utf8.DecodeRuneInString(name)
		switch i := strings.IndexRune("\\\n\r\t", r); {
		case !needsEscape(r) || r == utf8.RuneError && n > 1:
			out = append(out, name[:n]...)
		case i >= 0:
			out = append(out, '\\', `\nrt`[i])
		default:
			for _, b := range []byte(name[:n]) {
				out = fmt.Appendf(out, `\x%02x`, b)
			}
		}
		name = name[n:]
	}
	return string(out)
}

func needsEscape(r rune) bool {
	if r < utf8.RuneSelf {
		return r < ' ' || r == 0x7f || r == '\\' && filepath.Separator != '\\'
	}
	return r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}
