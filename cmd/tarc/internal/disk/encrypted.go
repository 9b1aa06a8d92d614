package disk

import (
	"bufio"
	"context"
	"io"
	"os"

	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
)

// Every archive is opened and written with the keys in its job's context.

// Encrypted reports whether the archive is inside an age file.
func (a *Archive) Encrypted() bool { return a.encrypted }

// content returns the plain archive in a's file, which is a regular one.
func (a *Archive) content(ctx context.Context) (_ *io.SectionReader, err error) {
	stored := io.NewSectionReader(a.file, 0, a.size)
	if a.sealed, err = envelope.KeysIn(ctx).Open(Escape(a.Name), stored); a.sealed == nil {
		return stored, err
	}
	a.encrypted = true
	return a.sealed.Content(), nil
}

// pipeContent is content for any other kind of file.
func (a *Archive) pipeContent(ctx context.Context) (io.Reader, error) {
	return envelope.KeysIn(ctx).OpenStream(Escape(a.Name), a.bufferPipe())
}

// bufferPipe returns the stored bytes, having seen if they are encrypted.
func (a *Archive) bufferPipe() *bufio.Reader {
	a.input = &countingReader{Reader: a.file}
	stored := bufio.NewReader(a.input)
	a.encrypted = envelope.Peek(stored) != envelope.Plain
	return stored
}

// endDamage returns the error of an age file that does not end as it should,
// which the archive inside may have no way to show.
func (a *Archive) endDamage() error {
	if a.sealed == nil {
		return nil
	}
	return a.sealed.Damage
}

// A target is where an archive is written.
type target struct {
	countingWriter
	seal *envelope.Seal // nil to write it as it is

	recovery float64 // the percent of recovery data
	reguards bool    // the old version has another
}

// wrap has write fill t. If that fails, an age file gets no end.
func (t *target) wrap(write func(io.Writer) error) error {
	if t.seal == nil {
		return write(&t.countingWriter)
	}
	w, err := t.seal.Wrap(&t.countingWriter)
	if err == nil {
		err = write(w)
	}
	if err != nil {
		return blame(t.name, err)
	}
	return blame(t.name, w.Close())
}

// changesForm reports whether the encryption or the recovery data alone is a reason
// to write the archive again.
func (t *target) changesForm() bool { return t.reguards || t.seal != nil && t.seal.Changes }

// newTarget returns the target for a new archive in f.
func (j *Job) newTarget(ctx context.Context, f *os.File, name string) (*target, error) {
	if j.joined != nil {
		return &target{countingWriter: countingWriter{Writer: j.joined, name: name}, recovery: j.Options.Recovery}, nil
	}
	seal, err := envelope.KeysIn(ctx).Seal(nil)
	return &target{countingWriter: countingWriter{Writer: f, name: name}, seal: seal, recovery: j.Options.Recovery}, err
}

// Join lets pack write several archives to f, end to end. Encrypted, they share
// one age file, since those cannot be joined.
func (j *Job) Join(ctx context.Context, f *os.File, name string, pack func() error) error {
	out, err := j.newTarget(ctx, f, name)
	if err != nil {
		return err
	}
	defer func() { j.joined = nil }()
	return out.wrap(func(w io.Writer) error {
		j.joined = w
		return pack()
	})
}

// chooseSeal decides how the next version is encrypted, before any of it is written.
func (u *update) chooseSeal(ctx context.Context) (err error) {
	u.out.seal, err = envelope.KeysIn(ctx).Seal(u.old.sealed)
	if u.old.sealed != nil {
		return Named(u.old.Name, err)
	}
	return err
}

// tellOfSeal says how the encryption has changed, once it has.
func (u *update) tellOfSeal() {
	switch seal, name := u.out.seal, Escape(u.old.Name); {
	case seal == nil:
	case seal.Notice != "":
		u.next.report.Notice(name + ": " + seal.Notice)
	case u.old.Reader != nil && !u.old.encrypted:
		u.next.report.Notice(name + ": it was not encrypted, and now is")
	}
}
