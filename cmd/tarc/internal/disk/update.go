package disk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
)

// Pack makes the archive at path, or adds to it if it exists. If it fails, the
// file at path is as it was.
func (j *Job) Pack(ctx context.Context, path string, report Reporter) (Totals, error) {
	if info, err := os.Stat(path); err == nil && isStream(path, info) {
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return Totals{}, Named(path, err)
		}
		totals, err := j.PackTo(ctx, f, path, report)
		return totals, errors.Join(err, Named(path, f.Close()))
	}
	u, err := lockUpdate(ctx, path, report)
	if err != nil {
		return Totals{}, err
	}
	defer u.close()
	found := j.newWalker(nil, report)
	found.lookAhead() // reading the old list takes about as long
	defer found.scout.stop()
	if err := u.readOld(ctx, j.Read); err != nil {
		return Totals{}, u.explain(Named(path, err))
	}
	if err := u.chooseSeal(ctx); err != nil {
		return Totals{}, err
	}
	u.keepRecovery(j)
	totals, err := j.packInto(ctx, u, found, report)
	if err != nil || totals.Untouched {
		return totals, u.explain(err)
	}
	return totals, u.commit()
}

func (j *Job) packInto(ctx context.Context, u *update, found *walker, report Reporter) (Totals, error) {
	if j.From != "" {
		return j.convertInto(ctx, u, report)
	}
	if found.archive = u.own; j.OnlyChanged && u.old.Reader != nil {
		found.byName = make(map[string]*source, len(u.old.Reader.Entries))
	}
	if err := found.run(ctx); err != nil {
		return Totals{}, err
	}
	dir, _ := filepath.Split(u.next.target)
	found.home, _ = os.Stat(dir + ".") // without it, there is only more to do
	return j.pack(ctx, u.out, found, u.old.Reader, report)
}

// isStream reports whether path is something to write to rather than replace:
// a pipe, a terminal or the like, or the standard output under a name.
func isStream(path string, info fs.FileInfo) bool {
	return info.Mode()&(fs.ModeNamedPipe|fs.ModeCharDevice) != 0 || path == "/dev/stdout"
}

// Remove takes the entries that patterns select out of the archive at path.
func Remove(ctx context.Context, path string, patterns []string, o tarc.ReadOptions, report Reporter) (Totals, error) {
	if _, err := os.Stat(path); err != nil {
		return Totals{}, Named(path, err)
	}
	u, err := lockUpdate(ctx, path, report)
	if err != nil {
		return Totals{}, err
	}
	defer u.close()
	switch err := u.readOld(ctx, o); {
	case err != nil:
		return Totals{}, u.explain(Named(path, err))
	case u.old.file == nil:
		return Totals{}, Named(path, fs.ErrNotExist)
	case u.old.Reader == nil:
		return Totals{}, Named(path, fmt.Errorf("%w: the file is empty", tarc.ErrNotArchive))
	}
	chosen, err := u.old.choose(Select(patterns))
	if err != nil {
		return Totals{}, err
	}
	// A key for opening is no reason to encrypt what gains no content.
	if u.old.encrypted || len(envelope.KeysIn(ctx).Recipients) > 0 {
		if err := u.chooseSeal(ctx); err != nil {
			return Totals{}, err
		}
	}
	u.keepRecovery(&Job{})
	threads := fitThreads(o.Threads, o.MaxMemory, repacked(ctx, u.old.Reader, chosen), report)
	err = writeArchive(ctx, u.out, tarc.Options{Threads: threads, Progress: report.Advance}, func(w *tarc.Writer) error {
		return w.Copy(u.old.Reader, func(e *tarc.Entry) bool { return !chosen(e) })
	})
	if err == nil {
		err = u.commit()
	}
	if err != nil {
		return Totals{}, u.explain(err)
	}
	totals := Totals{Packed: u.out.written, Encrypted: u.out.seal != nil}
	for _, e := range u.old.Reader.Entries {
		if chosen(e) {
			totals.Entries++
			report.Entry(e.Name)
		}
	}
	return totals, nil
}

