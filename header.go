package tarc

import (
	"fmt"
	"io/fs"
	"path"
	"strings"
	"time"

	"github.com/tarc-project/tarc/format"
)

// A Kind says what an entry is.
type Kind = format.Kind

// The kinds of entry.
const (
	File     = format.File
	Folder   = format.Folder
	Symlink  = format.Symlink
	HardLink = format.HardLink
)

// An Owner is a numeric user and group, in the fields UID and GID.
type Owner = format.Owner

// A Header describes an entry.
type Header struct {
	// Name is a path with forward slashes, and none at the end. It may hold
	// any byte but NUL, and is not checked for safety.
	Name    string
	Kind    Kind
	Mode    fs.FileMode // permissions, setuid, setgid and sticky; 0 means no access, not a default
	ModTime time.Time   // the zero Time if there is none
	Owner   *Owner      // nil if there is none

	// Size is the length of the content, which a hard link shares with its
	// file. To a Writer it is only a hint for where to end blocks, and may be
	// 0. From NewStream it is -1 while the end of the file has not been read.
	Size int64

	// Link is the target of a Symlink. For a HardLink it is the name of an
	// earlier File that has Linked set.
	Link string
	// Linked says that hard links to this File may follow.
	Linked bool
}

// FileInfoHeader returns a header for the file, folder or symbolic link that
// info describes. Only a symbolic link uses link, as its target. Anything else is
// an [ErrUnsupported].
//
// As in archive/tar, info has only the last part of a name, so the caller may
// have to set Name. The header has no Owner, unless info is from [Header.FileInfo].
func FileInfoHeader(info fs.FileInfo, link string) (*Header, error) {
	h, err := headerFor(info.Name(), info, link)
	if from, ok := info.Sys().(*Header); ok && err == nil && from.Owner != nil {
		h.Owner = new(*from.Owner)
	}
	return h, err
}

func headerFor(name string, info fs.FileInfo, link string) (*Header, error) {
	h := &Header{Name: name, Mode: info.Mode() &^ fs.ModeType, ModTime: info.ModTime()}
	switch info.Mode().Type() {
	case 0:
		h.Size = info.Size()
	case fs.ModeDir:
		h.Kind = Folder
	case fs.ModeSymlink:
		h.Kind, h.Link = Symlink, link
	default:
		return nil, fmt.Errorf("%q: %w: it is not a file, a folder or a link", name, ErrUnsupported)
	}
	return h, nil
}

func headerOf(r *format.Record) Header {
	kind := r.Kind
	if kind == format.Copy {
		kind = File
	}
	return Header{
		Name: r.Name, Kind: kind, Mode: r.Mode, ModTime: r.ModTime, Owner: r.Owner,
		Size: int64(r.Size), Link: r.Link, Linked: r.Linked,
	}
}

// record returns the record of the entry's first piece, as yet empty.
func (h *Header) record() format.Record {
	r := format.Record{Name: h.Name, Kind: h.Kind, Mode: h.Mode, ModTime: h.ModTime, Link: h.Link, Linked: h.Linked}
	if h.Owner != nil {
		r.Owner = new(*h.Owner)
	}
	return r
}

// checkedRecord is record for a header that comes from the Writer's caller.
func (h *Header) checkedRecord() (format.Record, error) {
	r := h.record()
	if strings.HasSuffix(h.Name, "/") {
		if h.Kind != Folder && (h.Kind != File || h.Mode&fs.ModeSymlink != 0) {
			return r, fmt.Errorf("%.*q: only a folder's name can end in a slash", shownName, h.Name)
		}
		r.Kind, r.Name = Folder, strings.TrimRight(r.Name, "/")
	}
	switch {
	case r.Kind > HardLink:
		return r, fmt.Errorf("%.*q: an entry of kind %d is %w", shownName, h.Name, r.Kind, ErrUnsupported)
	case r.Kind == File && h.Mode&(fs.ModeDir|fs.ModeSymlink) != 0:
		return r, fmt.Errorf("%.*q: its Kind is File, but its Mode is that of a folder or a link", shownName, h.Name)
	}
	return r, nil
}

// FileInfo returns the header as an fs.FileInfo, whose Sys method returns h.
func (h *Header) FileInfo() fs.FileInfo { return headerInfo{h} }

type headerInfo struct{ h *Header }

func (i headerInfo) Name() string       { return path.Base(i.h.Name) }
func (i headerInfo) Size() int64        { return i.h.Size }
func (i headerInfo) ModTime() time.Time { return i.h.ModTime }
func (i headerInfo) IsDir() bool        { return i.h.Kind == Folder }
func (i headerInfo) Sys() any           { return i.h }
func (i headerInfo) String() string     { return fs.FormatFileInfo(i) }

func (i headerInfo) Mode() fs.FileMode {
	mode := i.h.Mode &^ fs.ModeType
	switch i.h.Kind {
	case Folder:
		mode |= fs.ModeDir
	case Symlink:
		mode |= fs.ModeSymlink
	}
	return mode
}
