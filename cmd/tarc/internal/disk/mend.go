package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/internal/recovery"
)

// A health is what an archive's recovery data has had to say so far.
type health struct{ mended, beyond atomic.Bool }

// Mended reports whether damage has been met that recovery data made up for.
func (a *Archive) Mended() bool { return a.health.mended.Load() }

// BeyondMending reports whether damage has been met that recovery data failed at.
func (a *Archive) BeyondMending() bool { return a.health.beyond.Load() }

func (a *Archive) listener(report Reporter) func(*recovery.Damage) {
	return func(d *recovery.Damage) {
		if d.Err == nil {
			a.health.mended.Store(true)
		} else {
			a.health.beyond.Store(true)
		}
		report.Damage(Named(a.Name, d))
	}
}

// openPipe starts a stream of the archive, mended on its way.
func (a *Archive) openPipe(ctx context.Context, o tarc.ReadOptions, report Reporter) error {
	content, err := a.pipeContent(ctx)
	if err == nil {
		a.pipe, err = tarc.NewStream(ctx, recovery.NewReader(content, a.listener(report)), o)
	}
	return err
}

// readList sets the Reader for a regular file. After damage it may do so and fail.
func (a *Archive) readList(ctx context.Context, o tarc.ReadOptions) error {
	return a.readMended(ctx, o, nil)
}

// readMended is readList, but with a Reporter the Reader mends what it reads.
func (a *Archive) readMended(ctx context.Context, o tarc.ReadOptions, report Reporter) error {
	content, err := a.content(ctx)
	if err != nil {
		return err
	}
	input := recovery.NewFile(content, content.Size())
	defer input.Strict() // so that a block which cannot be read says why
	a.Reader, err = tarc.NewReader(ctx, input, input.Size(), o)
	// Damage to the signature can look like another format, or another version.
	mayHelp := a.Reader != nil && (err != nil || a.Reader.Recovery > 0) ||
		errors.Is(err, tarc.ErrNotArchive) || errors.Is(err, tarc.ErrUnsupported)
	if report != nil && mayHelp {
		if err := input.Survey(ctx, err == nil, a.listener(report)); err != nil {
			a.Reader = nil
			return err
		}
		if a.Mended() || a.BeyondMending() {
			a.Reader, err = tarc.NewReader(ctx, input, input.Size(), o)
		}
	}
	switch failure := input.ReadFail(); {
	case err == nil && input.EndIsMended():
		return nil
	case err == nil || failure == nil:
	case a.Reader == nil:
		err = failure
	case !errors.Is(failure, tarc.ErrCorrupt):
		err = errors.Join(cause(failure), err)
	}
	return errors.Join(err, a.endDamage())
}

// keepRecovery decides how much recovery data the next version gets: what the old
// one has, unless j says.
func (u *update) keepRecovery(j *Job) {
	var old float64
	if u.old.Reader != nil {
		old = u.old.Reader.Recovery
	}
	if u.out.recovery = old; j.Options.Recovery > 0 || j.NoRecovery {
		u.out.recovery = j.Options.Recovery
	}
	u.out.reguards = recovery.ShareOf(u.out.recovery) != recovery.ShareOf(old)
}

// explain adds to the failure of an update, if tarc repair may help.
func (u *update) explain(err error) error {
	if u.old.Reader != nil && u.old.Reader.Recovery > 0 && isLocal(err) {
		return fmt.Errorf("%w\n%s: it has recovery data, so try tarc repair", err, Escape(u.old.Name))
	}
	return err
}

// A progressWriter counts what is written as progress.
type progressWriter struct {
	io.Writer
	report Reporter
}

func (w progressWriter) Write(p []byte) (int, error) {
	w.report.Advance(int64(len(p)))
	return w.Writer.Write(p)
}