// An update is an archive whose next version is being written.
type update struct {
	old  Archive // without a Reader if there is none yet
	next *replacement
	out  *target
	own  []fs.FileInfo // both files
}

// lockUpdate waits until no other process is writing the archive at path.
func lockUpdate(ctx context.Context, path string, report Reporter) (*update, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, Named(path, errFolder)
	} else if err == nil && !info.Mode().IsRegular() {
		return nil, Named(path, errors.New("only a regular file can be updated"))
	}
	next, err := replace(ctx, path, report)
	if err != nil {
		return nil, blame(path, err)
	}
	return &update{old: Archive{Name: path}, next: next, out: &target{countingWriter: countingWriter{Writer: next, name: path}}}, nil
}

// readOld reads the list of the old archive, if there is one.
func (u *update) readOld(ctx context.Context, o tarc.ReadOptions) error {
	info, err := u.next.Stat()
	if err != nil {
		return err
	}
	u.own = append(u.own, info)
	// Opening for writing lets a read-only archive protect itself.
	if u.old.file, err = os.OpenFile(u.next.target, os.O_RDWR, 0); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if info, err = u.old.file.Stat(); err != nil {
		return err
	}
	u.own = append(u.own, info)
	if info.Size() == 0 {
		return nil // as from mktemp: it only holds the place
	}
	u.old.size = info.Size()
	switch err = u.old.readList(ctx, o); {
	case errors.Is(err, tarc.ErrNotArchive):
		return fmt.Errorf("%w; it is left as it is (the archive's name comes before the paths)", err)
	case err != nil && u.old.Reader != nil:
		return fmt.Errorf("%w\na damaged archive is not updated; tarc x saves what is left of it", err)
	}
	return err
}

func (u *update) commit() error {
	u.closeOld() // Windows does not replace a file that is open
	if err := u.next.commit(); err != nil {
		return Named(u.old.Name, err)
	}
	u.tellOfSeal()
	return nil
}

func (u *update) closeOld() {
	if u.old.file != nil {
		u.old.Close()
		u.old.file = nil
	}
}

func (u *update) close() {
	u.closeOld()
	u.next.abort()
}

// planUpdate finds the entries of old that are replaced: by a source of the same
// name, or by a file or link that has taken the place of a folder above them. A
// source that fails probe is dropped now, so that its old entries stay.
func (p *packer) planUpdate(found *walker, old *tarc.Reader, probe func(*source) error) error {
	files := map[string]bool{} // the entries that stay and are no folders
	told := map[*source]bool{}
	for _, e := range old.Entries {
		s := cmp.Or(found.byName[e.Name], found.fileAbove(e.Name))
		if s != nil && !p.replaces[s.name] {
			if err := probe(s); err != nil {
				p.report.Skip(skipped(s.path, err))
				delete(found.byName, s.name)
				s = nil
			}
		}
		if s == nil {
			files[e.Name] = e.Kind != tarc.Folder
			continue
		}
		p.replaces[s.name], p.replaces[e.Name] = true, true
		if s.name != e.Name && !told[s] {
			told[s] = true
			p.report.Notice(Escape(s.name) + ": no longer a folder; the entries below it are removed")
		}
	}
	found.sources = slices.DeleteFunc(found.sources, func(s *source) bool { return found.byName[s.name] == nil })
	for _, s := range found.sources {
		for folder := range folders(s.name) {
			if files[folder] {
				return conflict(s, folder)
			}
		}
	}
	return nil
}

func conflict(s *source, entry string) error {
	return fmt.Errorf("cannot add %s beside the entry %s, since one name would be both file and folder; use tarc rm first",
		Escape(s.name), Escape(entry))
}

// probe tries whether s can be read.
func (p *packer) probe(s *source) error {
	if !s.isFile() {
		return nil
	}
	f, _, err := p.open(s)
	if err != nil {
		return err
	}
	defer closeInput(f)
	_, err = fill(f, p.buffer[:1])
	return err
}
