package tarc

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/pages"
)

const (
	// maxNameBytes leaves room for a block's names to grow in an update.
	maxNameBytes = format.MaxNameBytes / 2
	// A file is cut after a line feed if there is one in the last part of the
	// block, so that a search can take each block by itself.
	lineWindow, lineShare = 64 << 10, 16
	// packCost is about how many bytes packing takes for each byte of a block.
	// It limits the default number of threads, and nothing else.
	packCost = 20
)

// A Writer writes an archive front to back, without seeking. Call WriteHeader
// for each entry, Write for a file's content, and Close at the end. Blocks are
// packed in parallel, but the destination is written only from within these
// methods. The first error sticks. A Writer is not safe for concurrent use.
type Writer struct {
	ctx      context.Context
	cancel   context.CancelFunc
	out      *format.Writer
	options  Options
	settings codecs.Settings
	queue    *queue[finished]
	divider  divider
	linked   map[string]bool // the names of Linked files
	mayCopy  bool            // the last file is an original or a copy
	err      error
	closed   bool
	started  int64 // how many entries have

	// The chunk being gathered.
	records []format.Record
	content []byte

	// The block that it belongs to.
	boundary  boundary
	live      *livePacker // nil unless the block has been flushed and goes on
	entries   int
	nameBytes int

	// The file being written, whose record is the last.
	open    bool
	written int64
	hint    int64
	wasCut  bool // it has filled a block
	flushed bool // since it started, or last filled a block
}

// finished is a chunk on its way from the queue to the destination.
type finished struct {
	packedChunk
	fresh int // bytes of content that Progress is to hear of
}

// NewWriter returns a Writer that writes to w. It writes nothing until a block
// is complete. To abandon the archive, cancel ctx and call Close.
func NewWriter(ctx context.Context, w io.Writer, o Options) (*Writer, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	settings := o.settings()
	limit := int64(math.MaxInt64)
	if o.Threads == 0 {
		limit = DefaultMaxMemory / packCost
	}
	return &Writer{
		ctx: ctx, cancel: cancel, out: format.NewRecoveryWriter(w, o.Recovery),
		options: o, settings: settings, boundary: newBoundary(&o),
		queue:  newQueue[finished](ctx, settings.Threads, limit),
		linked: map[string]bool{},
	}, nil
}

// fail records the first error, stops the workers, and returns that error.
func (w *Writer) fail(err error) error {
	if w.err == nil {
		if w.err = cmp.Or(err, w.ctx.Err()); w.err != nil {
			w.cancel()
		}
	}
	return w.err
}

// shownName is how many characters of a name go in a message.
const shownName = 200

// WriteHeader ends the entry before, and starts one. It keeps no reference to h.
// As in zip and tar, a name that ends in a slash is a Folder's, even if Kind was
// left at File. It is stored without the slash, and no content may follow it.
func (w *Writer) WriteHeader(h *Header) error {
	r, err := h.checkedRecord()
	if err != nil {
		return w.fail(err)
	}
	return w.start(r, h.Size)
}

// start ends the entry before, and starts one that is said to have size bytes.
func (w *Writer) start(r format.Record, size int64) error {
	if w.fail(w.admit(&r)) != nil {
		return w.err
	}
	w.hint, w.flushed = 0, false
	if r.Kind == File {
		w.hint = max(size, 0)
	}
	// A copy stays with the tail of its original, so no damage comes between them.
	if r.Kind != format.Copy && w.endEntry() != nil {
		return w.err
	}
	names := len(r.Name) + len(r.Link)
	full := w.entries >= format.MaxRecords-1 || w.nameBytes+names > maxNameBytes
	if full || w.options.Separate && r.Kind == File && w.filled() > 0 || !w.fits(w.hint) && !w.boundary.try(w.filled(), w.hint) {
		w.endBlock()
	}
	w.records = append(w.records, r)
	w.entries, w.nameBytes = w.entries+1, w.nameBytes+names
	w.open, w.written, w.started = r.Kind == File, 0, w.started+1
	return w.err
}

// admit checks the record of a new entry, and notes what later ones may refer to.
func (w *Writer) admit(r *format.Record) error {
	err := r.Check()
	switch {
	case err != nil:
	case r.Kind == HardLink && !w.linked[r.Link]:
		err = fmt.Errorf("no earlier file that has Linked set is called %q", r.Link)
	case r.Kind == format.Copy && !w.mayCopy:
		err = errNoOriginal
	case r.Linked && w.linked[r.Name]:
		err = errors.New("two files with hard links have this name")
	case r.Linked:
		w.linked[r.Name] = true
	}
	if err != nil {
		return fmt.Errorf("%.*q: %w", shownName, r.Name, err)
	}
	if r.Kind == File {
		w.mayCopy = r.Original
	}
	return nil
}

