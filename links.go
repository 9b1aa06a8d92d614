package tarc

import (
	"cmp"
	"fmt"
	"io"
	"os"
)

const (
	// keptInMemory is how much content of Linked files is kept without a
	// temporary file.
	keptInMemory = 16 << 20
	// replayStep is how much of that file is read at a time.
	replayStep = 1 << 20
)

// links keeps the Linked files that have come through a pipe, one after
// another, so that a hard link can be read when its file has gone by.
type links struct {
	bare   bool // keep sizes and errors alone
	files  map[string]*keptFile
	size   int64
	memory []byte   // the first bytes
	spill  *os.File // the rest
}

type keptFile struct {
	start, size int64
	err         error // why it cannot be read
}

// forget drops the names, since no link leads out of its own archive.
func (l *links) forget() { l.files = nil }

func (l *links) start(name string) *keptFile {
	if l.files == nil {
		l.files = map[string]*keptFile{}
	}
	l.files[name] = &keptFile{start: l.size}
	return l.files[name]
}

// add notes what came of reading another piece of f, the last file started.
func (l *links) add(f *keptFile, content []byte, size int64, err error) {
	f.size += size
	if f.err = cmp.Or(f.err, err); f.err != nil || l.bare {
		return
	}
	n := min(len(content), keptInMemory-len(l.memory))
	l.memory = append(l.memory, content[:n]...)
	l.size += int64(n)
	if n < len(content) {
		if err := l.write(content[n:]); err != nil {
			f.err = fmt.Errorf("keeping the content of a hard link: %w", err)
		}
	}
}

func (l *links) write(content []byte) (err error) {
	if l.spill == nil {
		if l.spill, err = os.CreateTemp("", "tarc-links-"); err != nil {
			return err
		}
		// Where an open file can be removed, even a kill leaves nothing behind.
		_ = os.Remove(l.spill.Name())
	}
	n, err := l.spill.WriteAt(content, l.size-keptInMemory)
	l.size += int64(n)
	return err
}

func (l *links) close() error {
	spill := l.spill
	if *l = (links{}); spill == nil {
		return nil
	}
	err := spill.Close()
	_ = os.Remove(spill.Name()) // it is gone already, but on Windows
	return err
}

// A replay reads a kept file.
type replay struct {
	links *links
	file  *keptFile
	done  int64
}

func (l *links) replay(name string) *replay {
	return &replay{links: l, file: cmp.Or(l.files[name], &keptFile{err: errLostLink})}
}

// piece is like the method of a source.
func (r *replay) piece() (content []byte, size int64, err error) {
	offset, size := r.file.start+r.done, r.file.size-r.done
	switch {
	case r.file.err != nil || size == 0:
		return nil, 0, cmp.Or(r.file.err, io.EOF)
	case r.links.bare:
	case offset < keptInMemory:
		size = min(size, keptInMemory-offset)
		content = r.links.memory[offset : offset+size]
	default:
		size = min(size, replayStep)
		content = make([]byte, size)
		if _, err := io.ReadFull(io.NewSectionReader(r.links.spill, offset-keptInMemory, size), content); err != nil {
			// The cause is not wrapped: an io.EOF must not pass for the end.
			return nil, 0, fmt.Errorf("reading the content of a hard link: %s", err.Error())
		}
	}
	r.done += size
	return content, size, nil
}
