package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"time"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
)

// streamMode is the mode of an entry that holds a stream.
const streamMode = 0o644

// A Job says what to pack, and how.
type Job struct {
	Inputs
	Options tarc.Options
	// Read says how to read the blocks of an old archive that must be repacked.
	Read tarc.ReadOptions
	// Reproducible drops owners, and clamps times to Latest.
	Reproducible bool
	Latest       time.Time
	// StdinTime is the time of the entries that hold streams, if not zero.
	StdinTime time.Time
	// From is a tar or zip, or Stdio, whose entries are packed in place of Paths.
	From string
	// OnlyChanged leaves out what the old archive has with the same size and time.
	OnlyChanged bool
	// Prune, with OnlyChanged, removes the old entries below Paths that are gone from the disk.
	Prune bool
	// NoRecovery drops the old archive's recovery data, which otherwise is kept
	// unless Options has some.
	NoRecovery bool
	// Compared, if not nil, is called once it is known that there is something to write.
	Compared func()

	joined io.Writer // see Join
}

// A packer writes the entries of a Job.
type packer struct {
	*Job
	writer *tarc.Writer
	report Reporter
	buffer []byte
	totals Totals
	first  map[fileID]string // the entry that has the content of each file with several names
	// original is the digest of the last file that was written, if copies may follow.
	original *digest
	// replaces holds the names whose old entries have been dropped, and which
	// therefore cannot be skipped.
	replaces map[string]bool
}

func (j *Job) newPacker(report Reporter) *packer {
	return &packer{Job: j, report: report, buffer: make([]byte, copyBuffer), first: map[fileID]string{}, replaces: map[string]bool{}}
}

func (p *packer) goes(e *tarc.Entry) bool  { return p.replaces[e.Name] }
func (p *packer) stays(e *tarc.Entry) bool { return !p.replaces[e.Name] }

// PackTo writes a new archive to f, which need not be seekable.
func (j *Job) PackTo(ctx context.Context, f *os.File, name string, report Reporter) (Totals, error) {
	out, err := j.newTarget(ctx, f, name)
	if err != nil {
		return Totals{}, err
	}
	if j.From != "" {
		return j.convertTo(ctx, out, report)
	}
	var own []fs.FileInfo
	info, err := f.Stat()
	if err == nil && (info.Mode().IsRegular() || isPipe(info)) {
		own = append(own, info)
	}
	found, err := j.walk(ctx, own, report)
	if err != nil {
		return Totals{}, err
	}
	// An empty output among other paths is what "* > out" gives the second time.
	if found.namedOwn != "" && (info.Size() > 0 || len(found.sources) == 0) {
		return Totals{}, Named(found.namedOwn, ErrOwnOutput)
	}
	return j.pack(ctx, out, found, nil, report)
}

// pack writes an archive of what is still wanted of old, which may be nil, and
// of what the walk has found.
func (j *Job) pack(ctx context.Context, out *target, found *walker, old *tarc.Reader, report Reporter) (Totals, error) {
	p := j.newPacker(report)
	var gone []string
	if old != nil {
		if j.OnlyChanged {
			if unfound := found.compare(old); j.Prune {
				gone = found.gone(unfound)
			}
			p.totals.Unchanged = found.dropUnchanged()
		}
		if j.OnlyChanged && len(found.sources) == 0 && len(gone) == 0 && !out.changesForm() {
			p.totals.Untouched = true
			return p.totals, nil
		}
		if err := p.planUpdate(found, old, p.probe); err != nil {
			return Totals{}, Named(out.name, err)
		}
		p.prune(gone)
	}
	if j.Compared != nil {
		j.Compared()
	}
	options, sources := j.Options, found.sources
	options.Progress = report.Advance
	loads := append(repacked(ctx, old, p.goes), j.load(sources))
	options.Threads = fitThreads(options.Threads, j.Read.MaxMemory, loads, report)
	if !options.Separate {
		blockSize := options.BlockSize
		if blockSize == 0 {
			blockSize = tarc.DefaultBlockSize
		}
		var err error
		if sources, err = j.group(ctx, sources, int64(blockSize), j.settings().Unwraps()); err != nil {
			return Totals{}, err
		}
	}
	if !slices.ContainsFunc(sources, (*source).isStream) {
		report.Expect(totalSize(sources))
	}
	err := writeArchive(ctx, out, options, func(w *tarc.Writer) error {
		p.writer = w
		if old != nil {
			if err := w.Copy(old, p.stays); err != nil {
				return err
			}
		}
		for _, s := range sources {
			if err := p.add(s); err != nil {
				return err
			}
		}
		return nil
	})
	p.totals.Packed, p.totals.Encrypted = out.written, out.seal != nil
	p.totals.Updated = old != nil && slices.ContainsFunc(old.Entries, p.stays)
	// What had changed may all have been unreadable.
	p.totals.Untouched = old != nil && j.OnlyChanged && p.totals.Entries == 0 && len(p.replaces) == 0 && !out.changesForm()
	return p.totals, err
}

