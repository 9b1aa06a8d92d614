package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strings"
)

// Stdio is the path that stands for standard input or output.
const Stdio = "-"

// Inputs says what to pack.
type Inputs struct {
	Paths       []string
	Origins     []Origin      // one for each path, or nil if all are zero
	Lists       []fs.FileInfo // the files that paths were read from
	Exclude     Exclusions
	Dereference bool      // pack what links point to
	Stdin       io.Reader // what the path Stdio reads
	StdinName   string    // the name of its entry
	Threads     int       // for reading folders; 0 is one for each processor
}

// An Origin says how a path was given.
type Origin struct {
	Dir string // the folder that it starts from, if not the current one
	// Listed marks a path from a list. Programs such as find list whatever they
	// meet, so a FIFO among those is not waited for.
	Listed bool
}

// Locate returns where a path of this origin leads, from the current folder.
func (o Origin) Locate(path string) string { return within(o.Dir, path) }

func (in Inputs) origin(i int) Origin {
	if in.Origins == nil {
		return Origin{}
	}
	return in.Origins[i]
}

// A source is something that will become an entry.
type source struct {
	name string      // in the archive
	path string      // on disk, or Stdio
	info fs.FileInfo // nil for a stream
	// together is set on the first of a run of files that are to share a block,
	// to their total size.
	together int64
	// reading is set if the file was compared with others that seemed identical.
	reading *reading
	// unchanged says that the archive being updated has it as it is.
	unchanged bool
}

func (s *source) isFolder() bool { return s.info != nil && s.info.IsDir() }
func (s *source) isFile() bool   { return s.info != nil && s.info.Mode().IsRegular() }

// size is the content that s is expected to have, as far as that is known.
func (s *source) size() int64 {
	if !s.isFile() {
		return 0
	}
	return s.info.Size()
}

// A walker finds the sources in Inputs, in the order given and by name within
// each folder.
type walker struct {
	Inputs
	report   Reporter
	scout    *scout
	ahead    map[child]*listing // by name and path alone, the folders that the scout was sent to early
	archive  []fs.FileInfo      // the archive's own files, which are left out
	sources  []*source
	byName   map[string]*source
	longest  int             // of those names; a longer one need not be hashed
	streams  []fs.FileInfo   // those that can be read only once
	namedOwn string          // a path that names one of the archive's own files
	stripped map[string]bool // the prefixes that the user has been told of
	above    []fs.FileInfo   // the folders being walked

	// roots has the names of the paths given, and passed those of what could not
	// be packed, or not be looked into. The top is "".
	roots, passed map[string]bool
	home          fs.FileInfo // the archive's folder, if it is being updated
}

func (in Inputs) newWalker(archive []fs.FileInfo, report Reporter) *walker {
	return &walker{
		Inputs: in, report: report, archive: archive, scout: newScout(in.Exclude, in.Threads),
		byName: map[string]*source{}, stripped: map[string]bool{}, roots: map[string]bool{}, passed: map[string]bool{},
	}
}

func (in Inputs) walk(ctx context.Context, archive []fs.FileInfo, report Reporter) (*walker, error) {
	w := in.newWalker(archive, report)
	return w, w.run(ctx)
}

// lookAhead has the folders among the paths read while the caller does
// something else. That must end in run, or in stopping the scout.
func (w *walker) lookAhead() {
	var given []child
	for i, path := range w.Paths {
		if origin := w.origin(i); path != Stdio && !origin.Listed { // a list may repeat each folder's folders
			c := child{path: origin.Locate(path)}
			c.name, _ = entryName(path)
			c.info, _ = lstat(c.path)
			given = append(given, c)
		}
	}
	w.scout.send(given)
	w.ahead = map[child]*listing{}
	for _, c := range given {
		w.ahead[child{name: c.name, path: c.path}] = c.inside
	}
}

func (w *walker) run(ctx context.Context) error {
	defer w.scout.stop()
	for i, given := range w.Paths {
		paths, origin := []string{given}, w.origin(i)
		if runtime.GOOS == "windows" {
			paths = expandWildcards(origin.Dir, paths)
		}
		for _, path := range paths {
			if err := w.start(ctx, path, origin); err != nil {
				return err
			}
		}
	}
	if len(w.Paths) == 1 && runtime.GOOS != "windows" {
		return nil // in one tree, all that is above a name is folders
	}
	for _, s := range w.sources {
		if other := w.fileAbove(s.name); other != nil {
			return fmt.Errorf("%s would be stored below %s, which is not a folder", Escape(s.path), Escape(other.path))
		}
	}
	return nil
}

// fileAbove returns a source that is no folder although name lies below it.
func (w *walker) fileAbove(name string) *source {
	for folder := range folders(name[:min(len(name), w.longest+1)]) {
		if s := w.byName[folder]; s != nil && !s.isFolder() {
			return s
		}
	}
	return nil
}

