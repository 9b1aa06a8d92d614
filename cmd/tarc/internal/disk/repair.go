package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/recovery"
)

// A Repair gives back the bytes of an archive as they were written.
type Repair struct {
	Path   string    // of the archive, or Stdio
	Output string    // where the result goes, or Stdio; if empty, it replaces the archive
	Stdout io.Writer // for Stdio
	Force  bool      // Output may exist

	// Run sets these.
	Name    string // of the archive, for messages
	Damaged bool
	Guarded bool // it has recovery data
}

// A repairer is a Repair on its way.
type repairer struct {
	*Repair
	archive Archive
	report  Reporter
	// mend reads the archive, and writes it to w. Only for a file can it be called again.
	mend func(w io.Writer) (recovery.Outcome, error)
	// seal wraps the output of an encrypted archive.
	seal func(w io.Writer) (io.WriteCloser, error)
}

// Run checks the archive, and writes the result unless that would change nothing.
// If it fails, no file has changed.
func (j *Repair) Run(ctx context.Context, report Reporter) error {
	r := &repairer{Repair: j, report: report}
	if err := r.archive.openFile(j.Path); err != nil {
		return err
	}
	defer r.archive.Close()
	j.Name = r.archive.Name
	output, err := r.chooseOutput()
	if err != nil {
		return err
	}
	if r.archive.isFile {
		err = r.checkFile(ctx)
	} else {
		err = r.openPipe(ctx)
	}
	if err != nil || output == j.Path && output != Stdio && !j.Damaged {
		return blame(j.Name, err)
	}
	if err := r.chooseSeal(ctx); err != nil {
		return blame(j.Name, err)
	}
	if output == Stdio {
		return r.write(j.Stdout)
	}
	return r.replace(ctx, output)
}

// chooseOutput returns where the result goes, which may be the archive's Path.
func (r *repairer) chooseOutput() (string, error) {
	info, err := os.Stat(r.Output)
	switch {
	case r.Output == "" && !r.archive.isFile:
		return "", Named(r.Name, errors.New("only a file can be repaired in its place; name the output with -o"))
	case r.Output == "":
		return r.Path, nil
	case r.Output == Stdio || err != nil:
	case os.SameFile(info, r.archive.info):
		if !r.archive.isFile {
			return "", Named(r.Output, ErrOwnOutput)
		}
		return r.Path, nil
	case info.IsDir():
		return "", Named(r.Output, errFolder)
	case info.Mode().IsRegular() && info.Size() > 0 && !r.Force:
		return "", Named(r.Output, errors.New("it exists; --force replaces it"))
	}
	return r.Output, nil
}

func (r *repairer) openPipe(ctx context.Context) error {
	stored := r.archive.bufferPipe()
	if r.archive.encrypted {
		return errors.New("an encrypted archive can be repaired only from a file")
	}
	r.mend = func(w io.Writer) (recovery.Outcome, error) { return recovery.RepairStream(ctx, w, stored) }
	return nil
}

// checkFile goes through the archive once without writing, so that nothing is
// written of one that cannot be mended.
func (r *repairer) checkFile(ctx context.Context) error {
	content, err := r.archive.content(ctx)
	if err != nil {
		return err
	}
	input := recovery.NewFile(content, content.Size())
	r.mend = func(w io.Writer) (recovery.Outcome, error) { return input.Repair(ctx, w) }
	r.report.Expect(2 * content.Size())
	o, err := r.mend(progressWriter{io.Discard, r.report})
	if err != nil && !o.Guarded && o.ReadFail == nil {
		// It may be no damaged archive at all.
		if _, other := format.NewFileScanner(content, content.Size()); other != nil {
			return other
		}
	}
	if err := r.judge(o, err); err != nil {
		return err
	}
	if !r.Damaged {
		return r.archive.endDamage()
	}
	return nil
}

// chooseSeal has the result encrypted afresh, as in an update, if the archive is encrypted.
func (r *repairer) chooseSeal(ctx context.Context) error {
	keys := envelope.KeysIn(ctx)
	if r.archive.sealed == nil && len(keys.Recipients) > 0 {
		return errors.New("it is not encrypted, so --recipient does not apply")
	} else if r.archive.sealed == nil {
		return nil
	}
	seal, err := keys.Seal(r.archive.sealed)
	if err != nil {
		return err
	}
	if r.seal = seal.Wrap; seal.Notice != "" {
		r.report.Notice(Escape(r.Name) + ": " + seal.Notice)
	}
	return nil
}

// judge tells of the damage that a pass has met, and words its failure.
func (r *repairer) judge(o recovery.Outcome, err error) error {
	r.Damaged, r.Guarded = o.Damaged(), o.Guarded
	if o.ReadFail != nil {
		r.report.Notice(Named(r.Name, o.ReadFail).Error())
	}
	var beyond []error
	for _, d := range o.Damage {
		if d.Err != nil {
			beyond = append(beyond, d)
		} else {
			r.report.Notice(Named(r.Name, d).Error())
		}
	}
	if _, isDamage := errors.AsType[*recovery.Damage](err); isDamage {
		return fmt.Errorf("%w\nnothing was changed; tarc x saves what is left of it", errors.Join(beyond...))
	}
	return err
}

func (r *repairer) write(w io.Writer) (err error) {
	var sealed io.WriteCloser
	if r.seal != nil {
		if sealed, err = r.seal(w); err != nil {
			return err
		}
		w = sealed
	}
	o, err := r.mend(progressWriter{w, r.report})
	if !r.archive.isFile {
		err = r.judge(o, err)
	}
	if err == nil && sealed != nil {
		err = sealed.Close()
	}
	return blame(r.Name, err)
}

// replace puts the result at path, all of it or none.
func (r *repairer) replace(ctx context.Context, path string) error {
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || isStream(path, info)) {
		f, err := os.OpenFile(path, os.O_WRONLY, 0) // a device is written to, not replaced
		if err != nil {
			return Named(path, err)
		}
		return errors.Join(r.write(&countingWriter{Writer: f, name: path}), Named(path, f.Close()))
	}
	next, err := replace(ctx, path, r.report)
	if err != nil {
		return blame(path, err)
	}
	defer next.abort()
	if path == r.Path {
		if err := r.checkReplaceable(next.target); err != nil {
			return Named(path, err)
		}
	} else if r.archive.isFile {
		next.forbidden = ^r.archive.info.Mode() & 0o077 // a private archive stays so
	}
	if err := r.write(&countingWriter{Writer: next, name: path}); err != nil {
		return err
	}
	r.archive.Close() // Windows does not replace a file that is open
	return Named(path, next.commit())
}

// checkReplaceable is for the archive, once it is locked.
func (r *repairer) checkReplaceable(target string) error {
	f, err := os.OpenFile(target, os.O_RDWR, 0) // as in an update, one that is read-only protects itself
	if err != nil {
		return fmt.Errorf("%w; -o writes the result elsewhere", cause(err))
	}
	defer closeInput(f)
	var now fs.FileInfo
	if now, err = f.Stat(); err == nil && !os.SameFile(now, r.archive.info) {
		err = errors.New("it was replaced while it was checked")
	}
	return err
}
