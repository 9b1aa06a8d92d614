package tarc

import (
	"cmp"
	"crypto/sha256"
	"io"
)

const (
	// replayStep is how much of a kept file is read at a time.
	replayStep = 1 << 20
	// linkCost is about how many bytes it takes to remember a Linked file.
	linkCost = 128
)

// links keeps the Linked files that have come through a pipe, one after
// another, so that a hard link can be read when its file has gone by.
type links struct {
	bare      bool // keep sizes and errors alone
	maxMemory int64
	cost      int64 // of files
	files     map[digest]*keptFile
	shelf     shelf
}

// A digest stands for a name, which can be a thousand times as long.
type digest [sha256.Size]byte

func digestOf(name string) digest { return sha256.Sum256([]byte(name)) }

type keptFile struct {
	start, size int64
	err         error // why it cannot be read
}

// forget drops the names, since no link leads out of its own archive.
func (l *links) forget() { l.files, l.cost = nil, 0 }

func (l *links) start(name string) (*keptFile, error) {
	if l.files == nil {
		l.files = map[digest]*keptFile{}
	}
	f := &keptFile{start: l.shelf.size}
	l.files[digestOf(name)] = f
	l.cost += linkCost
	return f, checkList(l.cost, l.maxMemory)
}

// add notes what came of reading another piece of f, the last file started.
func (l *links) add(f *keptFile, content []byte, size int64, err error) {
	f.size += size
	if f.err = cmp.Or(f.err, err); f.err == nil && !l.bare {
		f.err = l.shelf.add(content)
	}
}

// addAll makes what r reads the content of f, the last file started.
func (l *links) addAll(f *keptFile, r *replay) {
	for f.err == nil {
		content, size, err := r.piece()
		if err == io.EOF { //nolint:errorlint // a source ends with io.EOF itself
			return
		}
		l.add(f, content, size, err)
	}
}

// A replay reads a kept file.
type replay struct {
	links *links
	file  *keptFile
	done  int64
}

func (l *links) replay(name string) *replay {
	return &replay{links: l, file: cmp.Or(l.files[digestOf(name)], &keptFile{err: errLostLink})}
}

// piece is like the method of a source.
func (r *replay) piece() (content []byte, size int64, err error) {
	if size = r.file.size - r.done; r.file.err != nil || size == 0 {
		return nil, 0, cmp.Or(r.file.err, io.EOF)
	}
	if !r.links.bare {
		size = min(size, replayStep)
		if content, err = r.links.shelf.read(r.file.start+r.done, size); err != nil {
			return nil, 0, err
		}
	}
	r.done += size
	return content, size, nil
}

// linkedPieces gives a Stream of a Reader the content of its hard links. Links
// that follow their files' order are served by the Reader's cache. Those that
// go to and fro among more blocks than it holds would each cost a decoding, so
// a block that they need a second time has its linked pieces put on a shelf.
type linkedPieces struct {
	files     map[*Entry]bool // those that the Stream has links to
	decodings map[*Block]int
	kept      map[place]keptFile
	shelf     shelf
}

// expect says that the Stream has a link to file.
func (l *linkedPieces) expect(file *Entry) {
	if l.files == nil {
		l.files, l.decodings, l.kept = map[*Entry]bool{}, map[*Block]int{}, map[place]keptFile{}
	}
	l.files[file] = true
}

// load is like p.load.
func (l *linkedPieces) load(p place) ([]byte, error) {
	if f, ok := l.kept[p]; ok {
		content, err := l.shelf.read(f.start, f.size)
		return content, cmp.Or(err, f.err)
	}
	b := p.block
	return p.cut(b.reader.cache.get(b, func() ([]byte, error) {
		content, err := b.Decode(b.reader.ctx)
		if err == nil || lasts(err) {
			if l.decodings[b]++; l.decodings[b] == 2 {
				l.keep(b, content, err)
			}
		}
		return content, err
	}))
}

// keep shelves the linked pieces of what b's Decode returned.
func (l *linkedPieces) keep(b *Block, content []byte, err error) {
	for i, piece := range b.Pieces {
		// A piece that is most of its block is worth a decoding, and a large
		// file should not fill the disk.
		if !l.files[piece.Entry] || err == nil && piece.Size > b.Size/2 {
			continue
		}
		p, start := place{b, i}, l.shelf.size
		sound, err := p.cut(content, err)
		if l.shelf.add(sound) != nil {
			return // without the shelf, links are only slower
		}
		l.kept[p] = keptFile{start, int64(len(sound)), err}
	}
}