// writeArchive has write fill an archive. If that fails the archive gets no end,
// so that no reader takes it for complete.
func writeArchive(ctx context.Context, out *target, o tarc.Options, write func(*tarc.Writer) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	o.Recovery = out.recovery
	return out.wrap(func(plain io.Writer) error {
		w, err := tarc.NewWriter(ctx, plain, o)
		if err != nil {
			return err
		}
		if err := write(w); err != nil {
			cancel()
			_ = w.Close() // it only stops the workers
			return blame(out.name, err)
		}
		return blame(out.name, w.Close())
	})
}

func (p *packer) add(s *source) error {
	if s.together > 0 {
		if err := p.writer.Reserve(s.together); err != nil {
			return err
		}
	}
	var err error
	switch {
	case s.isStream():
		err = p.addStream(s)
	case s.isFile():
		err = p.addFile(s)
	case s.isFolder():
		err = p.writer.WriteHeader(p.header(s.name, tarc.Folder, s.info))
	default:
		err = p.addSymlink(s)
	}
	unread, isUnread := errors.AsType[unreadable](err)
	switch {
	case isUnread && p.replaces[s.name]:
		return Named(s.path, unread.error)
	case isUnread:
		p.report.Skip(skipped(s.path, unread.error))
		return nil
	case err == nil:
		p.totals.Entries++
		p.report.Entry(s.name)
	}
	return err
}

// An unreadable is the failure to read a source of which nothing is written yet.
type unreadable struct{ error }

func (p *packer) header(name string, kind tarc.Kind, info fs.FileInfo) *tarc.Header {
	h := &tarc.Header{Name: name, Kind: kind, Mode: modeOf(info), ModTime: p.clamp(info.ModTime())}
	if uid, gid, ok := ownerOf(info); ok && !p.Reproducible {
		h.Owner = &tarc.Owner{UID: uint32(uid), GID: uint32(gid)}
	}
	return h
}

func (p *packer) clamp(t time.Time) time.Time {
	if p.Reproducible && t.After(p.Latest) {
		return p.Latest
	}
	return t
}

func (p *packer) addSymlink(s *source) error {
	h := p.header(s.name, tarc.Symlink, s.info)
	target, err := readLink(s.path)
	if err != nil {
		return unreadable{err}
	}
	h.Link = target
	return p.writer.WriteHeader(h)
}

func (p *packer) addFile(s *source) error {
	f, info, err := p.open(s)
	if err != nil {
		return unreadable{err}
	}
	defer closeInput(f)
	h, id := p.header(s.name, tarc.File, info), identify(s.name, info)
	if first, ok := p.first[id]; ok && hasOtherNames(info) {
		h.Kind, h.Link = tarc.HardLink, first
		p.report.Advance(info.Size())
		return p.writer.WriteHeader(h)
	}
	n, err := fill(f, p.buffer)
	if err != nil {
		return unreadable{err}
	}
	h.Size, h.Linked = info.Size(), hasOtherNames(info)
	if h.Linked {
		p.first[id] = s.name
	}
	if p.isCopy(s, info) {
		p.report.Advance(h.Size)
		p.totals.Content += h.Size
		return p.writer.WriteCopy(h)
	}
	content, err := p.startFile(s, h)
	if err != nil {
		return err
	}
	limit, sizeless := info.Size(), n > 0 && hidesSize(f, info)
	if sizeless {
		limit = math.MaxInt64
	}
	size, err := p.copyFile(s, content, f, n, limit)
	if err != nil {
		return err
	}
	p.original = content.digest()
	p.totals.Content += size
	if sizeless {
		return nil
	}
	if now, err := f.Stat(); err != nil || size != info.Size() || now.Size() != size || !now.ModTime().Equal(info.ModTime()) {
		p.report.Skip(Named(s.path, errors.New("changed while it was read; the archive has what was read")))
	}
	return nil
}

// hidesSize reports whether a file that has given content claims to be empty,
// before and after, as those in /proc do. One that has only grown does not.
func hidesSize(f *os.File, before fs.FileInfo) bool {
	if before.Size() != 0 {
		return false
	}
	now, err := f.Stat()
	return err == nil && now.Size() == 0
}

// copyFile writes the n bytes in the buffer, and then the rest of f up to
// size: a file that keeps growing would never end.
func (p *packer) copyFile(s *source, w io.Writer, f io.Reader, n int, size int64) (copied int64, err error) {
	for {
		if _, err := w.Write(p.buffer[:n]); err != nil {
			return copied, err
		}
		copied += int64(n)
		if n < len(p.buffer) || copied >= size {
			return copied, nil
		}
		if n, err = fill(f, p.buffer[:min(int64(len(p.buffer)), size-copied)]); err != nil {
			return copied, Named(s.path, fmt.Errorf("unreadable after %d bytes: %w", copied, cause(err)))
		}
	}
}

func (p *packer) addStream(s *source) error {
	r, err := p.openStream(s, p.report)
	if err != nil {
		return unreadable{err}
	}
	defer closeInput(r)
	p.original = nil
	h := &tarc.Header{Name: s.name, Mode: streamMode, ModTime: p.clamp(p.StdinTime)}
	if err := p.writer.WriteHeader(h); err != nil {
		return err
	}
	var n int64
	if in := (namedReader{r, s.label()}); (codecs.Settings{Codec: p.Options.Codec}).Live() {
		n, err = copyLive(p.writer, in)
	} else {
		n, err = copyThrough(p.writer, in, p.buffer)
	}
	p.totals.Content += n
	return err
}
