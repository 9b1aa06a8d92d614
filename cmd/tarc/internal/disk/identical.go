package disk

import (
	"context"
	"crypto/sha256"
	"hash"
	"io/fs"
	"os"

	"github.com/tarc-project/tarc"
)

// A digest is the SHA-256 of a file. Two files are taken for identical on no
// weaker evidence, since a hash that can be forged would let one file take the
// place of another.
type digest [sha256.Size]byte

// A reading is what a file held when it was read for comparison.
type reading struct {
	digest digest
	info   fs.FileInfo
	// copied says that identical files follow this one among the sources.
	copied bool
}

// isCurrent reports whether the file that info describes is still as it was read.
func (r *reading) isCurrent(info fs.FileInfo) bool {
	return os.SameFile(r.info, info) && r.info.Size() == info.Size() && r.info.ModTime().Equal(info.ModTime())
}

// readWhole returns the reading of a file, or nil if it fails or the file
// changes. Packing will then read it in the usual way, and tell what is wrong.
func (in Inputs) readWhole(ctx context.Context, s *source, buffer []byte) *reading {
	f, info, err := in.open(s)
	if err != nil {
		return nil
	}
	defer closeInput(f)
	sum := sha256.New()
	for left := info.Size(); left > 0; {
		n, err := fill(f, buffer[:min(left, int64(len(buffer)))])
		if n == 0 || err != nil || ctx.Err() != nil {
			return nil
		}
		sum.Write(buffer[:n])
		left -= int64(n)
	}
	r := &reading{digest: digest(sum.Sum(nil)), info: info}
	if now, err := f.Stat(); err != nil || !r.isCurrent(now) {
		return nil
	}
	return r
}

// findCopies reads files that seem identical, and hands each that is to the
// first with its content.
func (in Inputs) findCopies(ctx context.Context, files []*likeness, buffer []byte) {
	originals := map[digest]*likeness{}
	for _, f := range files {
		if f.reading = in.readWhole(ctx, f.source, buffer); f.reading == nil {
			continue
		}
		original := originals[f.reading.digest]
		if original == nil {
			originals[f.reading.digest] = f
			continue
		}
		last := original
		if n := len(original.copies); n > 0 {
			last = original.copies[n-1]
		}
		last.reading.copied, f.absorbed = true, true
		original.copies = append(original.copies, f)
	}
}

// isCopy reports whether s, which is now as info says, has the content of the
// file before it. That is judged by the bytes that went into the archive, so an
// original that has changed since it was compared lends them to no other file.
func (p *packer) isCopy(s *source, info fs.FileInfo) bool {
	return s.reading != nil && p.original != nil && s.reading.digest == *p.original && s.reading.isCurrent(info)
}

// A fileWriter takes the content of a file, and hashes that of an original.
type fileWriter struct {
	archive *tarc.Writer
	sum     hash.Hash // nil unless copies may follow
}

// startFile writes the header of a file whose content is to be stored.
func (p *packer) startFile(s *source, h *tarc.Header) (fileWriter, error) {
	if s.reading != nil && s.reading.copied {
		return fileWriter{p.writer, sha256.New()}, p.writer.WriteOriginal(h)
	}
	return fileWriter{archive: p.writer}, p.writer.WriteHeader(h)
}

func (w fileWriter) Write(b []byte) (int, error) {
	if w.sum != nil {
		w.sum.Write(b)
	}
	return w.archive.Write(b)
}

// digest returns that of what was written, or nil if it is no original.
func (w fileWriter) digest() *digest {
	if w.sum == nil {
		return nil
	}
	return new(digest(w.sum.Sum(nil)))
}
