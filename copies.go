package tarc

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/fault"
)

var errLostOriginal = fault.Corrupt("the file that it is a copy of is lost")

// WriteOriginal is WriteHeader for a File that [Writer.WriteCopy] may repeat.
// A [Stream] from a pipe has to keep its content until the next file starts.
//
// Identical files that share a block are stored once in any case, so this is for
// those that are too large or too many for that.
func (w *Writer) WriteOriginal(h *Header) error {
	r, err := fileRecord(h)
	if err != nil {
		return w.fail(err)
	}
	r.Original = true
	return w.start(r, h.Size)
}

// WriteCopy adds a File that has the same content as the file before it, which
// must come from WriteOriginal or WriteCopy. No content follows, and none is
// stored. To those who read the archive it is a file like any other.
func (w *Writer) WriteCopy(h *Header) error {
	r, err := fileRecord(h)
	if err != nil {
		return w.fail(err)
	}
	r.Kind = format.Copy
	return w.start(r, 0)
}

func fileRecord(h *Header) (format.Record, error) {
	r, err := h.checkedRecord()
	if err == nil && r.Kind != File {
		err = fmt.Errorf("%.*q: only a file can have or be a copy", shownName, h.Name)
	}
	return r, err
}

var errNoOriginal = errors.New("the file before a copy must be its original, or another copy")

// holder returns the entry whose pieces are e's content.
func (e *Entry) holder() *Entry { return cmp.Or(e.File().original, e.File()) }

// keepCopies marks the copies among the records that are kept of entries, and
// their originals. If one of those goes, its first copy that stays takes its place.
func keepCopies(entries []*Entry, kept map[*Entry]*format.Record) {
	for _, e := range entries {
		switch {
		case e.original == nil || kept[e] == nil:
		case kept[e.original] == nil:
			kept[e.original] = kept[e]
			delete(kept, e)
		default:
			kept[e.original].Original, kept[e].Kind = true, format.Copy
		}
	}
}

// originals keeps the latest original that has come through a pipe.
type originals struct {
	store links
	file  *keptFile // nil unless a copy may follow
}

// start forgets the last original, since a file starts that is no copy of it.
// It returns where to keep that file, if it is an original itself.
func (o *originals) start(r *format.Record) *keptFile {
	_ = o.store.shelf.close() // nothing more is needed of it
	if o.file = nil; r.Original {
		o.file = new(keptFile)
	}
	return o.file
}

func (o *originals) replay() *replay {
	return &replay{links: &o.store, file: cmp.Or(o.file, &keptFile{err: errLostOriginal})}
}