// Reserve ends the current entry, and says that the next ones, which have size
// bytes of content together, should share a block: it ends the current block
// unless they fit. Files that are alike pack much better in one block.
// Unless [Options.BlockSize] is set, that block grows for them as far as it may.
func (w *Writer) Reserve(size int64) error {
	if w.endEntry() != nil {
		return w.err
	}
	if !w.fits(size) {
		w.endBlock()
	}
	w.boundary.promise(w.filled(), size)
	return w.err
}

// endEntry ends the current entry, and with it a block that holds its tail.
func (w *Writer) endEntry() error {
	if w.fail(nil) != nil {
		return w.err
	}
	if w.boundary.endEntry(); w.wasCut {
		w.endBlock()
	}
	w.open, w.wasCut = false, false
	return w.err
}

// fits reports whether size more bytes of content can join the current block.
func (w *Writer) fits(size int64) bool {
	return w.filled() == 0 || w.boundary.fits(w.content, w.filled(), size)
}

// filled returns the bytes of content in the current block.
func (w *Writer) filled() int { return w.live.filled() + len(w.content) }

// Write adds to the content of the current entry, which must be a File.
func (w *Writer) Write(p []byte) (int, error) {
	if !w.open && len(p) > 0 {
		return 0, w.fail(errors.New("content must follow the header of a file, whose name does not end in a slash"))
	}
	done := 0
	for w.fail(nil) == nil && done < len(p) {
		n := min(len(p)-done, w.boundary.limit-w.filled())
		if n == 0 {
			if ends, beforeFile := w.boundary.reached(w.content); ends {
				w.cut(beforeFile)
			}
			continue
		}
		w.grow(n)
		n = copy(w.spare(), p[done:])
		w.extend(n)
		done += n
	}
	return done, w.err
}

// ReadFrom is like Write for all that r has, but reads straight into the
// block. An error from r does not stick: the entry keeps what came before it.
func (w *Writer) ReadFrom(r io.Reader) (total int64, err error) {
	var probe [512]byte
	for err == nil && w.fail(nil) == nil {
		var n int
		if spare := w.spare(); w.open && len(spare) > 0 {
			n, err = r.Read(spare)
			w.extend(n)
		} else {
			// Only content that exists may grow the buffer or end the block.
			n, err = r.Read(probe[:])
			n, _ = w.Write(probe[:n])
		}
		total += int64(n)
	}
	if err == io.EOF { // a failure that wraps it is not the end
		err = nil
	}
	return total, cmp.Or(w.err, err)
}

// spare returns the part of the buffer that the block can still take.
func (w *Writer) spare() []byte {
	return w.content[len(w.content):min(cap(w.content), w.boundary.limit-w.live.filled())]
}

// extend adds the first n spare bytes to the current file.
func (w *Writer) extend(n int) {
	w.content = w.content[:len(w.content)+n]
	w.records[len(w.records)-1].Size += n
	w.written += int64(n)
}

// grow makes room for n more bytes, and for as many as the file is said to
// have, unless it is being flushed: each chunk needs a buffer of its own. It
// doubles, but never beyond a block. One that has grown gets all the room that
// it may come to need, which takes memory only as it is filled.
func (w *Writer) grow(n int) {
	switch limit := max(w.boundary.limit, w.boundary.suspended); {
	case n <= cap(w.content)-len(w.content):
	case w.grown(len(w.content) + n):
		w.content = append(make([]byte, 0, maxGrownSize), w.content...)
	default:
		want := int64(max(n, len(w.content)))
		if !w.flushed {
			want = max(want, min(w.hint-w.written, MaxBlockSize))
		}
		size := min(int64(len(w.content))+want, int64(limit))
		w.content = append(pages.Make[byte](int(size))[:0], w.content...)
	}
}

// grown reports whether only a block that has grown can have this size.
func (w *Writer) grown(size int) bool { return w.options.BlockSize == 0 && size > DefaultBlockSize }

