package disk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cespare/xxhash/v2"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
)

// An output is written under a temporary name, read back if its input is to go,
// given its mode and time, synced, and only then named. The input goes last:
// once the folder is synced too, if nothing has given a warning, and if it
// still has the very bytes that the output stands for.

// Run checks all of paths, and does nothing if any will not do. It then packs
// or unpacks each, and tells done of it. One that fails does not stop the rest.
func (s *Singles) Run(ctx context.Context, paths []string, report Reporter, done func(Single, Totals)) error {
	files, err := s.plan(paths, func(path string) (*Archive, error) { return s.open(ctx, path, report) })
	if err != nil {
		return err
	}
	if !s.Unpack { // to ask for a passphrase, or to fail, only once
		if _, err := envelope.KeysIn(ctx).Seal(nil); err != nil {
			return err
		}
	}
	var total int64
	for _, f := range files {
		total += f.size
	}
	if s.Remove && !s.Unpack {
		total *= 2 // reading an archive back takes as long as packing it
	}
	report.Expect(total)
	for _, f := range files {
		if totals, err := s.convert(ctx, f, report); err != nil {
			report.Fail(blame(f.Output, err))
		} else {
			done(f, totals)
		}
	}
	return nil
}

// A witness is the Reporter of one step of a larger job. It keeps the step's
// problems for the job to judge.
type witness struct {
	Reporter
	problems error
}

func (w *witness) Entry(string)   {}
func (w *witness) Expect(int64)   {}
func (w *witness) Skip(err error) { w.problems = errors.Join(w.problems, err) }
func (w *witness) Fail(err error) { w.Skip(err) }

func (s *Singles) open(ctx context.Context, path string, report Reporter) (*Archive, error) {
	w := &witness{Reporter: report}
	a, err := Open(ctx, path, s.Job.Read, w)
	if err == nil && w.problems != nil {
		a.Close()
		return nil, fmt.Errorf("%w\n%s: tarc x saves what is left of it", w.problems, Escape(path))
	}
	return a, err
}

// A conversion is a Single on its way.
type conversion struct {
	*Singles
	Single
	next   *replacement
	report *witness
	totals Totals
	// sum is that of the input for which the output stands. Only Remove needs it.
	sum uint64
}

func (s *Singles) convert(ctx context.Context, f Single, report Reporter) (_ Totals, err error) {
	c := &conversion{Singles: s, Single: f, report: &witness{Reporter: report}}
	if c.next, err = replace(ctx, f.Output, c.report); err != nil {
		return Totals{}, err
	}
	defer c.next.abort()
	// The files before this one, or the lock, may have taken a long time.
	if _, err := s.checkOutput(f.Output); err != nil {
		return Totals{}, err
	}
	if c.info, err = os.Stat(f.Input); err == nil && !c.info.Mode().IsRegular() {
		err = errors.New("it is no longer a regular file")
	}
	if err != nil {
		return Totals{}, Named(f.Input, err)
	}
	write := c.pack
	if s.Unpack {
		write = c.unpack
	}
	if err := write(ctx); err != nil {
		return Totals{}, err
	}
	if err := c.commit(); err != nil {
		return Totals{}, err
	}
	if c.report.problems != nil {
		report.Skip(c.report.problems)
	}
	if s.Remove {
		if err := c.removeInput(); err != nil {
			report.Skip(Named(f.Input, fmt.Errorf("not removed: %w", cause(err))))
		}
	}
	return c.totals, nil
}

// PackFile writes to f an archive of the file at path, under its last name alone.
func (j *Job) PackFile(ctx context.Context, path string, f *os.File, name string, report Reporter) (Totals, error) {
	dir, base := filepath.Split(path)
	if base == Stdio {
		base = "./" + base
	}
	one, w := *j, &witness{Reporter: report}
	one.Inputs = Inputs{Paths: []string{base}, Origins: []Origin{{Dir: dir}}, Dereference: true, Stdin: j.Stdin}
	totals, err := one.PackTo(ctx, f, name, w)
	switch {
	case err != nil:
	case totals.Entries != 1: // to skip the only file is to fail
		err = cmp.Or(w.problems, Named(path, errors.New("it is no longer a regular file")))
	case w.problems != nil:
		report.Skip(w.problems)
	}
	return totals, err
}

func (c *conversion) pack(ctx context.Context) (err error) {
	job := *c.Job
	job.Options.NoVerify = job.Options.NoVerify || c.Remove // reading it back checks that and more
	if c.totals, err = job.PackFile(ctx, c.Input, c.next.File, c.Output, c.report); err != nil {
		return err
	}
	if c.Force && !c.totals.Encrypted && isEncrypted(c.Output) {
		c.report.Notice(Escape(c.Output) + ": the archive that this replaces was encrypted, and the new one is not")
	}
	if c.Remove {
		if c.sum, err = c.readBack(ctx); err != nil {
			return Named(c.Output, fmt.Errorf("not written, since it cannot be read back: %w", err))
		}
	}
	// The archive is as private as the file, and as old: log rotation goes by that.
	like := replacement{lock: c.next.lock, path: c.Output, target: c.Input, report: c.report}
	if now, err := os.Stat(c.Input); err != nil || !os.SameFile(now, c.info) {
		c.report.Skip(Named(c.Input, errors.New("moved or replaced while it was read; only you can read its archive")))
	} else if err := like.setAccess(); err != nil {
		return err
	}
	return c.restore(func(r *restorer, base string) error {
		return r.restoreTime(r.top, base, &tarc.Header{Name: c.Output, ModTime: c.info.ModTime()})
	})
}

