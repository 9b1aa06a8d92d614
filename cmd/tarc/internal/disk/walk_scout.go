package disk

import (
	"cmp"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"sync"
)

// Most of a walk is system calls, one for each file. A scout makes them ahead
// of the walker and on several threads. It decides and reports nothing: where
// it has failed or not been, the walker looks for itself.

const (
	// maxScouts is about where one file system stops getting faster.
	maxScouts = 8
	// statBatch is how many files of one folder are worth a thread.
	statBatch = 2048
)

// A listing is what a folder holds, less what is excluded, by name.
type listing struct {
	name, path string // of the folder
	once       sync.Once
	children   []child
	err        error // why there may be more
}

// A child is a path to visit, and what is known of it.
type child struct {
	name, path string
	info       fs.FileInfo // from lstat, or nil
	inside     *listing    // of a folder, or nil
}

type scout struct {
	exclude Exclusions
	threads int // with just one, folders are read when the walker comes to them

	mu      sync.Mutex
	todo    []*listing // a stack, so that folders are read about in the walker's order
	running int
	stopped bool
}

func newScout(exclude Exclusions, threads int) *scout {
	return &scout{exclude: exclude, threads: min(cmp.Or(threads, runtime.GOMAXPROCS(0)), maxScouts)}
}

// send has the folders among children read, and all below them.
func (s *scout) send(children []child) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.threads <= 1 || s.stopped {
		return
	}
	for i := len(children) - 1; i >= 0; i-- {
		c := &children[i]
		if c.info == nil || !c.info.IsDir() || c.name != "" && s.exclude.match(c.name, true) {
			continue
		}
		c.inside = &listing{name: c.name, path: c.path}
		if s.todo = append(s.todo, c.inside); s.running < s.threads {
			s.running++
			go s.work()
		}
	}
}

func (s *scout) work() {
	for l := s.take(); l != nil; l = s.take() {
		s.read(l)
	}
}

// take returns the next folder, or nil to a thread that is to end.
func (s *scout) take() (l *listing) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.todo) == 0 {
		s.running--
		return nil
	}
	l, s.todo = s.todo[len(s.todo)-1], s.todo[:len(s.todo)-1]
	return l
}

// stop ends each thread once it has read its folder.
func (s *scout) stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.todo, s.stopped = nil, true
}

// read fills l, or waits for the thread that is doing so.
func (s *scout) read(l *listing) {
	l.once.Do(func() {
		s.describe(l, s.list(l))
		s.send(l.children)
	})
}

// describe finds the info of l's children through their folder, which spares
// the system going down each one's path.
func (s *scout) describe(l *listing, bases []string) {
	folder, err := os.OpenRoot(within(l.path, ".")) // without the dot, a FIFO in its place would be waited for
	if err != nil {
		return
	}
	defer closeInput(folder)
	batch := func(start, end int) {
		for i := start; i < end; i++ {
			l.children[i].info, _ = folder.Lstat(bases[i])
		}
	}
	var others sync.WaitGroup
	start, size := 0, max(statBatch, len(bases)/max(s.threads, 1)+1)
	for ; start+size < len(bases); start += size {
		first := start
		others.Go(func() { batch(first, first+size) })
	}
	batch(start, len(bases))
	others.Wait()
}

// list names the children of l, and returns their names within the folder.
func (s *scout) list(l *listing) (kept []string) {
	var bases []string
	bases, l.err = readNames(l.path)
	slices.Sort(bases)
	prefix := l.name
	if prefix != "" {
		prefix += "/"
	}
	sharesName := within(l.path, "x") == prefix+"x"
	l.children, kept = make([]child, 0, len(bases)), bases[:0]
	for _, base := range bases {
		c := child{name: prefix + base}
		if s.exclude.match(c.name, false) { // a folder is asked about again
			continue
		}
		if c.path = c.name; !sharesName {
			c.path = within(l.path, base)
		}
		l.children, kept = append(l.children, c), append(kept, base)
	}
	return kept
}
