package tarc

import (
	"cmp"
	"fmt"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/static"
)

// Copy adds the entries of r that keep chooses, or all if keep is nil. This is
// how an archive is updated, or has entries removed. It asks keep once about
// each entry, in order.
//
// A block that loses no content is checked and copied without being decoded.
// Any other is packed again with its own settings and dictionary, not the
// Writer's. If a file is left out and a hard link to it is not, the first such
// link takes its place and content. So does the first copy of an original.
//
// Copy refuses an archive whose list of entries is damaged, and a damaged block
// that anything is kept of.
func (w *Writer) Copy(r *Reader, keep func(*Entry) bool) error {
	if w.fail(r.damage) != nil {
		return w.err
	}
	w.endBlock()
	w.open, w.wasCut = false, false
	kept := survivors(r.choose(keep))
	keepCopies(r.Entries, kept)
	for _, e := range r.Entries {
		switch h := kept[e]; {
		case h == nil || w.err != nil:
		case e.Kind == File && e.err != nil: // a copy without an original would become an empty file
			_ = w.fail(fmt.Errorf("%q: %w", h.Name, e.err))
		default:
			_ = w.fail(w.admit(h))
		}
	}
	for _, b := range r.Blocks {
		stays, goes := 0, 0
		for _, p := range b.Pieces {
			if kept[p.Entry] != nil {
				stays += p.Size
			} else {
				goes += p.Size
			}
		}
		if goes == 0 {
			w.copyBlock(b, kept)
		} else {
			w.repack(b, kept, stays)
		}
	}
	// Nothing may read r once Copy has returned.
	w.drain()
	return w.err
}

// survivors returns the record that each entry which stays is to start with.
func survivors(chosen []*Entry) map[*Entry]*format.Record {
	kept := make(map[*Entry]*format.Record, len(chosen))
	for _, e := range chosen {
		r := new(e.record())
		switch file := e.File(); {
		case file == e:
			kept[e] = r
		case kept[file] == nil:
			r.Kind, r.Link, r.Linked = File, "", true
			kept[file] = r
		default:
			r.Link = kept[file].Name
			kept[e] = r
		}
	}
	return kept
}

// copyBlock writes b's payloads as they are, with the records that stay.
func (w *Writer) copyBlock(b *Block, kept map[*Entry]*format.Record) {
	for _, stored := range b.chunks {
		c := format.Chunk{Role: stored.role, Method: stored.method}
		for i := range stored.pieces {
			if p := &stored.pieces[i]; kept[p.entry] != nil {
				c.Records = append(c.Records, p.record(kept[p.entry]))
			}
		}
		if len(c.Records) == 0 {
			continue
		}
		w.submit(stored.payload.Size, func() (finished, error) {
			payload, err := stored.payload.Load(b.reader.input)
			return finished{packedChunk: packedChunk{c, payload}}, blame(b, kept, err)
		})
	}
}

// repack writes a block of the pieces of b that stay, which have size bytes.
func (w *Writer) repack(b *Block, kept map[*Entry]*format.Record, size int) {
	var records []format.Record
	for i, p := range b.Pieces {
		if h := kept[p.Entry]; h != nil {
			continued := i == 0 && b.chunks[0].pieces[0].continued
			merged := storedPiece{size: int32(p.Size), continued: continued, more: p.More}
			records = append(records, merged.record(h))
		}
	}
	if len(records) == 0 {
		return
	}
	settings := b.Method.Settings()
	settings.Unwrap = cmp.Or(settings.Unwrap, codecs.UnwrapNever)
	settings.Threads, settings.NoVerify = w.settings.Threads, w.settings.NoVerify
	w.submit(b.Size, func() (finished, error) {
		var content []byte
		if size > 0 {
			old, err := b.Decode(w.ctx)
			if err != nil {
				return finished{}, blame(b, kept, err)
			}
			content = old[:0]
			for _, p := range b.Pieces {
				if kept[p.Entry] != nil {
					content = append(content, old[p.Start:p.Start+p.Size]...)
				}
			}
			if dictionary, _ := b.admit(); dictionary != nil {
				settings.Dictionaries, settings.Choose = []*static.Dictionary{dictionary}, false
			}
		}
		packed, err := packBlock(w.ctx, records, content, settings)
		return finished{packedChunk: packed}, err
	})
}

// blame puts before an error from reading b the first entry that it costs.
func blame(b *Block, kept map[*Entry]*format.Record, err error) error {
	if isDamage(err) {
		for _, p := range b.Pieces {
			if h := kept[p.Entry]; h != nil && p.Size > 0 {
				return fmt.Errorf("%q: %w", h.Name, err)
			}
		}
	}
	return err
}
