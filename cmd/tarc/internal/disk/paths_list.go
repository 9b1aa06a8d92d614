package disk

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ReadPaths reads a list of paths: one a line or, if the list holds a NUL,
// separated by NULs, as find -print0 writes them. A list in UTF-16 or UTF-32
// is converted. In any other the bytes are the names.
func ReadPaths(r io.Reader) ([]string, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	list, err := narrow(data)
	if err != nil {
		return nil, err
	}
	separator := "\x00"
	if !strings.Contains(list, separator) {
		list, separator = strings.ReplaceAll(strings.TrimPrefix(list, "\ufeff"), "\r\n", "\n"), "\n"
		// Beside line feeds, a lone CR is more likely to be part of a name.
		if !strings.Contains(list, separator) {
			separator = "\r"
		}
	}
	return slices.DeleteFunc(strings.Split(list, separator), func(p string) bool { return p == "" }), nil
}

// Text returns what someone wrote into a file, without a byte-order mark, and
// converted if it is in UTF-16 or UTF-32.
func Text(data []byte) (string, error) {
	text, err := narrow(data)
	return strings.TrimPrefix(text, "\ufeff"), err
}

func narrow(data []byte) (string, error) {
	wide := wideEncoding(data)
	switch {
	case wide == nil:
		return string(data), nil
	case len(data)%2 != 0:
		return "", errors.New("it starts as UTF-16 does, but has an odd number of bytes")
	}
	return wide.NewDecoder().String(string(data))
}

// wideEncoding returns the form of UTF-16 or UTF-32 that a list is in, or nil.
func wideEncoding(list []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(list, []byte(mark)) }
	switch {
	case bytes.IndexByte(list, 0) < 0 && bytes.IndexByte(list, '\n') >= 0:
		return nil // a wide line feed has a NUL, so what looks like a mark is a name
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM)
	case starts("\xff\xfe") || starts("\xfe\xff"):
		return utf16.UTF16(utf16.BigEndian, utf16.ExpectBOM)
	case len(list)%2 != 0:
		return nil
	}
	// Without a mark, UTF-16 looks like names of one letter between NULs. The
	// end of a line tells them apart.
	hasEnd := func(end string) bool {
		return bytes.HasSuffix(list, []byte("\x00"+end)) || bytes.Contains(list, []byte("\x00"+end+"\x00"))
	}
	if !hasEnd("\n") && !hasEnd("\r") {
		return nil
	}
	// The high bytes of alphabets are below a space, which those of names are not.
	var large [2]bool // at even and at odd offsets
	for i, b := range list {
		large[i%2] = large[i%2] || b >= ' '
	}
	switch large {
	case [2]bool{false, true}:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	case [2]bool{true, false}:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	}
	return nil
}

// missing is Named for a name that was not found. If it has something that
// cannot be seen, which is then the likely cause, it is quoted with escapes.
func missing(name string, err error) error {
	if strings.TrimSpace(name) == name && !strings.ContainsFunc(name, isInvisible) {
		return Named(name, err)
	}
	var shown strings.Builder
	for _, r := range strconv.Quote(name) {
		if isInvisible(r) {
			escaped := strconv.QuoteRuneToASCII(r)
			shown.WriteString(escaped[1 : len(escaped)-1])
		} else {
			shown.WriteRune(r)
		}
	}
	return &namedError{name: shown.String(), err: cause(err)}
}

// isInvisible reports whether r shows as nothing or as a space, even after Escape.
func isInvisible(r rune) bool {
	return r >= utf8.RuneSelf && !needsEscape(r) &&
		(!unicode.IsPrint(r) || unicode.In(r, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point))
}
