package format

import (
	"bytes"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/tarc-project/tarc/internal/fault"
)

// A Kind says what an entry is.
type Kind uint8

// The kinds of entry. Only a File has content.
const (
	File Kind = iota
	Folder
	Symlink
	HardLink
	// Copy is a file with the content of the nearest File before it, which must
	// be an Original. Package tarc shows it as a File.
	Copy
)

// String returns the kind's name.
func (k Kind) String() string {
	if k > Copy {
		return fmt.Sprintf("kind %d", k)
	}
	return [...]string{"file", "folder", "symlink", "hardlink", "copy"}[k]
}

// An Owner is a numeric user and group.
type Owner struct{ UID, GID uint32 }

// A Record describes one piece of an entry: the part of its content, which
// may be empty, that lies in one chunk.
type Record struct {
	// Continued marks a piece of the file that the chunk before left open.
	// Its Kind is File, and the other fields of this group are not stored.
	Continued bool
	Name      string
	Kind      Kind
	Mode      fs.FileMode // permissions, setuid, setgid and sticky
	ModTime   time.Time   // the zero Time if none is stored
	Owner     *Owner      // nil if none is stored
	Link      string      // the target of a Symlink or HardLink
	Linked    bool        // a File or Copy to which hard links may follow
	Original  bool        // a File of which copies may follow

	Size int
	Hash uint32 // of the piece's content

	// More marks a piece whose file goes on in the next chunk. Only then are
	// the other fields of this group stored.
	More     bool
	Lines    int  // line feeds in the piece
	EndsLine bool // its last byte is one
}

// Describe sets Size, Hash, Lines and EndsLine from the piece's content, once
// More is set.
func (r *Record) Describe(content []byte) {
	r.Size, r.Hash, r.Lines, r.EndsLine = len(content), 0, 0, false
	if len(content) == 0 {
		return
	}
	r.Hash = uint32(xxhash.Sum64(content))
	if r.More {
		r.Lines = bytes.Count(content, []byte{'\n'})
		r.EndsLine = content[len(content)-1] == '\n'
	}
}

// Check reports why the record cannot be stored, if it cannot.
func (r *Record) Check() error {
	isLink := r.Kind == Symlink || r.Kind == HardLink
	switch {
	case r.Kind > Copy:
		return fmt.Errorf("%w: an entry of %v", fault.ErrUnsupported, r.Kind)
	case r.Size < 0 || r.Lines < 0 || r.Lines > r.Size || r.EndsLine && r.Lines == 0:
		return invalid("a piece's counts are impossible")
	case r.Kind != File && (r.Size > 0 || r.More || r.Continued || r.Original || r.Linked && r.Kind != Copy):
		return invalid("only a file can have content or hard links")
	case r.Continued && r.Original:
		return invalid("only the first piece of a file says that it is an original")
	case r.Continued:
		return nil
	case len(r.Name) > MaxNameLength || len(r.Link) > MaxNameLength:
		return errLongName
	case r.Name == "":
		return invalid("an entry has no name")
	case strings.Contains(r.Name, "\x00") || strings.Contains(r.Link, "\x00"):
		return invalid("a name holds a NUL")
	case isLink != (r.Link != ""):
		return invalid("links, and only links, have a target")
	case r.ModTime.Unix() < -maxSeconds || r.ModTime.Unix() > maxSeconds:
		return invalid("a time is out of range")
	}
	return nil
}

// maxSeconds bounds times, to a billion years either side of 1970.
const maxSeconds = 1 << 55

var errLongName = fmt.Errorf("%w: a name is longer than %d bytes", fault.ErrLimit, MaxNameLength)

// invalid is a broken rule: misuse when writing, and corruption when reading.
type invalid string

func (e invalid) Error() string { return string(e) }

// specialBits pairs the mode bits of package fs with those of Unix.
var specialBits = [...]struct {
	mode fs.FileMode
	unix uint64
}{{fs.ModeSetuid, 0o4000}, {fs.ModeSetgid, 0o2000}, {fs.ModeSticky, 0o1000}}

func unixMode(mode fs.FileMode) uint64 {
	unix := uint64(mode.Perm())
	for _, bit := range specialBits {
		if mode&bit.mode != 0 {
			unix |= bit.unix
		}
	}
	return unix
}

func fileMode(unix uint64) fs.FileMode {
	mode := fs.FileMode(unix).Perm()
	for _, bit := range specialBits {
		if unix&bit.unix != 0 {
			mode |= bit.mode
		}
	}
	return mode
}
