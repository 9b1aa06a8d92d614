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

	"github.com/tarc-project/tarc/internal/text"
)

// Stdio is the path that stands for standard input or output.
const Stdio = "-"

// Inputs says what to pack.
type Inputs struct {
	Paths       []string
	Dir         string // the folder that relative paths start from, if not the current one
	Exclude     Exclusions
	Dereference bool      // pack what links point to
	Stdin       io.Reader // what the path Stdio reads
	StdinName   string    // the name of its entry
}

// A source is something that will become an entry.
type source struct {
	name string      // in the archive
	path string      // on disk, or Stdio
	info fs.FileInfo // nil for standard input
	// together is set on the first of a run of files that seem identical, to
	// their total size.
	together int64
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
	archive  []fs.FileInfo // the archive's own files, which are left out
	sources  []*source
	byName   map[string]*source
	stripped map[string]bool // the prefixes that the user has been told of
	above    []fs.FileInfo   // the folders being walked
}

func (in Inputs) walk(ctx context.Context, archive []fs.FileInfo, report Reporter) (*walker, error) {
	w := &walker{Inputs: in, report: report, archive: archive, byName: map[string]*source{}, stripped: map[string]bool{}}
	paths := in.Paths
	if runtime.GOOS == "windows" {
		paths = expandWildcards(in.Dir, paths)
	}
	for _, path := range paths {
		if err := w.start(ctx, path); err != nil {
			return nil, err
		}
	}
	for _, s := range w.sources {
		if other := w.fileAbove(s.name); other != nil {
			return nil, fmt.Errorf("%s would be stored below %s, which is not a folder", Escape(s.path), Escape(other.path))
		}
	}
	return w, nil
}

func (w *walker) hasStdin() bool { return slices.Contains(w.Paths, Stdio) }

// fileAbove returns a source that is no folder although name lies below it.
func (w *walker) fileAbove(name string) *source {
	for folder := range folders(name) {
		if s := w.byName[folder]; s != nil && !s.isFolder() {
			return s
		}
	}
	return nil
}

// start walks a path that the user gave.
func (w *walker) start(ctx context.Context, path string) error {
	if path == Stdio {
		name := w.nameFor(w.StdinName)
		if name == "" {
			return fmt.Errorf("--name %q is not a name for a file", w.StdinName)
		}
		_, err := w.add(&source{name: name, path: Stdio})
		return err
	}
	name := w.nameFor(path)
	path = within(w.Dir, path)
	if name != "" && w.Exclude.match(name) {
		return nil
	}
	if _, err := os.Lstat(path); err != nil && !errors.Is(err, fs.ErrPermission) {
		return Named(path, err)
	}
	if !w.Dereference && isLinkToPipe(path) {
		w.report.Notice(Escape(path) + ": stored as a link; to pack what a pipe holds, send it to the PATH -")
	}
	return w.visit(ctx, name, path)
}

// isLinkToPipe reports whether path is like /dev/stdin, or what a shell makes
// of <(command), where a user is likely to mean the content.
func isLinkToPipe(path string) bool {
	if link, err := os.Lstat(path); err != nil || link.Mode()&fs.ModeSymlink == 0 {
		return false
	}
	info, err := os.Stat(path)
	return err == nil && info.Mode()&fs.ModeNamedPipe != 0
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

func (w *walker) visit(ctx context.Context, name, path string) error {
	stat := os.Lstat
	if w.Dereference {
		stat = os.Stat
	}
	info, err := stat(path)
	if err == nil {
		err = w.packable(info)
	}
	if err != nil {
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
	return w.visitFolder(ctx, name, path)
}

func (w *walker) visitFolder(ctx context.Context, name, path string) error {
	children, err := os.ReadDir(path)
	if err != nil {
		w.report.Skip(Named(path, fmt.Errorf("contents skipped: %w", cause(err))))
	}
	if name != "" {
		name += "/"
	}
	for _, child := range children {
		if err := ctx.Err(); err != nil {
			return err
		}
		childName := name + child.Name()
		if w.Exclude.match(childName) {
			continue
		}
		if err := w.visit(ctx, childName, within(path, child.Name())); err != nil {
			return err
		}
	}
	return nil
}

// packable returns the reason why a file cannot be packed, if there is one.
func (w *walker) packable(info fs.FileInfo) error {
	switch mode := info.Mode(); {
	case mode.IsDir() && indexOfFile(w.above, info) >= 0:
		return errors.New("it leads back to a folder above it")
	case mode.IsDir() || mode.IsRegular() || mode&fs.ModeSymlink != 0:
		return nil
	case mode&fs.ModeSocket != 0:
		return errors.New("it is a socket")
	case mode&fs.ModeNamedPipe != 0:
		return errors.New("it is a FIFO")
	case mode&fs.ModeDevice != 0:
		return errors.New("it is a device")
	}
	return errors.New("it is not a regular file")
}

// add records a source, unless the same file was already found under its name.
func (w *walker) add(s *source) (isNew bool, err error) {
	other := w.byName[s.name]
	switch {
	case other == nil:
		w.byName[s.name] = s
		w.sources = append(w.sources, s)
		return true, nil
	case other.path == s.path || os.SameFile(other.info, s.info):
		return false, nil
	}
	return false, fmt.Errorf("%s and %s would both be stored as %s", Escape(other.path), Escape(s.path), Escape(s.name))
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
	f, err := os.OpenFile(s.path, flags, 0)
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

// ReadTexts returns the content of each regular file in Inputs that can be
// trained on, and tells of the others.
func (in Inputs) ReadTexts(ctx context.Context, report Reporter) ([][]byte, error) {
	var texts [][]byte
	for _, path := range in.Paths {
		// No names are stored, so each path is walked alone, without notices.
		one := in
		one.Paths = []string{path}
		w, err := one.walk(ctx, nil, withoutNotices{report})
		if err != nil {
			return nil, err
		}
		for _, s := range w.sources {
			var content []byte
			switch {
			case s.info == nil:
				content, err = io.ReadAll(in.Stdin)
			case s.isFile():
				content, err = os.ReadFile(s.path)
			default:
				continue
			}
			if err != nil {
				report.Skip(skipped(s.path, err))
				continue
			}
			if !isUnicodeText(content) {
				report.Notice(Escape(s.path) + ": left out: it is not text in UTF-8 or UTF-16")
				continue
			}
			report.Entry(s.path)
			texts = append(texts, content)
		}
	}
	return texts, nil
}

func isUnicodeText(content []byte) bool {
	e, isText := text.Detect(content)
	return isText && (e == text.UTF8 || e == text.UTF16LE || e == text.UTF16BE)
}

type withoutNotices struct{ Reporter }

func (withoutNotices) Notice(string) {}