// cut ends a full block, and carries the current file on into the next:
// the rest of it, or with whole, all of it.
func (w *Writer) cut(whole bool) {
	last := &w.records[len(w.records)-1]
	next := format.Record{Continued: true}
	if whole || last.Size == 0 {
		next, w.records = *last, w.records[:len(w.records)-1]
	} else {
		next.Size = w.partialLine(min(last.Size, lineWindow, w.boundary.limit/lineShare))
		last.Size -= next.Size
		last.More = true
	}
	end := len(w.content) - next.Size
	rest := bytes.Clone(w.content[end:])
	w.content = w.content[:end]
	w.endBlock()
	w.records, w.content, w.wasCut = append(w.records, next), rest, next.Continued
	w.entries, w.nameBytes, w.flushed = 1, len(next.Name), false
}

// partialLine returns how many bytes of the content follow a line feed among
// its last window, or 0 if there is none. The line must end at an even offset
// in its file, so that UTF-16 stays aligned.
func (w *Writer) partialLine(window int) int {
	for n := int(w.written & 1); n < window; n += 2 {
		if w.content[len(w.content)-1-n] == '\n' {
			return n
		}
	}
	return 0
}

// endBlock sends what has been gathered on its way, as the end of a block.
func (w *Writer) endBlock() {
	w.endChunk()
	w.boundary, w.live, w.entries, w.nameBytes = newBoundary(&w.options), nil, 0, 0
}

func (w *Writer) endChunk() {
	records, content := w.records, w.content
	w.records, w.content = nil, nil
	switch {
	case len(records) == 0 || w.err != nil:
	case w.live != nil:
		w.drain()
		packed, err := w.live.pack(records, content)
		w.emit(finished{packed, len(content)}, err)
	default:
		w.submitBlocks(records, content)
	}
}

// submit queues a job that holds size bytes, and writes what is ready or is
// in its way.
func (w *Writer) submit(size int, job func() (finished, error)) {
	for w.err == nil && (w.queue.Ready() || !w.queue.HasRoom(int64(size))) {
		w.emit(w.queue.Take())
	}
	if w.err == nil {
		_ = w.fail(w.queue.Add(int64(size), job))
	}
	// A block that has grown takes up to half as much memory again as another. So
	// the next is not gathered until it has a thread, and a third of those idle.
	for w.err == nil && w.grown(size) && w.queue.Len() >= w.settings.Threads-w.settings.Threads/3 {
		w.emit(w.queue.Take())
	}
}

// drain writes everything that is in the queue.
func (w *Writer) drain() {
	for w.err == nil && w.queue.Len() > 0 {
		w.emit(w.queue.Take())
	}
}

func (w *Writer) emit(f finished, err error) {
	if w.fail(err) != nil || w.fail(w.out.WriteChunk(&f.chunk, f.payload)) != nil {
		return
	}
	if w.options.Progress != nil && f.fresh > 0 {
		w.options.Progress(int64(f.fresh))
	}
}

// Flush writes all that has been given so far, so that a [Stream] can read it.
// The current file stays open. The codecs ETDC and Huffman keep their
// vocabulary across a flush; any other ends its block, which costs compression.
func (w *Writer) Flush() error {
	if w.fail(nil) != nil {
		return w.err
	}
	w.flushed = true
	nothingNew := w.open && len(w.records) == 1 && w.records[0].Continued && len(w.content) == 0
	if !nothingNew {
		if w.open {
			w.records[len(w.records)-1].More = true
		}
		if w.live == nil && w.settings.Live() && len(w.content) > 0 && !w.grown(len(w.content)) {
			w.live = newLivePacker(w.settings)
		}
		if w.live != nil {
			w.boundary.fix() // a live block has no repeats cut out
			w.endChunk()
		} else {
			w.endBlock()
		}
		if w.open {
			w.records = append(w.records, format.Record{Continued: true})
		}
	}
	if w.drain(); w.err != nil {
		return w.err
	}
	return w.fail(w.out.Flush())
}

var errClosed = fmt.Errorf("the archive is closed: %w", fs.ErrClosed)

// Close writes the rest of the archive. It does not close the destination.
// The archive is complete only if Close returns nil.
func (w *Writer) Close() error {
	if w.closed { // errClosed alone could be the destination's
		return nil
	}
	w.endBlock()
	w.drain()
	if w.fail(nil) != nil || w.fail(w.out.Close()) != nil {
		return w.err
	}
	w.open, w.closed, w.err = false, true, errClosed
	w.cancel()
	return nil
}