// start walks a path that the user gave.
func (w *walker) start(ctx context.Context, path string, origin Origin) error {
	if path == Stdio {
		name := w.nameFor(w.StdinName)
		if name == "" {
			return fmt.Errorf("--name %q is not a name for a file", w.StdinName)
		}
		return w.addStream(&source{name: name, path: Stdio})
	}
	name := w.nameFor(path)
	path = origin.Locate(path)
	info, err := lstat(path)
	if err == nil {
		info = w.follow(path, info)
	}
	switch {
	case name != "" && w.Exclude.match(name, err != nil || info.IsDir()):
		return nil
	case errors.Is(err, fs.ErrPermission): // visit tells
	case err != nil:
		return missing(path, err)
	case isDescriptor(path) || isPipe(info) && !origin.Listed:
		return w.addStream(&source{name: name, path: path})
	case indexOfFile(w.archive, info) >= 0:
		w.namedOwn = path
	}
	w.roots[name] = true
	c := child{name: name, path: path}
	c.inside, c.info = w.ahead[c], info
	delete(w.ahead, child{name: name, path: path}) // a listing serves once
	return w.visit(ctx, c)
}

// follow returns what a link leads to if that is to be packed, and else info.
func (w *walker) follow(path string, info fs.FileInfo) fs.FileInfo {
	if w.Dereference && info.Mode()&fs.ModeSymlink != 0 {
		if target, err := stat(path); err == nil {
			return target
		}
	}
	return info
}

// nameFor returns the entry name for path, and tells once of each prefix lost.
func (w *walker) nameFor(path string) string {
	name, stripped := entryName(path)
	if stripped != "" && !w.stripped[stripped] {
		w.stripped[stripped] = true
		w.report.Notice(fmt.Sprintf("removing leading %q from names", stripped))
	}
	return name
}

func (w *walker) visit(ctx context.Context, c child) (err error) {
	name, path, info := c.name, c.path, c.info
	switch {
	case w.Dereference && (info == nil || info.Mode()&fs.ModeSymlink != 0):
		info, err = stat(path)
	case info == nil:
		info, err = lstat(path)
	}
	if err == nil && info.IsDir() && name != "" && w.Exclude.match(name, true) {
		return nil
	}
	if err == nil {
		err = w.packable(info)
	}
	if err != nil {
		w.passed[name] = true
		w.report.Skip(skipped(path, err))
		return nil
	}
	if i := indexOfFile(w.archive, info); i >= 0 {
		if !strings.HasSuffix(path, temporarySuffix) {
			w.report.Notice(Escape(path) + ": this is the archive itself; not packed")
		}
		return nil
	}
	if name != "" {
		if isNew, err := w.add(&source{name: name, path: path, info: info}); !isNew {
			return err
		}
	}
	if !info.IsDir() {
		return nil
	}
	w.above = append(w.above, info)
	defer func() { w.above = w.above[:len(w.above)-1] }()
	if c.inside == nil {
		c.inside = &listing{name: name, path: path}
	}
	return w.visitFolder(ctx, c.inside)
}

func (w *walker) visitFolder(ctx context.Context, l *listing) error {
	if w.scout.read(l); l.err != nil {
		w.passed[l.name] = true
		w.report.Skip(Named(l.path, fmt.Errorf("contents skipped: %w", cause(l.err))))
	}
	children := l.children
	l.children = nil // the sources have what is needed of them
	for _, c := range children {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := w.visit(ctx, c); err != nil {
			return err
		}
	}
	return nil
}

// An unfitError says why no archive can hold a file.
type unfitError string

func (e unfitError) Error() string { return string(e) }

// packable returns the reason why a file cannot be packed, if there is one.
func (w *walker) packable(info fs.FileInfo) error {
	switch mode := info.Mode(); {
	case mode.IsDir() && indexOfFile(w.above, info) >= 0:
		return unfitError("it leads back to a folder above it")
	case mode.IsDir() || mode.IsRegular() || mode&fs.ModeSymlink != 0:
		return nil
	case mode&fs.ModeSocket != 0:
		return unfitError("it is a socket")
	case mode&fs.ModeNamedPipe != 0:
		return unfitError("it is a FIFO")
	case mode&fs.ModeDevice != 0:
		return unfitError("it is a device")
	}
	return unfitError("it is not a regular file")
}

// add records a source, unless the same file was already found under its name.
func (w *walker) add(s *source) (isNew bool, err error) {
	other := w.byName[s.name]
	switch {
	case other == nil:
		w.record(s)
		return true, nil
	case other.path == s.path || os.SameFile(other.info, s.info):
		return false, nil
	}
	return false, fmt.Errorf("%s and %s would both be stored as %s", Escape(other.path), Escape(s.path), Escape(s.name))
}

func (w *walker) record(s *source) {
	w.byName[s.name], w.longest = s, max(w.longest, len(s.name))
	w.sources = append(w.sources, s)
}

func indexOfFile(files []fs.FileInfo, info fs.FileInfo) int {
	return slices.IndexFunc(files, func(other fs.FileInfo) bool { return os.SameFile(other, info) })
}

func skipped(path string, err error) error {
	return Named(path, fmt.Errorf("skipped: %w", cause(err)))
}

// open opens a source that was a regular file, and returns what it is now.
func (in Inputs) open(s *source) (*os.File, fs.FileInfo, error) {
	flags := os.O_RDONLY | noWait
	if !in.Dereference {
		flags |= noFollow
	}
	f, err := openFile(s.path, flags)
	if err != nil {
		return nil, nil, err
	}
	info, err := f.Stat()
	if err == nil && !info.Mode().IsRegular() {
		err = errors.New("it is no longer a regular file")
	}
	if err != nil {
		closeInput(f)
		return nil, nil, err
	}
	return f, info, nil
}
