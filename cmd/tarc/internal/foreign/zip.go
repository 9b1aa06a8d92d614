package foreign

import (
	"archive/zip"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math"
	"strings"
	"time"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/format"
)

// Numbers from the zip specification, and from Info-ZIP's notes on extra fields.
const (
	flagEncrypted    = 1
	madeOnFAT        = 0
	madeOnUnix       = 3
	madeOnMacOS      = 19
	methodBzip2      = 12
	methodZstd       = 93
	fieldUnicodeName = 0x7075
	fieldOwner       = 0x7875
)

func openZip(file *io.SectionReader) (*zip.Reader, error) {
	r, err := zip.NewReader(file, file.Size())
	if errors.Is(err, zip.ErrInsecurePath) {
		err = nil
	}
	return r, err
}

func endsAsZip(file *io.SectionReader) bool {
	_, err := openZip(file)
	return err == nil
}

func readZip(file *io.SectionReader, maxMemory int64, visit func(*Entry) error) error {
	r, err := openZip(file)
	if errors.Is(err, zip.ErrFormat) {
		return errors.New("the list at the end of this zip is missing or damaged")
	} else if err != nil {
		return damage("zip", err)
	}
	r.RegisterDecompressor(methodBzip2, func(in io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(in)) })
	r.RegisterDecompressor(methodZstd, func(in io.Reader) io.ReadCloser {
		plain, _ := openZstd(in, maxMemory) // only options that are not valid make it fail
		return plain
	})
	for _, f := range r.File {
		content := &zipContent{file: f}
		e, err := zipEntry(f, content)
		if err == nil {
			err = visit(e)
		}
		content.close()
		if err != nil {
			return err
		}
	}
	return nil
}

// A zipContent opens its file at the first read, so that one that cannot be
// opened can still be left out.
type zipContent struct {
	file  *zip.File
	plain io.ReadCloser
}

func (c *zipContent) Read(p []byte) (n int, err error) {
	if c.file.Flags&flagEncrypted != 0 {
		return 0, errors.New("it is encrypted; unpack it with unzip")
	}
	if c.plain == nil {
		if c.plain, err = c.file.Open(); errors.Is(err, zip.ErrAlgorithm) {
			return 0, fmt.Errorf("zip's method %d is not supported", c.file.Method)
		} else if err != nil {
			return 0, damage("zip", err)
		}
	}
	return contentReader{c.plain, "zip"}.Read(p)
}

func (c *zipContent) close() {
	if c.plain != nil {
		_ = c.plain.Close() // it was only read
	}
}

func zipEntry(f *zip.File, content io.Reader) (*Entry, error) {
	mode, system := f.Mode(), f.CreatorVersion>>8
	e := &Entry{Header: tarc.Header{Name: zipName(f), Mode: mode & modeBits, ModTime: zipTime(f), Owner: zipOwner(f)}, Content: content}
	switch {
	case f.UncompressedSize64 == 0 && (mode.IsDir() || strings.HasSuffix(e.Name, "/")):
		e.Kind = tarc.Folder
	case mode&fs.ModeSymlink != 0:
		target, err := io.ReadAll(io.LimitReader(content, format.MaxNameLength+1))
		if err != nil {
			return nil, fmt.Errorf("%q: %w", e.Name, err)
		}
		e.Kind, e.Link = tarc.Symlink, string(target)
	default: // also a FIFO, which is what zip calls its standard input
		e.Size = int64(min(f.UncompressedSize64, math.MaxInt64))
	}
	if system != madeOnUnix && system != madeOnMacOS || f.ExternalAttrs>>16 == 0 {
		// All that is known is whether it is read-only.
		if e.Mode = 0o644; e.Kind == tarc.Folder {
			e.Mode = 0o755
		} else if f.ExternalAttrs&1 != 0 {
			e.Mode = 0o444
		}
	}
	return e, nil
}

// zipName prefers the name in UTF-8 that may stand beside one in a code page.
func zipName(f *zip.File) string {
	name := f.Name
	if field := extraField(f, fieldUnicodeName); len(field) > 5 && field[0] == 1 &&
		binary.LittleEndian.Uint32(field[1:]) == crc32.ChecksumIEEE([]byte(name)) {
		name = string(field[5:])
	}
	if f.CreatorVersion>>8 == madeOnFAT && !strings.Contains(name, "/") {
		return strings.ReplaceAll(name, `\`, "/") // as some programs of Windows write it
	}
	return name
}

// noDate is what package zip makes of a date and time of zero.
var noDate = time.Date(1980, 0, 0, 0, 0, 0, 0, time.UTC)

// zipTime takes a time without a zone, which package zip gives in UTC, as local.
func zipTime(f *zip.File) time.Time {
	t := f.Modified
	switch {
	case t.Equal(noDate):
		return time.Time{}
	case t.Location() != time.UTC || f.ModifiedDate == 0: // without a date the time is from a field that has a zone
		return t
	}
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, time.Local)
}

// zipOwner reads the field in its usual form: version 1, and two numbers of
// four bytes, each after its size.
func zipOwner(f *zip.File) *tarc.Owner {
	field := extraField(f, fieldOwner)
	if len(field) != 11 || field[0] != 1 || field[1] != 4 || field[6] != 4 {
		return nil
	}
	return &tarc.Owner{UID: binary.LittleEndian.Uint32(field[2:]), GID: binary.LittleEndian.Uint32(field[7:])}
}

func extraField(f *zip.File, id uint16) []byte {
	for rest := f.Extra; len(rest) >= 4; {
		end := min(4+int(binary.LittleEndian.Uint16(rest[2:])), len(rest))
		if binary.LittleEndian.Uint16(rest) == id {
			return rest[4:end]
		}
		rest = rest[end:]
	}
	return nil
}
