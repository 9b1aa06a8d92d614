package foreign

import (
	"archive/tar"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"strings"

	"github.com/tarc-project/tarc"
)

const (
	blockSize = 512
	// These types of GNU tar are not in package tar.
	typeDumpDir = 'D' // a folder in an incremental backup
	typeLabel   = 'V'
)

var errDamagedHeader = errors.New("its first header is damaged or cut short")

func isUstar(start []byte) bool {
	const offset = 257
	return bytes.HasPrefix(start[min(offset, len(start)):], []byte("ustar"))
}

// An endReader notes whether more was asked of it than it had. Package tar
// takes an input that stops between two entries for a whole one.
type endReader struct {
	io.Reader
	ended bool
	err   error // a failure of the input, as against one of the tar in it
}

func (r *endReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err == io.EOF {
		r.ended = n < len(p)
	} else if err != nil {
		r.err = err
	}
	return n, err
}

// readTar reads a tar that came in the given format. It returns notTar if there
// is no first header.
func readTar(plain io.Reader, format string, notTar error, visit func(*Entry) error) error {
	in := &endReader{Reader: plain}
	r := tar.NewReader(in)
	for count := 0; ; count++ {
		h, err := r.Next()
		switch {
		case err == nil || errors.Is(err, tar.ErrInsecurePath):
		case in.err != nil:
			return damage(format, in.err)
		case errors.Is(err, io.EOF) && !in.ended:
			return readPadding(in, format)
		case count == 0:
			return notTar
		case in.ended:
			return errTruncated
		default:
			return fmt.Errorf("the header of entry %d is damaged", count+1)
		}
		if h.Typeflag == tar.TypeXGlobalHeader || h.Typeflag == typeLabel {
			continue
		}
		e := tarEntry(h)
		e.Content = contentReader{r, format}
		if err := visit(e); err != nil {
			return err
		}
	}
}

// readPadding reads what follows a tar, which also checks a compression's sum.
func readPadding(r io.Reader, format string) (trailing error) {
	for in := bufio.NewReader(r); ; {
		switch b, err := in.ReadByte(); {
		case err == io.EOF:
			return trailing
		case err != nil:
			return damage(format, err)
		case b != 0:
			trailing = ErrTrailing
		}
	}
}

func tarEntry(h *tar.Header) *Entry {
	e := &Entry{Header: tarc.Header{Name: h.Name, Mode: h.FileInfo().Mode() & modeBits, ModTime: h.ModTime}}
	if uid, gid := int64(h.Uid), int64(h.Gid); min(uid, gid) >= 0 && max(uid, gid) <= math.MaxUint32 {
		e.Owner = &tarc.Owner{UID: uint32(uid), GID: uint32(gid)}
	}
	for key := range h.PAXRecords {
		e.HasAttributes = e.HasAttributes || strings.Contains(key, ".xattr.") || strings.Contains(key, ".acl.")
	}
	switch h.Typeflag {
	case tar.TypeReg, tar.TypeCont, tar.TypeGNUSparse:
		if e.Size = h.Size; h.Size == 0 && strings.HasSuffix(h.Name, "/") {
			e.Kind = tarc.Folder
		}
	case tar.TypeDir, typeDumpDir:
		e.Kind = tarc.Folder
	case tar.TypeSymlink:
		e.Kind, e.Link = tarc.Symlink, h.Linkname
	case tar.TypeLink:
		e.Kind, e.Link = tarc.HardLink, h.Linkname
	case tar.TypeFifo:
		e.Unfit = errors.New("it is a FIFO")
	case tar.TypeChar, tar.TypeBlock:
		e.Unfit = errors.New("it is a device")
	default:
		e.Unfit = errSpecial
	}
	return e
}

// TarHeader describes an entry for a tar in the pax format.
func TarHeader(h *tarc.Header) *tar.Header {
	t := &tar.Header{Name: h.Name, Mode: int64(h.Mode.Perm()), ModTime: h.ModTime, Format: tar.FormatPAX}
	for i, bit := range [...]fs.FileMode{fs.ModeSetuid, fs.ModeSetgid, fs.ModeSticky} {
		if h.Mode&bit != 0 {
			t.Mode |= 0o4000 >> i
		}
	}
	if h.Owner != nil {
		t.Uid, t.Gid = int(h.Owner.UID), int(h.Owner.GID)
	} else {
		t.Mode &^= 0o6000 // to tar, no owner is root
	}
	switch h.Kind {
	case tarc.Folder:
		t.Typeflag, t.Name = tar.TypeDir, h.Name+"/"
	case tarc.Symlink:
		t.Typeflag, t.Linkname = tar.TypeSymlink, h.Link
	case tarc.HardLink:
		t.Typeflag, t.Linkname = tar.TypeLink, h.Link
	default:
		t.Typeflag, t.Size = tar.TypeReg, h.Size
	}
	return t
}
