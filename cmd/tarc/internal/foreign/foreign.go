// Package foreign reads tar and zip archives as entries of tarc, and describes
// such entries for tar.
package foreign

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/tarc-project/tarc"
)

// An Entry is a member of a foreign archive. Its Name, and the Link of a hard
// link, are as that archive has them, and may be unsafe. Linked is never set,
// since a tar does not say ahead which files have other names.
type Entry struct {
	tarc.Header
	// Content reads a File, until the next entry is visited.
	Content io.Reader
	// Unfit says why tarc cannot hold the entry, if it cannot.
	Unfit error
	// HasAttributes says that it has extended attributes or an ACL.
	HasAttributes bool
}

// ErrTrailing comes after all entries of a sound tar, if more than padding follows.
var ErrTrailing = errors.New("what follows the end of the tar is left out")

var (
	errUnknown   = errors.New("this is neither a tar (plain, gzip, bzip2, xz or zstd) nor a zip")
	errZipPipe   = errors.New("a zip cannot be read from a pipe, since its list is at its end; name the file")
	errTruncated = errors.New("it is truncated")
	errSpecial   = errors.New("it is not a file, a folder or a link")
)

// modeBits are those that an entry keeps.
const modeBits = fs.ModePerm | fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky

// Read calls visit for each entry of the archive in r, and returns the first
// error, those of visit as they are. Only an *io.SectionReader can hold a zip.
// A zstd window may take maxMemory bytes.
func Read(r io.Reader, maxMemory int64, visit func(*Entry) error) error {
	in := bufio.NewReaderSize(r, 64<<10)
	start, err := in.Peek(blockSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if isUstar(start) { // first, since a name may start as any other format does
		return readTar(in, "tar", errDamagedHeader, visit)
	}
	for _, c := range compressions {
		if c.starts(start) {
			plain, err := c.open(in, maxMemory)
			if err != nil {
				return damage(c.name, err)
			}
			defer func() { _ = plain.Close() }() // it was only read
			return readTar(plain, c.name, fmt.Errorf("this %s file does not hold a tar", c.name), visit)
		}
	}
	isZip := bytes.HasPrefix(start, []byte("PK\x03\x04")) || bytes.HasPrefix(start, []byte("PK\x05\x06"))
	file, isFile := r.(*io.SectionReader)
	switch {
	case isZip && isFile:
		return readZip(file, maxMemory, visit)
	case isZip:
		return errZipPipe
	}
	// The oldest tars have no mark, and a zip may follow a program that unpacks it.
	err = readTar(in, "tar", errUnknown, visit)
	if errors.Is(err, errUnknown) && isFile && endsAsZip(file) {
		return readZip(file, maxMemory, visit)
	}
	return err
}

// damage puts a decoder's error in a user's words.
func damage(format string, err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return err // the disk has failed, not the archive
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errTruncated
	}
	return fmt.Errorf("unreadable as %s: %w", format, err)
}

// A contentReader passes its errors through damage.
type contentReader struct {
	io.Reader
	format string
}

func (r contentReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // a Reader ends with io.EOF itself
		err = damage(r.format, err)
	}
	return n, err
}
