// Package envelope puts archives into age files, and takes them out. It knows
// nothing of what they hold. See https://age-encryption.org/v1.
package envelope

import (
	"bufio"
	"bytes"
	"io"

	"filippo.io/age/armor"
)

// A Form is how a file is encrypted.
type Form int

// The forms.
const (
	Plain Form = iota
	Binary
	Armored // as text, by age -a
)

const (
	// intro leaves out the version, so that age can name one that it does not know.
	intro = "age-encryption.org/"
	// maxBlanks is how much white space age allows before armor.
	maxBlanks = 1024
)

// Peek returns the form of what r starts with. It waits for no more bytes than
// it takes to tell, and leaves a failure for the next read to meet.
func Peek(r *bufio.Reader) Form {
	for n := 1; n <= maxBlanks+len(armor.Header); n++ {
		start, err := r.Peek(n)
		text := string(bytes.TrimLeft(start, " \t\r\n"))
		switch {
		case err != nil:
			return Plain
		case string(start) == intro:
			return Binary
		case text == armor.Header:
			return Armored
		case !begins(string(start), intro) && !begins(text, armor.Header):
			return Plain
		}
	}
	return Plain
}

func begins(start, whole string) bool { return len(start) <= len(whole) && whole[:len(start)] == start }

// FormOf returns the form of a file.
func FormOf(r io.ReaderAt) Form {
	const enough = maxBlanks + len(armor.Header)
	return Peek(bufio.NewReaderSize(io.NewSectionReader(r, 0, int64(enough)), enough))
}
