package tarc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/fault"
)

const (
	// entryCost is about how many bytes a Reader holds for an entry, beside
	// its names.
	entryCost = 400
	// minListMemory is what the list of entries may take under any MaxMemory.
	minListMemory = 128 << 20
	// maxCache is how much decoded content a Reader keeps, at most.
	maxCache = 256 << 20
)

var (
	errLostRest  = fault.Corrupt("the rest of the file is in a damaged part of the archive")
	errLostModel = fault.Corrupt("an earlier part of its block is damaged")
	errLostLink  = fault.Corrupt("the file that it is a hard link to is lost")
)

// costOf returns about how many bytes it takes to hold a record, or its entry.
func costOf(r *format.Record) int64 { return int64(entryCost + len(r.Name) + len(r.Link)) }

// checkList returns an error if what is remembered of entries takes too much.
func checkList(cost, maxMemory int64) error {
	if cost > max(maxMemory, minListMemory) {
		return fmt.Errorf("the list of entries: %w", &MemoryError{Need: cost, Limit: maxMemory})
	}
	return nil
}

// lostRest returns the error of a file that damage has interrupted.
func lostRest(damage error) error {
	if errors.Is(damage, ErrTruncated) {
		return damage
	}
	return errLostRest
}

// A Reader gives access to the entries of an archive in any order. It is also
// an [io/fs.FS]. It is safe for concurrent use, as long as nothing in Entries
// and Blocks is changed.
type Reader struct {
	Entries []*Entry // in the order of the archive
	Blocks  []*Block
	// Recovery is the percent of recovery data that the archive has; the most, if
	// several were joined. To keep it in an update, pass it on in [Options].
	Recovery float64

	ctx     context.Context
	input   io.ReaderAt
	options ReadOptions
	damage  error
	memory  *semaphore.Weighted // for the blocks being decoded
	cache   *cache
	tree    func() *node
}

// NewReader reads the list of entries of the archive in r, which has size
// bytes. It decodes nothing, and needs no dictionary yet. Archives that were
// joined end to end are read as one. Once ctx ends, all reading fails.
//
// If the archive is damaged, NewReader returns both a Reader of what could be
// found, and an error that joins one [*DamageError] for each damaged place.
// Damage to content shows only when that content is read.
func NewReader(ctx context.Context, r io.ReaderAt, size int64, o ReadOptions) (*Reader, error) {
	if err := o.complete(); err != nil {
		return nil, err
	}
	scanner, err := format.NewFileScanner(r, size)
	if err != nil {
		return nil, err
	}
	reader := &Reader{
		ctx: ctx, input: r, options: o,
		memory: semaphore.NewWeighted(o.MaxMemory),
		cache:  newCache(min(maxCache, o.MaxMemory/4)),
	}
	reader.tree = sync.OnceValue(func() *node { return newTree(reader.Entries) })
	l := lister{Reader: reader, linked: map[string]*Entry{}}
	if err := l.list(scanner); err != nil {
		return nil, err
	}
	reader.Recovery = scanner.Recovery()
	return reader, reader.damage
}

// Ready returns the error, if any, that would keep one of the chosen entries
// from being decoded at all: a missing dictionary, too little memory or an
// unknown codec. It reads nothing. A nil keep chooses every entry.
func (r *Reader) Ready(keep func(*Entry) bool) error {
	for _, e := range r.choose(keep) {
		for _, p := range e.holder().places {
			if _, err := p.block.admit(); err != nil && !errors.Is(err, ErrCorrupt) {
				return err
			}
		}
	}
	return nil
}

func (r *Reader) choose(keep func(*Entry) bool) []*Entry {
	if keep == nil {
		return r.Entries
	}
	var chosen []*Entry
	for _, e := range r.Entries {
		if keep(e) {
			chosen = append(chosen, e)
		}
	}
	return chosen
}

// A lister builds a Reader's entries and blocks from an archive's chunks.
type lister struct {
	*Reader
	block    *Block            // the one that a Next chunk would belong to
	open     *Entry            // the file that a Continued piece would belong to
	original *Entry            // the file that a copy would repeat
	linked   map[string]*Entry // the Linked files of the current archive
	archive  int
	cost     int64
}

func (l *lister) list(scanner *format.Scanner) error {
	var damages []error
	for {
		c, err := scanner.Next()
		if d, ok := errors.AsType[*format.DamageError](err); ok {
			damages = append(damages, l.interrupt(d))
			continue
		}
		if errors.Is(err, io.EOF) {
			l.damage = errors.Join(damages...)
			return nil
		}
		if err = cmp.Or(err, l.ctx.Err()); err != nil {
			return err
		}
		l.add(c)
		if err := checkList(l.cost, l.options.MaxMemory); err != nil {
			return err
		}
	}
}

// interrupt ends the open file and block at damage.
func (l *lister) interrupt(d *format.DamageError) error {
	if l.open != nil {
		l.open.err = lostRest(d.Err)
	}
	l.block, l.open, l.original = nil, nil, nil
	damage := &DamageError{Offset: d.Offset, Err: d.Err}
	if n := len(l.Entries); n > 0 {
		damage.After = l.Entries[n-1].Name
	}
	return damage
}

func (l *lister) add(c *format.Chunk) {
	if c.Archive != l.archive {
		l.archive, l.linked, l.original = c.Archive, map[string]*Entry{}, nil
	}
	if c.Role != format.Next || l.block == nil {
		l.block = &Block{Offset: c.Offset, reader: l.Reader}
		l.Blocks = append(l.Blocks, l.block)
		if c.Role == format.Next {
			l.block.err = errLostModel
		} else if len(c.Method) > 0 {
			l.block.Method, l.block.err = methodOf(c)
		}
	}
	b := l.block
	b.Pieces = slices.Grow(b.Pieces, len(c.Records))
	stored := chunk{role: c.Role, method: c.Method, payload: c.Payload, pieces: make([]storedPiece, len(c.Records))}
	for i := range c.Records {
		r := &c.Records[i]
		if !r.Continued {
			l.open = l.entry(r)
		}
		stored.pieces[i] = storedPiece{
			entry: l.open, size: int32(r.Size), lines: int32(r.Lines), hash: r.Hash,
			continued: r.Continued, more: r.More, endsLine: r.EndsLine,
		}
		b.addPiece(l.open, r)
		if !r.More {
			l.open = nil
		}
	}
	b.chunks = append(b.chunks, stored)
	b.Chunks++
	b.Payload += int64(c.Payload.Size)
	b.Stored = c.Payload.End() - b.Offset
}

func (l *lister) entry(r *format.Record) *Entry {
	e := &Entry{Header: headerOf(r), reader: l.Reader, number: len(l.Entries)}
	e.Size = 0 // its pieces will add to it
	switch {
	case r.Original:
		l.original = e
	case r.Kind == File:
		l.original = nil
	case r.Kind == format.Copy && l.original == nil:
		e.err = errLostOriginal
	case r.Kind == format.Copy:
		e.original, e.Size = l.original, l.original.Size
	}
	if e.Linked {
		l.linked[e.Name] = e
	} else if e.Kind == HardLink {
		if e.file = l.linked[e.Link]; e.file == nil {
			e.err = errLostLink
		} else {
			e.Size = e.file.Size
		}
	}
	l.Entries = append(l.Entries, e)
	l.cost += costOf(r)
	return e
}