func isEncrypted(path string) bool {
	f, err := openFile(path, os.O_RDONLY|noWait)
	if err != nil {
		return false
	}
	defer closeInput(f)
	return envelope.FormOf(f) != envelope.Plain
}

// readBack unpacks the new archive, and returns the sum of its content.
func (c *conversion) readBack(ctx context.Context) (uint64, error) {
	a, err := c.open(ctx, c.next.Name(), c.report)
	if err != nil {
		return 0, err
	}
	defer a.Close()
	if _, err := a.onlyFile(); err != nil {
		return 0, err
	}
	hash := xxhash.New()
	_, err = a.WriteContents(hash, nil, c.report)
	return hash.Sum64(), err
}

func (c *conversion) unpack(ctx context.Context) (err error) {
	if c.Remove {
		if c.sum, err = sumFile(c.Input); err != nil {
			return Named(c.Input, err)
		}
	}
	a, err := c.open(ctx, c.Input, c.report)
	if err != nil {
		return err
	}
	defer a.Close()
	h, err := a.onlyFile()
	if err != nil {
		return err
	}
	hash := xxhash.New()
	if c.totals, err = a.WriteContents(io.MultiWriter(c.next, hash), nil, c.report); err != nil {
		return err
	}
	if c.Remove {
		sum, err := sumFile(c.next.Name())
		if err == nil && sum != hash.Sum64() {
			err = errors.New("the disk returns other bytes")
		}
		if err != nil {
			return fmt.Errorf("not written, since it cannot be read back: %w", cause(err))
		}
	}
	// What came from a pipe has no mode or time of its own, so the archive's stand in.
	if h.ModTime.IsZero() {
		h.Mode, h.ModTime = modeOf(c.info).Perm(), c.info.ModTime()
		if uid, gid, ok := ownerOf(c.info); ok {
			h.Owner = &tarc.Owner{UID: uint32(uid), GID: uint32(gid)}
		}
	}
	h.Name = c.Output
	return c.restore(func(r *restorer, base string) error {
		if err := r.setMode(c.next.File, &h); err != nil {
			return err
		}
		return r.restoreTime(r.top, base, &h)
	})
}

// restore lets set give attributes to the output as tarc x would. Its name in
// the restorer's tree is base.
func (c *conversion) restore(set func(r *restorer, base string) error) error {
	dir, base := filepath.Split(c.next.Name())
	t, err := openTree(dir + ".")
	if err != nil {
		return err
	}
	defer t.close()
	return set(&restorer{tree: t, report: c.report, told: map[string]bool{}}, base)
}

// commit makes the output durable and gives it its name.
func (c *conversion) commit() error {
	if err := syncFile(c.next.File); err != nil {
		return err
	}
	rename := renameToNew
	if c.Force {
		rename = os.Rename
	}
	if err := c.next.temp.publish(func() error { return rename(c.next.Name(), c.Output) }); err != nil {
		return err
	}
	dir, _ := filepath.Split(c.Output)
	if err := cmp.Or(syncFolder(dir+"."), c.next.Close()); err != nil {
		c.report.Skip(Named(c.Output, fmt.Errorf("written, but a power failure may undo that: %w", cause(err))))
	}
	return nil
}

// renameToNew renames a file, unless its new name is taken. Only a hard link
// does both in one step; without those a short gap remains.
func renameToNew(from, to string) error {
	if os.Link(from, to) == nil {
		return os.Remove(from)
	}
	if _, err := os.Lstat(to); !errors.Is(err, fs.ErrNotExist) {
		return cmp.Or(err, errExists)
	}
	return os.Rename(from, to)
}

func (c *conversion) removeInput() error {
	if c.report.problems != nil {
		return errors.New("there was a warning")
	}
	// The sum shows a change that left size and time alone, and they show one
	// that came while it was taken.
	sum, err := sumFile(c.Input)
	if err != nil {
		return err
	}
	now, err := os.Lstat(c.Input)
	if err != nil {
		return err
	}
	if sum != c.sum || !os.SameFile(now, c.info) || now.Size() != c.info.Size() || !now.ModTime().Equal(c.info.ModTime()) {
		return errors.New("it has changed since it was read")
	}
	return os.Remove(c.Input)
}

func sumFile(path string) (uint64, error) {
	f, err := openFile(path, os.O_RDONLY|noWait)
	if err != nil {
		return 0, err
	}
	defer closeInput(f)
	hash := xxhash.New()
	_, err = io.Copy(hash, f)
	return hash.Sum64(), err
}
